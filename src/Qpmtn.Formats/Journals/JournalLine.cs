using System.Globalization;
using System.Text;
using Qpmtn.Formats.Messages;
using Qpmtn.Formats.Time;

namespace Qpmtn.Formats.Journals;

/// <summary>
/// Writes each kind of line of a journal. docs/running.md gives the format, and every later release must read it.
/// </summary>
internal static class JournalLine
{
    public const int Version = 1;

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

    public static string Job(string name, double work, double offset) =>
        Object(("entry", "job"), ("name", name), ("work", work), ("offset", offset));

    public static string Pace(string machine, double speed, double callCost) =>
        Object(("entry", "pace"), ("machine", machine), ("speed", speed), ("callCost", callCost));

    /// <summary>How a step of a fixed plan ended.</summary>
    public static string Step(int step, (string Name, object? Value)[] result) =>
        Object(("entry", "step"), ("step", step), ("result", result));

    /// <summary>How a call ended that was to take its job from one amount of work done to another.</summary>
    public static string Slice(double from, double to, (string Name, object? Value)[] result) =>
        Object(("entry", "slice"), ("from", from), ("to", to), ("result", result));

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
