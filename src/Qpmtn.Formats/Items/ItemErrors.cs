using Qpmtn.Formats.Messages;
using static Qpmtn.Formats.Messages.Printable;

namespace Qpmtn.Formats.Items;

/// <summary>What can be wrong with jobs and machines.</summary>
internal static class ItemErrors
{
    public static InputException Folder(string place, string path) =>
        new(
            ErrorId.InvalidWork,
            $"The job {Quote(path)} ({place}) is a folder, which has no size of its own. "
                + "Use Get-ChildItem -File, with -Recurse for the files inside it.",
            path
        );

    public static InputException NoName(ItemKind kind, string place) =>
        new(
            ErrorId.InvalidName,
            $"A {kind.Noun} ({place}) has an empty name. "
                + $"Fill it in, or pick another column with {kind.NameParameter}."
        );

    public static InputException DuplicateName(ItemKind kind, string name, int first, int second) =>
        new(
            ErrorId.DuplicateName,
            $"Items {first + 1} and {second + 1} are both the {kind.Noun} {Quote(name)}. "
                + $"Rename one, or pick a property that is unique with {kind.NameParameter}.",
            name
        );

    public static InputException NoMachines(int count)
    {
        string fault = count == 0 ? "There are no machines." : "Every machine has the speed 0.";
        return new(ErrorId.NoMachines, $"{fault} Give -Machine at least one machine with a speed above 0.");
    }

    public static InputException AmbiguousColumn(
        string where,
        string wanted,
        IEnumerable<string> columns,
        string remedy
    ) =>
        new(
            ErrorId.AmbiguousColumn,
            $"{where} has more than one column that could be {wanted}: {Some(columns)}. {remedy}"
        );

    public static InputException UnknownUnit(ItemKind kind, string where, string header) =>
        new(
            kind.InvalidValue,
            $"{where} has the column {Quote(header)}, whose unit is not known. "
                + $"Use a unit such as {kind.Units}, "
                + $"or take the column as plain numbers by naming it with {kind.ValueParameter}.",
            header
        );

    public static InputException UnknownTimeUnit(string where, string header) =>
        new(
            ErrorId.InvalidTime,
            $"{where} has the column {Quote(header)}, whose brackets hold no unit of time. "
                + "Use s, min, h or d, or remove the brackets and write any offset in the dates.",
            header
        );

    public static InputException PropertyIsTaken(string name) =>
        new(
            ErrorId.IncompatibleOptions,
            $"-Property names {Quote(name)}, which is a column that segments or their results have already. "
                + "Give the property another name first, with Select-Object or Add-Member.",
            name
        );

    public static InputException UnknownProperty(string name, IEnumerable<string> known) =>
        new(
            ErrorId.ColumnNotFound,
            $"-Property names {Quote(name)}, which no job or machine has; they have {Some(known)}. "
                + "Give -Property some of these, or add the property to the jobs or the machines.",
            name
        );

    public static InputException PropertyNotFound(
        ItemKind kind,
        string parameter,
        string name,
        IEnumerable<string> known
    ) =>
        new(
            ErrorId.ColumnNotFound,
            $"{parameter} names {Quote(name)}, which no {kind.Noun} has; they have {Some(known)}. "
                + $"Give {parameter} one of these, or add the property to the {kind.Noun}s.",
            name
        );

    public static InputException NotText(ErrorId id, string parameter, string owner) =>
        new(
            id,
            $"{parameter} gives an object that has no text form for {Lower(owner)}. "
                + "Select one property of that object with a script block."
        );

    public static InputException NoVersion(string owner) =>
        new(
            ErrorId.InvalidVersion,
            $"{owner} has no version. Give -VersionProperty a value for every job, such as an ETag, a hash or a date."
        );

    public static InputException UnknownAllowedMachine(string owner, string pattern, IEnumerable<string> known)
    {
        string remedy = "Correct the name, or add that machine to -Machine.";
        if (pattern is "System.Object[]" or "System.String[]")
        {
            remedy = "Export-Csv writes a list like this, so join the names with commas before you export them.";
        }

        return new(
            ErrorId.UnknownMachine,
            $"{owner} has the allowed machine {Quote(pattern)}, which matches none of {Some(known)}. {remedy}",
            pattern
        );
    }

    public static InputException NoAllowedSpeed(string owner, IEnumerable<string> allowed) =>
        new(
            ErrorId.NoMachines,
            $"{owner} may run only on {Some(allowed)}, where the speed is 0. "
                + "Allow it a machine with a speed above 0, or leave the job out."
        );

    public static InputException ScriptFailed(ErrorId id, string parameter, string owner, Exception cause) =>
        new(
            id,
            $"The script block of {parameter} failed for {Lower(owner)}: {Clean(cause.Message)} "
                + "Correct the script block, or filter the item out.",
            null,
            cause
        );
}
