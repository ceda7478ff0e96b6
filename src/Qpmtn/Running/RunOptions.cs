using System.Globalization;
using Qpmtn.Core.Running;
using Qpmtn.Formats.Journals;
using Qpmtn.Formats.Messages;
using Qpmtn.Formats.Quantities;
using Qpmtn.Input;
using Qpmtn.Scripting;

namespace Qpmtn.Running;

/// <summary>The parameters that every cmdlet that runs something has.</summary>
internal interface IRunParameters : IScriptParameters
{
    int RetryCount { get; }

    object? RetryDelay { get; }

    object? Timeout { get; }

    string? Journal { get; }

    object? Until { get; }

    SwitchParameter Summary { get; }

    object? VersionProperty { get; }

    CultureInfo? Culture { get; }
}

/// <summary>Those parameters, checked and ready for use. Times are in seconds.</summary>
internal sealed record RunOptions(PortableScript Script, RetryRule Retries, double? Timeout, string? JournalPath)
{
    public bool Summary { get; private init; }

    public bool HasVersionProperty { get; private init; }

    public static RunOptions Read(IRunParameters given, RunOutput output)
    {
        double delay = Seconds(given.RetryDelay, "-RetryDelay", given.Culture, allowsZero: true) ?? 0;
        double? timeout = Seconds(given.Timeout, "-Timeout", given.Culture);
        var session = output.Cmdlet.SessionState;
        string? journal = given.Journal is null ? null : JournalPathOf(session, given.Journal);

        var packer = new ScriptPacker(session);
        var script = packer.Pack(given);
        output.HandPreferencesTo(script.Variables);
        foreach (string warning in packer.Warnings.Distinct())
        {
            output.Warn(warning);
        }

        return new RunOptions(script, new RetryRule(given.RetryCount, delay), timeout, journal)
        {
            Summary = given.Summary,
            HasVersionProperty = given.VersionProperty is not null,
        };
    }

    /// <summary>Reads seconds, a duration or a TimeSpan. As a TimeSpan parameter, 30 would bind as 30 ticks.</summary>
    public static double? Seconds(object? value, string parameter, CultureInfo? culture, bool allowsZero = false)
    {
        if (value is null)
        {
            return null;
        }

        const string Remedy = "Give seconds, a duration such as '90min', or a TimeSpan.";
        var field = new Field("value", ErrorId.InvalidDuration, Remedy, _ => $"The parameter {parameter}");
        var column = new QuantityColumn(field, new Notation(culture));
        column.Add(Wrapping.Unwrap(value));
        var duration = column.Finish()[0];
        if (duration.Dimension is not (Dimension.Plain or Dimension.Seconds))
        {
            throw Errors.BadValue(field, 0, value, $"is in {Units.Describe(duration.Dimension)}");
        }

        if (duration.Value == 0 && !allowsZero)
        {
            throw Errors.BadValue(field, 0, value, "is not above 0");
        }

        return duration.Value;
    }

    /// <summary>The journal, if there is one. Under -WhatIf it is only read.</summary>
    public JournalFile? OpenJournal(RunOutput output)
    {
        if (JournalPath is null)
        {
            return null;
        }

        if (output.IsWhatIf)
        {
            return JournalFile.Preview(JournalPath, output.Stop);
        }

        return JournalFile.Open(JournalPath, output.Stop);
    }

    private static string JournalPathOf(SessionState session, string given)
    {
        try
        {
            return Paths.Target(session, given, literal: true);
        }
        catch (InputException)
        {
            throw JournalErrors.NoPlace(given);
        }
    }
}
