using System.Globalization;
using System.Text;
using Qpmtn.Core.Running;
using Qpmtn.Formats.Messages;
using Qpmtn.Formats.Time;

namespace Qpmtn.Formats.Journals;

/// <summary>
/// Writes each kind of line of a journal. docs/journal.md gives the format, and every later release must read it.
/// </summary>
internal static class JournalLine
{
    public const int Version = 2;

    /// <summary>How every journal begins.</summary>
    public const string Opening = """{"journal":"Qpmtn",""";

    public static string Header(JournalHeader header) =>
        Object(
            ("journal", "Qpmtn"),
            ("version", Version),
            ("command", header.Command),
            ("plan", header.Plan),
            ("segments", header.Segments)
        );

    /// <summary>A run begins. The origin is the instant from which times without a date are counted.</summary>
    public static string Run(DateTime originUtc) => Object(("entry", "run"), ("origin", new DateTimeOffset(originUtc)));

    /// <summary>A job is new, or more is known of it, or it has changed and restarts.</summary>
    public static string Job(JobIdentity job, bool restarts) =>
        Object([("entry", "job"), .. MembersOf(job), .. IfAny(("restart", restarts ? true : null))]);

    public static string Throughput(string machine, double speed, double callCost) =>
        Object([("entry", "pace"), .. MembersOf(machine, (speed, callCost))]);

    public static string Checkpoint(History history) =>
        Object(
            ("entry", "checkpoint"),
            ("runs", history.RunCount),
            ("origin", history.OriginUtc),
            ("paces", history.Throughputs.Select(machine => MembersOf(machine.Key, machine.Value))),
            ("jobs", history.Jobs.Values.Select(MembersOf))
        );

    /// <summary>How a step of a fixed plan ended.</summary>
    public static string Step(int step, (string Name, object? Value)[] result) =>
        Object(("entry", "step"), ("step", step), ("result", result));

    /// <summary>How a call ended that was to take its job from one amount of work done to another.</summary>
    public static string Slice(double from, double to, (string Name, object? Value)[] result) =>
        Object(("entry", "slice"), ("from", from), ("to", to), ("result", result));

    private static (string, object?)[] MembersOf(JobIdentity job) =>
        [
            ("name", job.Name),
            ("work", job.Work),
            ("offset", job.Offset),
            .. IfAny(("kind", job.Kind), ("version", job.Version), ("properties", job.Properties)),
        ];

    private static (string, object?)[] MembersOf(JobProgress job) =>
        [.. MembersOf(job.Identity), ("parts", job.Parts), ("done", job.Completed.Select(MembersOf))];

    private static (string, object?)[] MembersOf(WorkRange range) => [("from", range.Start), ("to", range.End)];

    private static (string, object?)[] MembersOf(string machine, (double Speed, double CallCost) throughput) =>
        [("machine", machine), ("speed", throughput.Speed), ("callCost", throughput.CallCost)];

    private static IEnumerable<(string, object?)> IfAny(params (string Name, object? Value)[] members) =>
        members.Where(member => member.Value is not null);

    private static string Object(params (string Name, object? Value)[] members)
    {
        var json = new StringBuilder();
        AppendObject(json, members);
        return json.ToString();
    }

    private static void AppendObject(StringBuilder json, (string Name, object? Value)[] members)
    {
        json.Append('{');
        string separator = "";
        foreach (var (name, value) in members)
        {
            AppendText(json.Append(separator), name);
            AppendValue(json.Append(':'), value);
            separator = ",";
        }

        json.Append('}');
    }

    private static void AppendList(StringBuilder json, IEnumerable<(string, object?)[]> objects)
    {
        json.Append('[');
        string separator = "";
        foreach (var members in objects)
        {
            AppendObject(json.Append(separator), members);
            separator = ",";
        }

        json.Append(']');
    }

    private static void AppendValue(StringBuilder json, object? value)
    {
        switch (value)
        {
            case null:
                json.Append("null");
                break;
            case bool truth:
                json.Append(truth ? "true" : "false");
                break;
            case double number when !double.IsNaN(number) && !double.IsInfinity(number):
                json.Append(Digits(number));
                break;
            case int or long or decimal:
                json.Append(Printable.Plain(value));
                break;
            case DateTime { Kind: DateTimeKind.Unspecified } date:
                AppendText(json, date.ToString("o", CultureInfo.InvariantCulture));
                break;
            case DateTime date:
                AppendText(json, Clock.Stamp(new DateTimeOffset(date.ToUniversalTime())));
                break;
            case DateTimeOffset instant:
                AppendText(json, Clock.Stamp(instant));
                break;
            case ValueTuple<string, object?>[] members:
                AppendObject(json, members);
                break;
            case IEnumerable<(string, object?)[]> objects:
                AppendList(json, objects);
                break;
            default:
                AppendText(json, Printable.Plain(value));
                break;
        }
    }

    /// <summary>
    /// On Windows PowerShell's runtime, the shortest form does not always read back as the same double.
    /// </summary>
    private static string Digits(double number)
    {
        string shortest = Printable.Plain(number);
        bool readsBack = double.Parse(shortest, CultureInfo.InvariantCulture) == number;
        return readsBack ? shortest : Figures.Format(number, "G17");
    }

    private static void AppendText(StringBuilder json, string text)
    {
        json.Append('"');
        foreach (char letter in text)
        {
            if (letter is '"' or '\\')
            {
                json.Append('\\').Append(letter);
            }
            else if (char.IsControl(letter) || char.IsSurrogate(letter) || letter is '\u2028' or '\u2029')
            {
                json.Append("\\u").Append(((int)letter).ToString("x4", CultureInfo.InvariantCulture));
            }
            else
            {
                json.Append(letter);
            }
        }

        json.Append('"');
    }
}
