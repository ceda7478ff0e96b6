using System.Collections.Concurrent;
using Qpmtn.Formats.Journals;
using Qpmtn.Formats.Messages;

namespace Qpmtn.Running;

/// <summary>
/// Where a run records its progress. Without -Journal the entries wait in memory, so that a run which ends early can
/// still leave a journal to resume from. They become text only then.
/// </summary>
internal sealed class RunJournal(JournalFile? file) : IDisposable
{
    private readonly ConcurrentQueue<Func<string>> _pending = [];
    private Action<JournalFile>? _begin;
    private string? _temporaryPath;

    public JournalFile? File => file;

    public History History { get; } = file?.History ?? new History();

    /// <summary>Which run of the journal this is, from 1; null without -Journal.</summary>
    public int? RunNumber => file is null ? null : History.RunCount + 1;

    public void Begin(Func<JournalHeader> header, DateTime originUtc, IEnumerable<string> jobLines)
    {
        _begin = journal => journal.Begin(header(), jobLines.Prepend(JournalLine.Run(originUtc)));
        if (file is not null)
        {
            _begin(file);
        }
    }

    public void Append(Func<string> line)
    {
        if (file is null)
        {
            _pending.Enqueue(line);
            return;
        }

        file.Append(line());
    }

    public void Flush() => file?.Flush();

    /// <summary>The path of a journal that holds this run; null if there is none and none can be written.</summary>
    public string? Save() => file?.Path ?? (_temporaryPath ??= TryWriteTemporary());

    public void Dispose() => file?.Dispose();

    /// <summary>Error text may hold secrets. GetTempFileName makes a file that only its owner can read.</summary>
    private static string CreatePrivateFile()
    {
        string path = Path.Combine(Path.GetTempPath(), $"Qpmtn-{Guid.NewGuid():N}.jsonl");
        System.IO.File.Move(Path.GetTempFileName(), path);
        return path;
    }

    private string? TryWriteTemporary()
    {
        try
        {
            using var temporary = JournalFile.Open(CreatePrivateFile(), CancellationToken.None);
            _begin!(temporary);
            foreach (var line in _pending)
            {
                temporary.Append(line());
            }

            temporary.Flush();
            return temporary.Path;
        }
        catch (Exception failure) when (failure is QpmtnException or IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }
}
