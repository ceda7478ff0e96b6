using static Qpmtn.Formats.Printable;

namespace Qpmtn.Formats;

/// <summary>Scripts match on these names, so none may ever be renamed.</summary>
internal enum ErrorId
{
    InvalidWork,
    InvalidSpeed,
    InvalidName,
    InvalidTime,
    InvalidDowntime,
    InvalidGranularity,
    InvalidSegment,
    InvalidFile,
    InvalidRow,
    DuplicateName,
    NoMachines,
    UnknownMachine,
    ColumnNotFound,
    AmbiguousColumn,
    AmbiguousNumber,
    AmbiguousDate,
    WorksheetNotFound,
    AmbiguousWorksheet,
    UnitMismatch,
    StartTimeRequired,
    IncompatibleOptions,
    LimitExceeded,
    DeadlinesCannotBeMet,
    NotEnoughCapacity,
    NoPlanFound,
    PathNotFound,
    FileExists,
    FileNotAccessible,
    NothingToDraw,
    UnknownChartFormat,
    PlanWouldDeadlock,
    UsingVariableNotFound,
    SegmentFailed,
}

/// <summary>A fault in what the user gave. Its message names the item, the value and the cure.</summary>
internal sealed class InputException(ErrorId id, string message, object? target = null, Exception? cause = null) : Exception(message, cause)
{
    public ErrorId Id => id;

    public object? Target => target;
}

/// <summary>The catalogue of errors.</summary>
internal static class Errors
{
    /// <summary>Our error for a failure, if it is the input's fault.</summary>
    public static InputException? Explain(Exception failure) => failure switch
    {
        InputException known => known,
        LimitException limit => LimitExceeded(limit),
        OutOfRangeException range => OutOfRange(range.Magnitude),
        CapacityException capacity => NotEnoughCapacity(capacity.LeftOver),
        _ => null,
    };

    public static InputException BadValue(Field field, int index, object? value, string fault) =>
        new(field.Id, $"{field.Owner(index)} has the {field.Noun} {Quote(value)}, which {fault}. {field.Cure}", value);

    public static InputException MissingValue(Field field, int index) => new(field.Id, $"{field.Owner(index)} has no {field.Noun}. {field.Cure}");

    public static InputException AmbiguousNumber(Field field, int index, string text) => new(
        ErrorId.AmbiguousNumber,
        $"{field.Owner(index)} has the {field.Noun} {Quote(text)}, where the separator may mark decimals or thousands, and no other value settles it. Give -Culture: en-US for a decimal point, de-DE for a decimal comma.",
        text);

    public static InputException AmbiguousSavedNumber(Field field, string text) => new(
        ErrorId.AmbiguousNumber,
        $"{field.Owner(0)} has the {field.Noun} {Quote(text)}, where the separator may mark decimals or thousands. Open the plan with Import-QpmtnSchedule -Culture: en-US for a decimal point, de-DE for a decimal comma.",
        text);

    public static InputException AmbiguousList(string where, string text) => new(
        ErrorId.AmbiguousNumber,
        $"{where} holds only {Quote(text)}, which may be one number or a list. Give -Delimiter ',' for a list, or -Culture for one number.",
        text);

    public static InputException AmbiguousDate(Field field, int index, string text) => new(
        ErrorId.AmbiguousDate,
        $"{field.Owner(index)} has the {field.Noun} {Quote(text)}, where day and month are unclear, and no other date settles it. Give -Culture (en-US for month first, en-GB for day first), or write the date as 2026-03-04.",
        text);

    public static InputException AmbiguousTime(Field field, int index, string text) => new(
        ErrorId.AmbiguousDate,
        $"{field.Owner(index)} has the {field.Noun} {Quote(text)}, which may be a time of day or a time after the start. Add the date, or use a unit such as '6h'. Downtime that recurs needs Days.",
        text);

    public static InputException StartTimeRequired(Field field, int index, DateTime date) =>
        new(ErrorId.StartTimeRequired, $"{field.Owner(index)} has the {field.Noun} {Quote(date)}, but the plan has no clock. Give -StartTime, or use numbers in time units.", date);

    public static InputException RecurrenceNeedsStartTime(string owner, string days) =>
        new(ErrorId.StartTimeRequired, $"{owner} recurs on {Quote(days)}, but the plan has no clock. Give -StartTime.", days);

    public static InputException SkippedTime(string what, DateTime date) =>
        new(ErrorId.InvalidTime, $"{what} {Quote(date)} does not exist here, as the clocks skip it. Give a time before or after the change.", date);

    public static InputException UnitMismatch(string first, Dimension firstKind, string second, Dimension secondKind) => new(
        ErrorId.UnitMismatch,
        $"{first} is in {Units.Describe(firstKind)}, but {Lower(second)} is in {Units.Describe(secondKind)}. Give sizes with speeds such as '110MB/s', counts with speeds such as '500/h', and durations with plain speeds such as 1.5.");

    public static InputException Folder(string place, string path) =>
        new(ErrorId.InvalidWork, $"The job {Quote(path)} ({place}) is a folder, which has no size of its own. Use Get-ChildItem -File, with -Recurse for the files inside it.", path);

    public static InputException NoName(ItemKind kind, string place) =>
        new(ErrorId.InvalidName, $"A {kind.Noun} ({place}) has an empty name. Fill it in, or pick another column with {kind.NameParameter}.");

    public static InputException DuplicateName(ItemKind kind, string name, int first, int second) => new(
        ErrorId.DuplicateName,
        $"Items {first + 1} and {second + 1} are both the {kind.Noun} {Quote(name)}. Rename one, or pick a property that is unique with {kind.NameParameter}.",
        name);

    public static InputException NoMachines(int count) => new(
        ErrorId.NoMachines,
        (count == 0 ? "There are no machines." : "Every machine has the speed 0.") + " Give -Machine at least one machine with a speed above 0.");

    public static InputException UnknownMachine(string owner, string name, IEnumerable<string> known) =>
        new(ErrorId.UnknownMachine, $"{owner} names the machine {Quote(name)}, which is not among {Some(known)}. Use one of those names, in the same letter case.", name);

    public static InputException BadDowntime(string owner, string fault) =>
        new(ErrorId.InvalidDowntime, $"{owner} {fault}. Write it as @{{ Machine = 'M1'; Start = 10; End = 20 }} or @{{ Start = '08:00'; End = '18:00'; Days = 'Mon-Fri' }}.");

    public static InputException ColumnNotFound(string where, string wanted, IEnumerable<string> columns, string cure) =>
        new(ErrorId.ColumnNotFound, $"{where} has no column for {wanted}; it has {Some(columns)}. {cure}");

    public static InputException AmbiguousColumn(string where, string wanted, IEnumerable<string> columns, string cure) =>
        new(ErrorId.AmbiguousColumn, $"{where} has more than one column that could be {wanted}: {Some(columns)}. {cure}");

    public static InputException UnknownUnit(ItemKind kind, string where, string header) =>
        new(kind.InvalidValue, $"{where} has the column {Quote(header)}, whose unit is not known. Use a unit such as {kind.Units}, or take the column as plain numbers by naming it with {kind.ValueParameter}.", header);

    public static InputException UnknownTimeUnit(string where, string header) =>
        new(ErrorId.InvalidTime, $"{where} has the column {Quote(header)}, whose brackets hold no unit of time. Use s, min, h or d, or remove the brackets and write any offset in the dates.", header);

    public static InputException WorksheetNotFound(string where, string name, IEnumerable<string> sheets) =>
        new(ErrorId.WorksheetNotFound, $"{where} has no sheet {Quote(name)}; it has {Some(sheets)}. Give -WorksheetName one of these.", name);

    public static InputException AmbiguousWorksheet(string where, string wanted, IEnumerable<string> sheets) =>
        new(ErrorId.AmbiguousWorksheet, $"{where} has more than one sheet that could hold the {wanted}: {Some(sheets)}. Name the right one with -WorksheetName.");

    public static InputException BadQuote(string where, Exception cause) =>
        new(ErrorId.InvalidRow, $"{where} has a quote that is never closed, or text after a closing quote. Put quotes around the whole cell, and double any inside it.", null, cause);

    public static InputException ScriptFailed(ErrorId id, string parameter, string owner, Exception cause) =>
        new(id, $"The script block of {parameter} failed for {Lower(owner)}: {Clean(cause.Message)} Correct the script block, or filter the item out.", null, cause);

    public static InputException TooManyCells(string where, int headers, object? cell) =>
        new(ErrorId.InvalidRow, $"{where} has more cells than the {headers} of the header; the first extra one is {Quote(cell)}. Put quotes around values that hold the delimiter, or give -Delimiter.", cell);

    public static InputException BadFile(string where, string fault, string cure, Exception? cause = null) =>
        new(ErrorId.InvalidFile, $"{where} {fault}. {cure}", null, cause);

    public static InputException PathNotFound(string path, string fault) =>
        new(ErrorId.PathNotFound, $"The path {Quote(path)} {fault}. Give the path of a file; use -LiteralPath if its name holds wildcard characters.", path);

    public static InputException FileExists(string path, string why) => new(ErrorId.FileExists, $"The file {Quote(path)} already exists and {why}.", path);

    public static InputException FileNotAccessible(string path, Exception cause) =>
        new(ErrorId.FileNotAccessible, $"The file {Quote(path)} cannot be used: {Clean(cause.Message)} Check its folder and your permissions, and close any program that locks it.", path, cause);

    public static InputException Incompatible(string first, string second, string cure) =>
        new(ErrorId.IncompatibleOptions, $"{first} cannot be used with {second}. {cure}");

    public static InputException NotASegment(string owner, object? value) =>
        new(ErrorId.InvalidSegment, $"{owner} is {(value is null ? "null" : Quote(value))} and not a segment. Pipe in the output of New-QpmtnSchedule, or read a file with Import-QpmtnSchedule.", value);

    public static InputException UnknownChartFormat(string path) =>
        new(ErrorId.UnknownChartFormat, $"The path {Quote(path)} does not say what kind of chart to write. End it with .svg or .html.", path);

    public static InputException NothingToDraw() => new(ErrorId.NothingToDraw, "There is nothing to draw. Pipe in segments, or the rows of Get-QpmtnLevelTrace.");

    public static InputException LimitExceeded(LimitException failure) => new(
        ErrorId.LimitExceeded,
        $"{failure.Where ?? "The input"} has {Figures.Count(failure.Amount)} or more {failure.Limit.What}; the limit is {Figures.Count(failure.Limit.Most)}. {failure.Limit.Cure}",
        failure.Amount);

    public static InputException OutOfRange(Magnitude magnitude) => new(
        ErrorId.LimitExceeded,
        $"The {(magnitude == Magnitude.TotalWork ? "total work" : magnitude == Magnitude.TotalSpeed ? "total speed" : "makespan")} is outside the range of 1e-300 to 1e308 that a double can hold. Give work and speeds in other units.");

    public static InputException PastTheCalendar(double time) =>
        new(ErrorId.LimitExceeded, $"The time {Figures.Short(time)} lies outside the years 1 to 9999. Check the units of work and speed, or leave out -StartTime.", time);

    public static InputException DeadlinesCannotBeMet(IReadOnlyList<string> jobs, string extension, object target) => new(
        ErrorId.DeadlinesCannotBeMet,
        $"No schedule meets the deadlines: {(jobs.Count == 1 ? "the job " + Some(jobs) + " cannot" : "the jobs " + Some(jobs) + " cannot all")} be on time. Move every deadline later by {extension}, or add machines.",
        target);

    public static InputException NotEnoughCapacity(double leftOver) => new(
        ErrorId.NotEnoughCapacity,
        $"The machines go down for good with {Figures.Long(leftOver)} of the work left over, whatever the schedule. Shorten the downtime, add a machine, or take out that much work.",
        leftOver);

    public static InputException NoPlanFound(string job, string option) => new(
        ErrorId.NoPlanFound,
        $"No plan was found with {option}: the job {Quote(job)} did not fit its time window. The search is a heuristic, so a plan may exist all the same. Allow finer cuts, or widen the windows.",
        job);

    public static InputException Deadlock(IEnumerable<string> jobs) =>
        new(ErrorId.PlanWouldDeadlock, $"The plan would deadlock: parts of {Some(jobs)} wait for one another, as their Part numbers go against their Start times. Make the plan anew, or correct those columns.");

    public static InputException UsingVariableNotFound(string name) =>
        new(ErrorId.UsingVariableNotFound, $"The script block reads $using:{Clean(name)}, which is not set. Set the variable first.", name);

    public static InputException SegmentFailed(string job, string machine, string reason, object segment, Exception? cause) =>
        new(ErrorId.SegmentFailed, $"The job {Quote(job)} failed on {Quote(machine)}: {Clean(reason)}", segment, cause);

    private static string Lower(string sentence) => char.ToLowerInvariant(sentence[0]) + sentence.Substring(1);
}

/// <summary>A column of values, as its errors speak of it. Owner says whose value an index is, and starts a sentence.</summary>
internal sealed record Field(string Noun, ErrorId Id, string Cure, Func<int, string> Owner);
