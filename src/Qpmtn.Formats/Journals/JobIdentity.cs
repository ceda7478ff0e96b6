using System.Security.Cryptography;
using System.Text;
using Qpmtn.Formats.Messages;

namespace Qpmtn.Formats.Journals;

/// <summary>What must stay the same for a job to resume where a journal left it.</summary>
/// <param name="Name">The name by which the journal knows it.</param>
/// <param name="Work">Its size.</param>
/// <param name="Offset">Its first offset.</param>
internal sealed record JobIdentity(string Name, double Work, double Offset)
{
    private const int MaxTextLength = 400;

    /// <summary>"bytes", "items" or "time"; null for plain numbers, which go with any kind.</summary>
    public string? Kind { get; init; }

    /// <summary>A file's last write time, or the value of -VersionProperty.</summary>
    public string? Version
    {
        get;
        init => field = HashedIfLong(value);
    }

    /// <summary>The -Property values of a job without a name, since only they identify it.</summary>
    public string? Properties
    {
        get;
        init => field = HashedIfLong(value);
    }

    /// <summary>How this differs from what was recorded. What was never recorded cannot differ.</summary>
    public JobChange? ChangeSince(JobIdentity recorded)
    {
        if (Kind is not null && recorded.Kind is not null && Kind != recorded.Kind)
        {
            return new JobChange("kind of work", recorded.Kind, Kind);
        }

        if (Work != recorded.Work)
        {
            return new JobChange("size", recorded.Work, Work);
        }

        if (Offset != recorded.Offset)
        {
            return new JobChange("first offset", recorded.Offset, Offset);
        }

        if (recorded.Properties is not null && Properties != recorded.Properties)
        {
            return new JobChange("-Property values", recorded.Properties, Properties) { MayBeAnotherJob = true };
        }

        if (recorded.Version is not null && Version != recorded.Version)
        {
            return new JobChange("version", recorded.Version, Version);
        }

        return null;
    }

    private static string? HashedIfLong(string? text)
    {
        if (text is not { Length: > MaxTextLength })
        {
            return text;
        }

        using var hash = SHA256.Create();
        return "sha256:" + Convert.ToBase64String(hash.ComputeHash(Encoding.UTF8.GetBytes(text)));
    }
}

/// <summary>One thing about a job that is no longer as it was recorded.</summary>
internal sealed record JobChange(string What, object Then, object? Now)
{
    /// <summary>Whether it may be another job under the same name.</summary>
    public bool MayBeAnotherJob { get; init; }

    public override string ToString() => $"its {What} changed from {Show(Then)} to {Show(Now)}";

    private static string Show(object? value) =>
        value switch
        {
            null => "none",
            string => Printable.Quote(value),
            _ => Printable.Plain(value),
        };
}
