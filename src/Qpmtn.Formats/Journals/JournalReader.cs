using System.Text;
using Qpmtn.Core.Running;
using Qpmtn.Formats.Messages;
using Qpmtn.Formats.Plans;
using Qpmtn.Formats.Tables;

namespace Qpmtn.Formats.Journals;

/// <summary>A result as a journal holds it, with its step if it is of a fixed plan, and else its job.</summary>
internal readonly record struct JournalResult(JournalEntry Entry, int RunNumber, int? Step, JobProgress? Job);

/// <summary>
/// Reads a journal line by line. A process that is killed can leave half a line, but only as the last, so that one
/// is skipped and any other is damage.
/// </summary>
internal sealed class JournalReader
{
    private const string Succeeded = "Succeeded";
    private const int OpeningBytes = 64;

    private readonly Source _source;
    private readonly Stream _file;
    private readonly Action<JournalResult>? _onResult;
    private readonly History _history;
    private DateTime? _latestOrigin;
    private int _line;

    private JournalReader(string path, Stream file, Action<JournalResult>? onResult, CancellationToken stop)
    {
        _source = new Source(path, new SegmentLayout(), Stop: stop);
        _file = file;
        _onResult = onResult;
        _history = new History { Length = file.Length };
    }

    public static bool BeginsJournal(string text) =>
        text.TrimStart('\uFEFF').StartsWith(JournalLine.Opening, StringComparison.Ordinal);

    /// <summary>Reads every line.</summary>
    public static History Read(string path, Stream file, Action<JournalResult>? onResult, CancellationToken stop)
    {
        CheckOpening(path, file);
        var reader = new JournalReader(path, file, onResult, stop);
        reader.Apply(reader.LinesFrom(0));
        return reader._history;
    }

    /// <summary>Reads what a resume needs: the header, the last checkpoint, and the lines after that.</summary>
    public static History ReadLatest(string path, Stream file, CancellationToken stop)
    {
        CheckOpening(path, file);
        var reader = new JournalReader(path, file, null, stop);
        bool isRead = Checkpoints.FindLast(file, stop) is { } checkpoint && reader.TryReadFrom(checkpoint);
        return isRead ? reader._history : Read(path, file, null, stop);
    }

    /// <summary>Another file must never be taken for a torn journal, and be cut short.</summary>
    private static void CheckOpening(string path, Stream file)
    {
        byte[] first = new byte[Math.Min(file.Length, OpeningBytes)];
        file.Position = 0;
        int count = file.Read(first, 0, first.Length);

        string start = Encoding.UTF8.GetString(first, 0, count).TrimStart('\uFEFF').TrimEnd('\r', '\n');
        bool isTornOpening = count < OpeningBytes && JournalLine.Opening.StartsWith(start, StringComparison.Ordinal);
        if (!isTornOpening && !BeginsJournal(start))
        {
            throw JournalErrors.NotAJournal(path);
        }
    }

    private static JobIdentity IdentityIn(JournalEntry job) =>
        new(job.Text("name"), job.Number("work"), job.Number("offset"))
        {
            Kind = job.OptionalText("kind"),
            Version = job.OptionalText("version"),
            Properties = job.OptionalText("properties"),
        };

    private static void Complete(JobProgress job, JournalEntry range, double end, double part)
    {
        if (!job.TryComplete(new WorkRange(range.Number("from"), end), (int)part))
        {
            throw range.Damaged($"repeats work of the job {Printable.Quote(job.Identity.Name)}, or passes its end");
        }
    }

    /// <summary>False if the checkpoint is torn, or there is damage, whose line only a full read can number.</summary>
    private bool TryReadFrom(long checkpoint)
    {
        try
        {
            Apply(LinesFrom(0).Take(1).Concat(LinesFrom(checkpoint)));
            return _history.Checkpoint.Start == checkpoint;
        }
        catch (InputException)
        {
            return false;
        }
    }

    /// <summary>Each line with the position after it, up to the length that the file had at first.</summary>
    private IEnumerable<(string Text, long Start, long End)> LinesFrom(long start)
    {
        using var line = new MemoryStream();
        _file.Position = start;
        int next = _file.ReadByte();
        for (long end = start + 1; end <= _history.Length; end++)
        {
            int last = next;
            next = _file.ReadByte();
            line.WriteByte((byte)last);
            bool endsLine = last == '\n' || (last == '\r' && next != '\n');
            if (endsLine || end == _history.Length)
            {
                string text = Encoding.UTF8.GetString(line.GetBuffer(), 0, (int)line.Length);
                yield return (text.TrimStart('\uFEFF'), end - line.Length, end);
                line.SetLength(0);
            }
        }
    }

    private void Apply(IEnumerable<(string Text, long Start, long End)> lines)
    {
        int? torn = null;
        foreach (var (text, start, end) in lines)
        {
            _line++;
            if (string.IsNullOrWhiteSpace(text))
            {
                continue;
            }

            if (torn is { } earlier)
            {
                throw JournalErrors.Damaged(_source.Path, earlier, "is not a complete entry");
            }

            if (TryParse(text) is not { } entry)
            {
                torn = _line;
                continue;
            }

            Apply(entry, (start, end));
            _history.IntactLength = end;
            _history.LacksLineEnd = text[^1] != '\n';
        }
    }

    private JournalEntry? TryParse(string line)
    {
        try
        {
            if (new JsonParser(_source, line).Parse() is [{ Value: JsonGroup { IsObject: true } entry }])
            {
                return new JournalEntry(entry.Members, _source.Path, _line);
            }

            return null;
        }
        catch (InputException)
        {
            return null;
        }
    }

    private void Apply(JournalEntry entry, (long Start, long End) place)
    {
        if (_history.Header is null)
        {
            ApplyHeader(entry);
            return;
        }

        switch (entry.Text("entry"))
        {
            case "run":
                _latestOrigin = entry.Instant("origin");
                _history.RunCount++;
                break;
            case "job":
                ApplyJob(entry);
                break;
            case "pace":
                ApplyThroughput(entry);
                break;
            case "step":
                ApplyStep(entry);
                break;
            case "slice":
                ApplySlice(entry);
                break;
            case "checkpoint":
                ApplyCheckpoint(entry);
                _history.Checkpoint = place;
                break;
            case var unknown:
                throw entry.Damaged($"is an entry of the unknown kind {Printable.Quote(unknown)}");
        }
    }

    private void ApplyHeader(JournalEntry entry)
    {
        double version = entry.Number("version");
        if (version is not (1 or JournalLine.Version))
        {
            throw JournalErrors.TooNew(_source.Path, version);
        }

        string? plan = entry.OptionalText("plan");
        int? segments = plan is null ? null : (int)entry.Number("segments");
        _history.Header = new JournalHeader(entry.Text("command"), plan, segments);
        _history.FormatVersion = (int)version;
    }

    private JobProgress ApplyJob(JournalEntry entry)
    {
        var identity = IdentityIn(entry);
        if (entry.IsTrue("restart") || !_history.Jobs.TryGetValue(identity.Name, out var job))
        {
            job = new JobProgress(identity);
            _history.Jobs[identity.Name] = job;
        }

        job.Identity = identity;
        return job;
    }

    private void ApplyThroughput(JournalEntry entry) =>
        _history.Throughputs[entry.Text("machine")] = (entry.Number("speed"), entry.Number("callCost"));

    private void ApplyStep(JournalEntry entry)
    {
        int step = (int)entry.Number("step");
        var result = entry.Object("result");
        Report(result, step, job: null);
        if (result.Text("Status") == Succeeded)
        {
            _history.Succeeded.Add(step);
        }
        else
        {
            _history.Succeeded.Remove(step);
        }
    }

    private void ApplySlice(JournalEntry entry)
    {
        var result = entry.Object("result");
        string name = result.Text("Job");
        if (!_history.Jobs.TryGetValue(name, out var job))
        {
            throw entry.Damaged($"is of the job {Printable.Quote(name)}, which no earlier line names");
        }

        Report(result, step: null, job);
        if (result.Text("Status") != Succeeded)
        {
            return;
        }

        if (!result.IsTrue(ResultCells.UnorderedColumn) && entry.Number("from") != job.FirstGap)
        {
            throw entry.Damaged($"does not start where the job {Printable.Quote(name)} had stopped");
        }

        // The sum of a last range's offset and work may be a rounding step away from the job's end.
        double end = result.Number("Remaining") == 0 ? job.Identity.Work : entry.Number("to");
        Complete(job, entry, end, result.Number("Part"));
    }

    private void ApplyCheckpoint(JournalEntry entry)
    {
        // A full read has had the lines that it sums up.
        if (_history.RunCount > 0)
        {
            return;
        }

        _history.RunCount = (int)entry.Number("runs");
        _history.OriginUtc = entry["origin"] is null ? null : entry.Instant("origin");
        entry.Objects("paces").ForEach(ApplyThroughput);
        foreach (var state in entry.Objects("jobs"))
        {
            var job = ApplyJob(state);
            state.Objects("done").ForEach(range => Complete(job, range, range.Number("to"), state.Number("parts")));
        }
    }

    private void Report(JournalEntry result, int? step, JobProgress? job)
    {
        _history.OriginUtc ??= _latestOrigin;
        _onResult?.Invoke(new JournalResult(result, _history.RunCount, step, job));
    }
}
