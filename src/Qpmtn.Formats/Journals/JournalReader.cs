using System.Globalization;
using System.Text;
using Qpmtn.Formats.Messages;
using Qpmtn.Formats.Plans;
using Qpmtn.Formats.Quantities;
using Qpmtn.Formats.Tables;

namespace Qpmtn.Formats.Journals;

/// <summary>A result as a journal holds it, with its step if it is of a fixed plan.</summary>
internal readonly record struct JournalResult(int? Step, List<JsonMember> Columns, int Line);

/// <summary>
/// Reads a journal line by line. A process that is killed can leave half a line, but only as the last, so that one
/// is passed over and any other is damage.
/// </summary>
internal sealed class JournalReader
{
    private const string Succeeded = "Succeeded";
    private const int BytesToTell = 64;

    private readonly Source _source;
    private readonly Action<JournalResult>? _onResult;
    private readonly History _history = new();
    private DateTime? _latestOrigin;
    private int _line;

    private JournalReader(Source source, Action<JournalResult>? onResult)
    {
        _source = source;
        _onResult = onResult;
    }

    public static bool BeginsJournal(string text) =>
        text.TrimStart('\uFEFF').StartsWith(JournalLine.Opening, StringComparison.Ordinal);

    public static History Read(string path, Stream file, Action<JournalResult>? onResult, CancellationToken stop)
    {
        CheckOpening(path, file);
        var reader = new JournalReader(new Source(path, new SegmentLayout(), Stop: stop), onResult);
        reader.ReadLines(file);
        return reader._history;
    }

    /// <summary>Another file must never be taken for a torn journal, and be cut short.</summary>
    private static void CheckOpening(string path, Stream file)
    {
        byte[] first = new byte[Math.Min(file.Length, BytesToTell)];
        int count = file.Read(first, 0, first.Length);
        file.Position = 0;

        string start = Encoding.UTF8.GetString(first, 0, count).TrimStart('\uFEFF').TrimEnd('\r', '\n');
        bool isTornOpening = count < BytesToTell && JournalLine.Opening.StartsWith(start, StringComparison.Ordinal);
        if (!isTornOpening && !BeginsJournal(start))
        {
            throw JournalErrors.NotAJournal(path);
        }
    }

    /// <summary>Each line with the position after it, up to the length that the file has now.</summary>
    private static IEnumerable<(string Text, long End)> Lines(Stream file)
    {
        using var line = new MemoryStream();
        long length = file.Length;
        int next = file.ReadByte();
        for (long end = 1; end <= length; end++)
        {
            int last = next;
            next = file.ReadByte();
            line.WriteByte((byte)last);
            bool endsLine = last == '\n' || (last == '\r' && next != '\n');
            if (endsLine || end == length)
            {
                yield return (Encoding.UTF8.GetString(line.GetBuffer(), 0, (int)line.Length).TrimStart('\uFEFF'), end);
                line.SetLength(0);
            }
        }
    }

    private static object? Member(List<JsonMember> entry, string name) =>
        entry.Find(member => member.Name.Equals(name, StringComparison.OrdinalIgnoreCase)).Value;

    private void ReadLines(Stream file)
    {
        int? torn = null;
        foreach (var (text, end) in Lines(file))
        {
            _line++;
            if (string.IsNullOrWhiteSpace(text))
            {
                continue;
            }

            if (torn is { } earlier)
            {
                throw JournalErrors.Damaged(_source.Path, earlier, "is not a whole entry");
            }

            if (TryParse(text) is not { } entry)
            {
                torn = _line;
                continue;
            }

            Apply(entry);
            _history.IntactLength = end;
            _history.LacksLineEnd = text[^1] != '\n';
        }
    }

    private List<JsonMember>? TryParse(string line)
    {
        try
        {
            var values = new JsonParser(_source, line).Parse();
            return values is [{ Value: JsonGroup { IsObject: true } entry }] ? entry.Members : null;
        }
        catch (InputException)
        {
            return null;
        }
    }

    private void Apply(List<JsonMember> entry)
    {
        if (_history.Header is null)
        {
            _history.Header = ReadHeader(entry);
            return;
        }

        switch (Text(entry, "entry"))
        {
            case "run":
                _latestOrigin = Instant(entry, "origin");
                break;
            case "job":
                _history.Jobs[Text(entry, "name")] = new JobHistory(Number(entry, "work"), Number(entry, "offset"));
                break;
            case "pace":
                _history.Paces[Text(entry, "machine")] = (Number(entry, "speed"), Number(entry, "callCost"));
                break;
            case "step":
                ApplyStep(entry);
                break;
            case "slice":
                ApplySlice(entry);
                break;
            case var unknown:
                throw Damaged($"is an entry of the unknown kind {Printable.Quote(unknown)}");
        }
    }

    private JournalHeader ReadHeader(List<JsonMember> entry)
    {
        double version = Number(entry, "version");
        if (version != JournalLine.Version)
        {
            throw JournalErrors.TooNew(_source.Path, version);
        }

        if (Member(entry, "plan") is not string plan)
        {
            return new JournalHeader(Text(entry, "command"));
        }

        return new JournalHeader(Text(entry, "command"), plan, (int)Number(entry, "segments"));
    }

    private void ApplyStep(List<JsonMember> entry)
    {
        int step = (int)Number(entry, "step");
        if (Text(TakeResult(entry, step), "Status") == Succeeded)
        {
            _history.Succeeded.Add(step);
        }
        else
        {
            _history.Succeeded.Remove(step);
        }
    }

    private void ApplySlice(List<JsonMember> entry)
    {
        var result = TakeResult(entry, step: null);
        string name = Text(result, "Job");
        if (!_history.Jobs.TryGetValue(name, out var job))
        {
            throw Damaged($"is of the job {Printable.Quote(name)}, which no earlier line names");
        }

        if (Text(result, "Status") != Succeeded)
        {
            return;
        }

        if (job.IsFinished || Number(entry, "from") != job.Done)
        {
            throw Damaged($"does not go on where the job {Printable.Quote(name)} had stopped");
        }

        _history.Jobs[name] = job with
        {
            Done = Number(entry, "to"),
            Parts = job.Parts + 1,
            IsFinished = Number(result, "Remaining") == 0,
        };
    }

    private List<JsonMember> TakeResult(List<JsonMember> entry, int? step)
    {
        if (Member(entry, "result") is not JsonGroup { IsObject: true } result)
        {
            throw Lacks("result");
        }

        _history.OriginUtc ??= _latestOrigin;
        _onResult?.Invoke(new JournalResult(step, result.Members, _line));
        return result.Members;
    }

    private string Text(List<JsonMember> entry, string name) => Member(entry, name) as string ?? throw Lacks(name);

    private double Number(List<JsonMember> entry, string name)
    {
        string? digits = (Member(entry, name) as JsonNumber)?.Text;
        bool isNumber = double.TryParse(digits, NumberStyles.Float, CultureInfo.InvariantCulture, out double number);
        return isNumber && !double.IsInfinity(number) ? number : throw Lacks(name);
    }

    private DateTime Instant(List<JsonMember> entry, string name)
    {
        if (
            !DateTimeOffset.TryParse(
                Text(entry, name),
                CultureInfo.InvariantCulture,
                DateTimeStyles.None,
                out var instant
            )
        )
        {
            throw Lacks(name);
        }

        return instant.UtcDateTime;
    }

    private InputException Lacks(string name) => Damaged($"has no proper {Printable.Quote(name)}");

    private InputException Damaged(string fault) => JournalErrors.Damaged(_source.Path, _line, fault);
}
