using Qpmtn.Formats.Tables;

namespace Qpmtn.Formats.Copying;

/// <summary>Writes one range of a file that other threads, processes and hosts may be writing too.</summary>
internal sealed class DestinationFile : IDisposable
{
    /// <summary>This much is flushed while the next is copied, so little is left to wait for at the end.</summary>
    private const int FlushBytes = 32 << 20;

    private readonly string _path;
    private readonly FileStream _file;
    private readonly CancellationToken _stop;
    private Task? _flush;
    private long _unflushed;

    private DestinationFile(string path, CancellationToken stop)
    {
        _path = path;
        _stop = stop;

        // Narrower sharing would lock the other ranges out.
        _file = new FileStream(path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.ReadWrite, bufferSize: 1);
    }

    /// <summary>The file as it was when it was opened.</summary>
    public FileStatus Status => field ??= FileStatus.Of(_file);

    public static DestinationFile Open(string path, CancellationToken stop)
    {
        if (FileStatus.IsOtherThanFile(path))
        {
            throw CopyErrors.NotAFile("destination", path);
        }

        Directory.CreateDirectory(Path.GetDirectoryName(path));
        return new DestinationFile(path, stop);
    }

    /// <summary>Cuts off what an older, longer file has left, and moves to the offset.</summary>
    public void Prepare(long offset, long sourceLength)
    {
        if (Status.Length > sourceLength)
        {
            _file.SetLength(sourceLength);
        }

        _file.Position = offset;
    }

    public void Write(byte[] buffer, int count)
    {
        _file.Write(buffer, 0, count);
        _unflushed += count;
        if (_unflushed >= FlushBytes)
        {
            StartFlush();
        }
    }

    /// <summary>Returns when the range is on disk, in the file that the path names.</summary>
    public void Complete()
    {
        if (_flush is null)
        {
            Disk.Flush(_file);
        }
        else
        {
            StartFlush();
            WaitForFlush();
        }

        if (!Status.IsStillAt(_path))
        {
            throw new IOException("It was moved, replaced or deleted during the copy.");
        }
    }

    public void Dispose() => _file.Dispose();

    private void StartFlush()
    {
        WaitForFlush();
        _unflushed = 0;
        _flush = Task.Factory.StartNew(
            () => Disk.Flush(_file),
            _stop,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );
    }

    /// <summary>The system reports a failed write to one flush only, so the result of every flush counts.</summary>
    private void WaitForFlush()
    {
        if (_flush is not null)
        {
            Task.WaitAny([_flush], _stop);
            _flush.GetAwaiter().GetResult();
        }
    }
}
