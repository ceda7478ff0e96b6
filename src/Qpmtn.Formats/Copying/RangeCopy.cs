namespace Qpmtn.Formats.Copying;

/// <summary>
/// Copies a range to the same offset of a file. The source is checked before the destination is touched. Nothing is
/// written outside the range, and only bytes past the source's end are cut off, so ranges may run in any order, again,
/// and at the same time.
/// </summary>
internal sealed class RangeCopy(RangeRequest range, string destination, CancellationToken stop)
{
    /// <summary>Large enough for few system calls, and small enough to stay in the processor's cache.</summary>
    private const int BufferBytes = 256 << 10;

    /// <summary>Receives the bytes copied so far, and the length of the range.</summary>
    public Action<long, long>? OnProgress { get; init; }

    public void FromFile(string path)
    {
        using var source = FileSource.Open(path, range);
        Copy(source, source.Status);
    }

    public void FromWeb(WebResource resource)
    {
        using var source = HttpSource.Open(resource, range, stop);
        Copy(source, sourceFile: null);
    }

    private void Copy(IRangeSource source, FileStatus? sourceFile)
    {
        try
        {
            using var target = DestinationFile.Open(destination, stop);
            if (sourceFile is { } file && file.IsSameFileAs(target.Status))
            {
                throw CopyErrors.SourceIsDestination(destination);
            }

            if (range.FollowsEarlierRanges && target.Status.Length < range.Offset)
            {
                throw CopyErrors.EarlierRangesMissing(destination, target.Status.Length, range.Offset);
            }

            target.Prepare(range.Offset, source.Length);
            Transfer(source, target);
            source.Complete();
            target.Complete();
        }
        catch (Exception failure) when (CopyErrors.IsFileFailure(failure))
        {
            // Sources explain their own failures.
            throw CopyErrors.NotWritten(destination, failure);
        }
    }

    private void Transfer(IRangeSource source, DestinationFile target)
    {
        long length = range.EndIn(source.Length) - range.Offset;
        byte[] buffer = new byte[Math.Min(length, BufferBytes)];
        long copied = 0;
        while (copied < length)
        {
            stop.ThrowIfCancellationRequested();
            int count = source.Read(buffer, (int)Math.Min(length - copied, buffer.Length));
            target.Write(buffer, count);
            copied += count;
            OnProgress?.Invoke(copied, length);
        }
    }
}
