namespace Qpmtn.Formats.Journals;

/// <summary>Whose journal it is. A fixed plan has a fingerprint and a number of segments.</summary>
internal sealed record JournalHeader(string Command, string? Plan = null, int? Segments = null);

/// <summary>What a journal says of the runs so far.</summary>
internal sealed class History
{
    /// <summary>Null until the first line is complete.</summary>
    public JournalHeader? Header { get; set; }

    public int FormatVersion { get; set; } = JournalLine.Version;

    public int RunCount { get; set; }

    /// <summary>The origin of the run that made the first call; null if none has been made.</summary>
    public DateTime? OriginUtc { get; set; }

    /// <summary>The steps of a fixed plan whose latest attempt succeeded.</summary>
    public HashSet<int> Succeeded { get; } = [];

    public Dictionary<string, JobProgress> Jobs { get; } = new(StringComparer.Ordinal);

    public Dictionary<string, (double Speed, double CallCost)> Throughputs { get; } = new(StringComparer.Ordinal);

    /// <summary>The length of the file when it was read.</summary>
    public long Length { get; set; }

    /// <summary>The bytes before a torn last line.</summary>
    public long IntactLength { get; set; }

    /// <summary>Whether the last complete entry lacks only the end of its line.</summary>
    public bool LacksLineEnd { get; set; }

    /// <summary>Where in the file the last checkpoint lies; at 0 if there is none.</summary>
    public (long Start, long End) Checkpoint { get; set; }
}
