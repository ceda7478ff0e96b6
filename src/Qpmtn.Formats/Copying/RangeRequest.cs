namespace Qpmtn.Formats.Copying;

/// <summary>Which bytes to copy, and what the source must be for them to belong with the other ranges.</summary>
internal sealed record RangeRequest(long Offset, long? Length)
{
    public long? ExpectedLength { get; init; }

    /// <summary>Whether the expected length is the end of a piped job, and so was not stated by the caller.</summary>
    public bool ExpectsEndOfJob { get; init; }

    public string? ETag { get; init; }

    public DateTime? LastModifiedUtc { get; init; }

    /// <summary>Whether the bytes before the offset were copied already, so the destination must reach it.</summary>
    public bool FollowsEarlierRanges { get; init; }

    /// <summary>Where the range ends. Without a length it runs to the end of the source.</summary>
    public long EndIn(long sourceLength) => Offset + Length ?? sourceLength;

    public void CheckLength(string source, long sourceLength)
    {
        if (ExpectedLength is { } expected && sourceLength != expected)
        {
            throw CopyErrors.OtherLength(source, sourceLength, expected, ExpectsEndOfJob);
        }

        long needed = Offset + (Length ?? 0);
        if (needed > sourceLength)
        {
            throw CopyErrors.SourceTooShort(source, sourceLength, needed);
        }
    }

    public void CheckLastModified(string source, DateTime? actualUtc)
    {
        if (LastModifiedUtc is { } expected && !(actualUtc is { } actual && AreSame(expected, actual)))
        {
            throw CopyErrors.OtherVersion(source, "modification time", actualUtc?.ToString("o"), $"{expected:o}");
        }
    }

    /// <summary>Lists of ETags often lack the quotes.</summary>
    public void CheckETag(string source, string? actual)
    {
        if (ETag is not null && ETag.Trim('"') != actual?.Trim('"'))
        {
            throw CopyErrors.OtherVersion(source, "ETag", actual, ETag);
        }
    }

    /// <summary>HTTP, and a date that has been text, keep only whole seconds.</summary>
    private static bool AreSame(DateTime first, DateTime second)
    {
        const long Second = TimeSpan.TicksPerSecond;
        bool isRounded = first.Ticks % Second == 0 || second.Ticks % Second == 0;
        return isRounded ? first.Ticks / Second == second.Ticks / Second : first == second;
    }
}
