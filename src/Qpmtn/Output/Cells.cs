using System.Collections;
using System.Globalization;
using Qpmtn.Formats.Messages;

namespace Qpmtn;

/// <summary>The values of one output object, live or saved, as the text of a table's cells.</summary>
internal readonly struct Cells(object row, Notes notes)
{
    private const int MaxNames = 3;
    private const int MaxErrorWidth = 200;

    private Scale Scale => notes.Scale;

    public static Cells Of(object row) => new(row, Notes.Of(row));

    /// <summary>The first few of a list of names, each whole, and how many more there are.</summary>
    public static string Names(object? value, int maxCount, Func<object?, string> show)
    {
        if (value is not IList names)
        {
            return Plain(value);
        }

        string first = string.Join(", ", names.Cast<object>().Take(maxCount).Select(show));
        return names.Count > maxCount ? $"{first} +{names.Count - maxCount}" : first;
    }

    public static string Name(object? value) => Printable.Escape(Printable.Plain(Wrapping.Unwrap(value)));

    public object? Value(string column) =>
        ValueOfSegment(column) ?? Wrapping.Unwrap(PSObject.AsPSObject(row).Properties[column]?.Value);

    /// <summary>A column in the units that its name calls for.</summary>
    public string Text(string column) =>
        column switch
        {
            "Job" or "Machine" or "Name" => Name(Value(column)),
            "RelativeJob" => RelativeName(Value("Job")),
            "RelativeJobs" => Names(Value("Jobs"), MaxNames, RelativeName),
            "Jobs" or "Machines" => Names(Value(column), MaxNames, Name),
            "Part" => Part(Value("Part"), Value("PartCount")),
            "Error" => Abridged(Plain(Value(column))),
            "StartTime" or "EndTime" => Date(Value(column), "MM-dd HH:mm:ss"),
            "Started" or "Ended" => Date(Value(column), "HH:mm:ss"),
            "ExactStart" or "ExactEnd" => WithUnit(column, Scale.TimeSymbol),
            "ExactWork" or "ExactStartLevel" or "ExactEndLevel" => WithUnit(column, Scale.WorkSymbol),
            "ExactRate" => WithUnit(column, Scale.SpeedSymbol),
            _ => Number(column, Value(column)),
        };

    /// <summary>A column for a list, which has room for all the digits of a number without a unit.</summary>
    public object? Line(string column)
    {
        object? value = Value(column);
        bool hasUnit = value is double && Text(column) != new Cells(row, Notes.None).Text(column);
        return hasUnit ? Text(column) : value;
    }

    private static string Plain(object? value) => Printable.Clean(Printable.Plain(Wrapping.Unwrap(value)));

    private static string Date(object? value, string format) =>
        value is DateTime time ? time.ToString(format, CultureInfo.InvariantCulture) : Plain(value);

    /// <summary>Such as "2/3", or "2" where the number of parts was not known.</summary>
    private static string Part(object? part, object? count) =>
        count is null ? Plain(part) : $"{Plain(part)}/{Plain(count)}";

    /// <summary>Both ends of a long message, since the reason for a failure may stand at either.</summary>
    private static string Abridged(string message)
    {
        if (Printable.Width(message) <= MaxErrorWidth)
        {
            return message;
        }

        return $"{Printable.Head(message, MaxErrorWidth / 2)} ... {Printable.Tail(message, MaxErrorWidth / 2)}";
    }

    /// <summary>Plans can be long, and PowerShell's property lookup costs more than the rest of a cell.</summary>
    private object? ValueOfSegment(string column)
    {
        if (Wrapping.Unwrap(row) is not Segment segment)
        {
            return null;
        }

        return column switch
        {
            "Job" => segment.Job,
            "Machine" => segment.Machine,
            "Start" => segment.Start,
            "End" => segment.End,
            "Work" => segment.Work,
            "Offset" => segment.Offset,
            "Part" => segment.Part,
            "PartCount" => segment.PartCount,
            _ => null,
        };
    }

    /// <summary>A job's name without the folder that is shown above the table.</summary>
    private string RelativeName(object? value)
    {
        string name = Printable.Plain(Wrapping.Unwrap(value));
        if (notes.JobFolder is { } folder && name.StartsWith(folder, StringComparison.Ordinal))
        {
            name = name.Substring(folder.Length);
        }

        return Name(name);
    }

    private string WithUnit(string column, string symbol) => $"{Plain(Value(column))} {symbol}".TrimEnd();

    private string Number(string column, object? value)
    {
        if (value is not double number)
        {
            return Plain(value);
        }

        return column switch
        {
            "Work" or "Offset" or "TotalWork" or "RemainingWork" or "StartLevel" or "EndLevel" => Scale.Work(number),
            "Speed" or "TotalSpeed" or "ObservedSpeed" or "Rate" => Scale.Speed(number),
            "Start" or "End" or "BusyTime" or "Makespan" or "LowerBound" or "Gap" or "Extension" => Scale.Time(number),
            "ElapsedSeconds" => Figures.Duration(number),
            "Utilization" or "RelativeGap" => Figures.Percent(number),
            _ => Figures.Short(number),
        };
    }
}
