namespace Qpmtn.Formats.Journals;

/// <summary>Whose journal it is. A fixed plan has a fingerprint and a number of segments.</summary>
internal sealed record JournalHeader(string Command, string? Plan = null, int? Segments = null);

/// <summary>How far a job has come. Done counts from the job's first offset.</summary>
internal sealed record JobHistory(double Work, double Offset, double Done = 0, int Parts = 0, bool IsFinished = false);

/// <summary>What a journal says of the runs so far.</summary>
internal sealed class History
{
    /// <summary>Null until a first line is whole.</summary>
    public JournalHeader? Header { get; set; }

    /// <summary>The origin of the run that made the first call; null if none has been made.</summary>
    public DateTime? OriginUtc { get; set; }

    /// <summary>The steps of a fixed plan whose latest try succeeded.</summary>
    public HashSet<int> Succeeded { get; } = [];

    public Dictionary<string, JobHistory> Jobs { get; } = new(StringComparer.Ordinal);

    public Dictionary<string, (double Speed, double CallCost)> Paces { get; } = new(StringComparer.Ordinal);

    /// <summary>The bytes before a torn last line.</summary>
    public long IntactLength { get; set; }

    /// <summary>Whether the last whole entry lacks only the end of its line.</summary>
    public bool LacksLineEnd { get; set; }
}
