using System.Collections;
using System.Globalization;
using Qpmtn.Formats.Messages;

namespace Qpmtn;

/// <summary>The values of one output object, live or saved, as the text of a table's cells.</summary>
internal readonly struct Cells(PSObject row, Scale scale)
{
    private const int MostNames = 3;

    public static Cells Of(object row) => new(PSObject.AsPSObject(row), Notes.Of(row).Scale);

    /// <summary>The first few of a list of names, each whole, and how many more there are.</summary>
    public static string Names(object? value, int most)
    {
        if (value is not IList names)
        {
            return Plain(value);
        }

        string first = string.Join(", ", names.Cast<object>().Take(most).Select(Plain));
        return names.Count > most ? $"{first} +{names.Count - most}" : first;
    }

    public static string Plain(object? value) => Printable.Clean(Printable.Plain(Wrapping.Unwrap(value)));

    public static string Date(object? value, string format) =>
        value is DateTime time ? time.ToString(format, CultureInfo.InvariantCulture) : Plain(value);

    /// <summary>Such as "2/3", or "2" where the number of parts was not known.</summary>
    public static string Part(object? part, object? count) =>
        count is null ? Plain(part) : $"{Plain(part)}/{Plain(count)}";

    public object? Value(string column) => Wrapping.Unwrap(row.Properties[column]?.Value);

    /// <summary>A column in the units that its name calls for.</summary>
    public string Text(string column) =>
        column switch
        {
            "Part" => Part(Value("Part"), Value("PartCount")),
            "Jobs" or "Machines" => Names(Value(column), MostNames),
            "JobsOnMachines" => $"{Text("Jobs")} on {Text("Machines")}",
            "StartTime" or "EndTime" => Date(Value(column), SegmentCells.DateFormat),
            "Started" or "Ended" => Date(Value(column), "HH:mm:ss"),
            "ExactStart" or "ExactEnd" => WithUnit(column, scale.TimeSymbol),
            "ExactWork" or "ExactStartLevel" or "ExactEndLevel" => WithUnit(column, scale.WorkSymbol),
            "ExactRate" => WithUnit(column, scale.SpeedSymbol),
            _ => Value(column) is double number ? Number(column, number) : Plain(Value(column)),
        };

    /// <summary>A column for a list, which has room for all the digits of a number without a unit.</summary>
    public object? Line(string column)
    {
        object? value = Value(column);
        bool hasUnit = value is double number && Number(column, number) != new Cells(row, Scale.None).Text(column);
        return hasUnit ? Text(column) : value;
    }

    private string WithUnit(string column, string symbol) => $"{Plain(Value(column))} {symbol}".TrimEnd();

    private string Number(string column, double value) =>
        column switch
        {
            "Work" or "Offset" or "TotalWork" or "StartLevel" or "EndLevel" => scale.Work(value),
            "Speed" or "TotalSpeed" or "ObservedSpeed" or "Rate" => scale.Speed(value),
            "Start" or "End" or "BusyTime" or "Makespan" or "LowerBound" or "Gap" or "Extension" => scale.Time(value),
            "ElapsedSeconds" => Figures.Duration(value),
            "Utilization" or "RelativeGap" => Figures.Percent(value),
            _ => Figures.Short(value),
        };
}
