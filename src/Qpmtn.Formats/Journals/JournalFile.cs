using System.Runtime.InteropServices;
using System.Text;
using System.Text.RegularExpressions;
using Qpmtn.Formats.Messages;
using Qpmtn.Formats.Tables;

namespace Qpmtn.Formats.Journals;

/// <summary>The journal of a run, locked against other runs. Any thread may append to it.</summary>
internal sealed class JournalFile : IDisposable
{
    private const int ReadBufferBytes = 1 << 16;
    private const int HeaderBytes = 256;

    /// <summary>Windows lets no one else write, move or delete a file that we have open.</summary>
    private static readonly bool IsProtected = RuntimeInformation.IsOSPlatform(OSPlatform.Windows);

    private readonly object _writeGate = new();
    private readonly object _flushGate = new();
    private readonly IDisposable? _lock;
    private FileStream? _file;
    private RunException? _failure;
    private long _length;
    private long _flushedLength;
    private int _holders = 1;

    private JournalFile(string path, IDisposable? held, History history)
    {
        Path = path;
        _lock = held;
        History = history;
        _length = history.Length;
    }

    public string Path { get; }

    /// <summary>What the journal held when it was opened.</summary>
    public History History { get; }

    /// <summary>
    /// Locks and reads a journal, which need not exist. Nothing is written before <see cref="Begin"/>.
    /// </summary>
    public static JournalFile Open(string path, CancellationToken stop)
    {
        var held = JournalLock.Take(path, stop);
        try
        {
            return new JournalFile(path, held, ReadHistory(path, stop));
        }
        catch
        {
            held.Dispose();
            throw;
        }
    }

    /// <summary>Reads a journal without locking it, to say what a run would do.</summary>
    public static JournalFile Preview(string path, CancellationToken stop) => new(path, null, ReadHistory(path, stop));

    /// <summary>Refuses a journal of another command or another plan.</summary>
    public void CheckHeader(JournalHeader ours)
    {
        if (History.Header is not { } theirs || theirs == ours)
        {
            return;
        }

        if (theirs.Command != ours.Command)
        {
            throw JournalErrors.Mismatch(Path, $"it was written by {Printable.Quote(theirs.Command)}");
        }

        string counts =
            $"{Figures.Count(theirs.Segments ?? 0, "segment")} and this one {Figures.Count(ours.Segments ?? 0)}";
        throw JournalErrors.Mismatch(
            Path,
            $"its plan has {counts}, and their jobs, machines, ranges or columns differ"
        );
    }

    /// <summary>Drops a torn last line, and puts the first lines of this run on disk.</summary>
    public void Begin(JournalHeader header, IEnumerable<string> lines)
    {
        Guard(OpenForAppending);
        if (History.Header is null)
        {
            Append(JournalLine.Header(header));
        }

        if (History.LacksLineEnd)
        {
            Write("\n");
        }

        if (Checkpoints.IsDue(History))
        {
            Append(JournalLine.Checkpoint(History));
        }

        Write(string.Concat(lines.Select(line => line + "\n")));
        Flush();
    }

    /// <summary>Adds a line, which from then on outlasts the process, but not yet a loss of power.</summary>
    public void Append(string line) => Write(line + "\n");

    /// <summary>
    /// Waits until all that was appended is on disk. This is a group commit: threads that arrive during one flush
    /// share the next.
    /// </summary>
    public void Flush()
    {
        long wanted = Interlocked.Read(ref _length);
        lock (_flushGate)
        {
            if (_flushedLength >= wanted)
            {
                return;
            }

            long length = Interlocked.Read(ref _length);
            Guard(() => Disk.Flush(_file!));
            CheckIsInPlace();
            _flushedLength = length;
        }
    }

    /// <summary>
    /// On Unix an open file still accepts writes after it has been deleted, replaced or emptied. In each case, the
    /// file at its path then has another length than we have written.
    /// </summary>
    public void CheckIsInPlace()
    {
        lock (_writeGate)
        {
            Guard(() =>
            {
                var atPath = new FileInfo(Links.Resolve(Path));
                if (!IsProtected && (!atPath.Exists || atPath.Length != _length))
                {
                    throw new IOException("Another program has moved, deleted, replaced or changed it.");
                }
            });
        }
    }

    /// <summary>Keeps the journal open and locked until it has been disposed once more.</summary>
    public IDisposable Hold()
    {
        Interlocked.Increment(ref _holders);
        return this;
    }

    public void Dispose()
    {
        if (Interlocked.Decrement(ref _holders) == 0)
        {
            _file?.Dispose();
            _lock?.Dispose();
        }
    }

    private static History ReadHistory(string path, CancellationToken stop)
    {
        if (!File.Exists(path))
        {
            return new History();
        }

        try
        {
            using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, ReadBufferBytes);
            return file.CanSeek ? JournalReader.ReadLatest(path, file, stop) : throw JournalErrors.NotAJournal(path);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw Errors.FileNotAccessible(path, failure);
        }
    }

    private void OpenForAppending()
    {
        _file = new FileStream(Path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.Read, bufferSize: 1);
        CheckIsInPlace();
        if (History.FormatVersion < JournalLine.Version)
        {
            RaiseVersion(_file);
        }

        _length = History.IntactLength;
        _file.SetLength(_length);
        _file.Position = _length;
    }

    /// <summary>
    /// Every line of version 1 is valid in version 2, so only the header's digit changes. An earlier release then
    /// refuses the journal, and cannot misread it.
    /// </summary>
    private static void RaiseVersion(FileStream file)
    {
        byte[] start = new byte[HeaderBytes];
        string header = Encoding.ASCII.GetString(start, 0, file.Read(start, 0, start.Length));
        if (Regex.Match(header, """(?<="version"\s*:\s*)1""") is { Success: true } digit)
        {
            file.Position = digit.Index;
            file.WriteByte('0' + JournalLine.Version);
        }
    }

    private void Write(string text)
    {
        byte[] bytes = Encoding.UTF8.GetBytes(text);
        lock (_writeGate)
        {
            CheckIsInPlace();
            Guard(() => _file!.Write(bytes, 0, bytes.Length));
            Interlocked.Add(ref _length, bytes.Length);
        }
    }

    /// <summary>A write that fails may leave half a line. Nothing may follow it, or it would count as damage.</summary>
    private void Guard(Action write)
    {
        if (_failure is not null)
        {
            throw _failure;
        }

        try
        {
            write();
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or ArgumentException)
        {
            _failure = JournalErrors.NotWritten(Path, failure);
            throw _failure;
        }
    }
}
