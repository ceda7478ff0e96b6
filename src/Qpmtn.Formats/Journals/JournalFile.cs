using System.Text;
using Qpmtn.Formats.Messages;

namespace Qpmtn.Formats.Journals;

/// <summary>The journal of a run, locked against other runs. Any thread may add to it.</summary>
internal sealed class JournalFile : IDisposable
{
    private const int ReadBufferBytes = 1 << 16;

    private readonly object _gate = new();
    private readonly IDisposable? _lock;
    private FileStream? _file;
    private InputException? _failure;
    private int _holders = 1;

    private JournalFile(string path, IDisposable? held, History history)
    {
        Path = path;
        _lock = held;
        History = history;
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

    /// <summary>Reads a journal without taking it, to say what a run would do.</summary>
    public static JournalFile Preview(string path, CancellationToken stop) => new(path, null, ReadHistory(path, stop));

    /// <summary>Refuses a journal of another command or another plan.</summary>
    public void CheckIsOf(JournalHeader ours)
    {
        if (History.Header is not { } theirs || theirs == ours)
        {
            return;
        }

        if (theirs.Command != ours.Command)
        {
            throw JournalErrors.OfOtherWork(Path, $"it was written by {Printable.Quote(theirs.Command)}");
        }

        string counts =
            $"{Figures.Count(theirs.Segments ?? 0, "segment")} and this one {Figures.Count(ours.Segments ?? 0)}";
        throw JournalErrors.OfOtherWork(
            Path,
            $"its plan has {counts}, and their jobs, machines, ranges or columns differ"
        );
    }

    /// <summary>Drops a torn last line, and puts the first lines of this run on disk.</summary>
    public void Begin(JournalHeader header, IEnumerable<string> lines)
    {
        Guard(() =>
        {
            _file = new FileStream(Path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.Read, bufferSize: 1);
            if (_file.Length > History.IntactLength)
            {
                _file.SetLength(History.IntactLength);
            }

            _file.Seek(0, SeekOrigin.End);
        });

        string opening = History.Header is null ? JournalLine.Header(header) + "\n" : "";
        string lineEnd = History.LacksLineEnd ? "\n" : "";
        Add(opening + lineEnd + string.Join("\n", lines));
        Sync();
    }

    /// <summary>Adds a line, which from then on outlasts the process, but not yet a loss of power.</summary>
    public void Add(string line)
    {
        byte[] bytes = Encoding.UTF8.GetBytes(line + "\n");
        lock (_gate)
        {
            Guard(() =>
            {
                _file!.Write(bytes, 0, bytes.Length);
                _file.Flush();
            });
        }
    }

    /// <summary>Waits until all that was added is on disk. Machines do so side by side, outside the lock.</summary>
    public void Sync() =>
        Guard(() =>
        {
            _file!.Flush(flushToDisk: true);

            // On Unix a file that has been deleted goes on taking writes.
            if (!File.Exists(Path))
            {
                throw new FileNotFoundException("It has been moved or deleted.");
            }
        });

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
            return file.CanSeek ? JournalReader.Read(path, file, null, stop) : throw JournalErrors.NotAJournal(path);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw Errors.FileNotAccessible(path, failure);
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
