using System.Management.Automation.Runspaces;
using Qpmtn.Core.Model;
using Qpmtn.Core.Running;
using Qpmtn.Formats.Messages;
using Qpmtn.Running;

namespace Qpmtn.Commands;

[Cmdlet(VerbsLifecycle.Invoke, "QpmtnSchedule", SupportsShouldProcess = true)]
[OutputType(Records.SegmentResult)]
public sealed class InvokeQpmtnScheduleCommand() : SegmentCmdlet(withClock: true)
{
    private static readonly string[] Preferences = ["VerbosePreference", "DebugPreference"];

    private readonly List<object> _segments = [];
    private readonly List<Step> _steps = [];

    [Parameter(Mandatory = true, Position = 0)]
    public ScriptBlock ScriptBlock { get; set; } = null!;

    [Parameter]
    [Alias("Args")]
    [AllowNull]
    [AllowEmptyCollection]
    public object?[]? ArgumentList { get; set; }

    [Parameter]
    [ValidateRange(0, int.MaxValue)]
    public int RetryCount { get; set; }

    private bool StopsOnError =>
        LanguagePrimitives.ConvertTo<ActionPreference>(
            MyInvocation.BoundParameters.TryGetValue("ErrorAction", out object? given)
                ? given
                : GetVariableValue("ErrorActionPreference", ActionPreference.Continue)
        ) == ActionPreference.Stop;

    private protected override void Add(object? item)
    {
        var (row, startsAt) = Segments.Add(item);
        var entry = Segments.Plan.Entries[^1];
        _segments.Add(row?.ToObject(Outcome.Columns) ?? item!);
        _steps.Add(
            new Step(
                entry.Job,
                entry.Machine,
                entry.Start,
                (Wrapping.Unwrap(item) as Segment)?.Part ?? row?.Read.OptionalCount("Part") ?? 0,
                startsAt?.UtcDateTime
            )
        );
    }

    private protected override void End()
    {
        var dispatcher = NewDispatcher();
        var script = new PortableScript(ScriptBlock, ArgumentList ?? [], SessionState);
        Array.ForEach(Preferences, name => script.Variables[name] = PreferenceOf(name));
        using var crew = new Crew(dispatcher, _segments, script, RetryCount, StopsOnError);
        if (Confirm(dispatcher.Order, crew))
        {
            crew.Start(Segments.Plan.Machines.Names.Count);
            Relay(crew);
        }
    }

    private Dispatcher NewDispatcher()
    {
        Limits.Runspaces.Check(Segments.Plan.Machines.Names.Count);
        try
        {
            return Await("Checking the order", () => new Dispatcher(_steps, Segments.Plan.Machines.Names.Count));
        }
        catch (DeadlockException deadlock)
        {
            throw RunErrors.Deadlock(deadlock.Steps.Select(JobOf).Distinct());
        }
    }

    /// <summary>Asks about every segment before any runs; false under -WhatIf.</summary>
    private bool Confirm(IEnumerable<int> order, Crew crew)
    {
        var reason = ShouldProcessReason.None;
        foreach (int step in order)
        {
            string what =
                $"{Printable.Quote(JobOf(step))}{(_steps[step].Part > 0 ? $", part {_steps[step].Part}," : "")} on {Printable.Quote(MachineOf(step))}";
            if (!ShouldProcess($"Run {what}.", $"Run {what}?", "Run a segment", out reason))
            {
                crew.Decline(step);
            }
        }

        return reason != ShouldProcessReason.WhatIf;
    }

    /// <summary>Only this thread may write to PowerShell, so it passes on all that the machines report.</summary>
    private void Relay(Crew crew)
    {
        List<ErrorRecord> held = [];
        for (int ended = 0; ended < _steps.Count; )
        {
            if (crew.Next(Stop) is not { } report || !Pass(report))
            {
                ShowProgressIfDue(ended);
                continue;
            }

            var outcome = (Outcome)report;
            ended++;
            WriteObject(outcome.ToResult(_segments[outcome.Step]));
            if (outcome.Error is { } error)
            {
                held.Add(
                    ToRecord(
                        RunErrors.SegmentFailed(
                            JobOf(outcome.Step),
                            MachineOf(outcome.Step),
                            error.ToString(),
                            _segments[outcome.Step],
                            error.Exception
                        )
                    )
                );
            }

            // An error that ends the command waits until running segments have ended and every result is out.
            if (!crew.HaltsOnFailure || ended == _steps.Count)
            {
                held.ForEach(WriteError);
                held.Clear();
            }

            ShowProgressIfDue(ended);
        }
    }

    /// <summary>Writes a message to its stream; true if the report is instead a segment's outcome.</summary>
    private bool Pass(object report)
    {
        switch (report)
        {
            case WarningRecord warning:
                WriteWarning(warning.Message);
                break;
            case VerboseRecord verbose when PreferenceOf("VerbosePreference") != ActionPreference.Continue:
                // The script asked for this one with -Verbose, and WriteVerbose would hold it back.
                InvokeCommand.InvokeScript(
                    @"Microsoft.PowerShell.Utility\Write-Verbose $args[0] -Verbose",
                    true,
                    PipelineResultTypes.None,
                    null,
                    verbose.Message
                );
                break;
            case VerboseRecord verbose:
                WriteVerbose(verbose.Message);
                break;
            case DebugRecord debug:
                WriteDebug(debug.Message);
                break;
            case InformationRecord information:
                WriteInformation(information);
                break;
        }

        return report is Outcome;
    }

    private void ShowProgressIfDue(int ended)
    {
        if (ProgressIsDue)
        {
            ShowProgress(
                $"{Figures.Count(ended)} of {Figures.Count(_steps.Count, "segment")} ended",
                (double)ended / _steps.Count
            );
        }
    }

    private ActionPreference PreferenceOf(string variable) =>
        (
            MyInvocation.BoundParameters.TryGetValue(variable.Replace("Preference", ""), out object? given)
                ? LanguagePrimitives.IsTrue(given)
                : Printable.Plain(GetVariableValue(variable)) == "Continue"
        )
            ? ActionPreference.Continue
            : ActionPreference.SilentlyContinue;

    private string JobOf(int step) => Segments.Plan.Jobs.Names[_steps[step].Job];

    private string MachineOf(int step) => Segments.Plan.Machines.Names[_steps[step].Machine];
}
