using Qpmtn.Core.Model;
using static Qpmtn.Formats.Messages.Printable;

namespace Qpmtn.Formats.Messages;

/// <summary>The errors that several folders share. Each folder has a class like this for its own.</summary>
internal static class Errors
{
    /// <summary>Our error for a failure, unless it is a defect of ours.</summary>
    public static QpmtnException? Explain(Exception failure) =>
        failure switch
        {
            QpmtnException known => known,
            LimitException limit => LimitExceeded(limit),
            OutOfRangeException range => OutOfRange(range.Magnitude),
            CapacityException capacity => RefusalErrors.NotEnoughCapacity(capacity.LeftOver, Scale.None),
            _ => null,
        };

    public static InputException BadValue(Field field, int index, object? value, string fault) =>
        new(
            field.Id,
            $"{field.Owner(index)} has the {field.Noun} {Quote(value)}, which {fault}. {field.Remedy}",
            value
        );

    public static InputException MissingValue(Field field, int index) =>
        new(field.Id, $"{field.Owner(index)} has no {field.Noun}. {field.Remedy}");

    public static InputException UnknownMachine(string owner, string name, IEnumerable<string> known) =>
        new(
            ErrorId.UnknownMachine,
            $"{owner} names the machine {Quote(name)}, which is not among {Some(known)}. "
                + "Use one of those names, in the same letter case.",
            name
        );

    public static InputException ColumnNotFound(
        string where,
        string wanted,
        IEnumerable<string> columns,
        string remedy
    ) => new(ErrorId.ColumnNotFound, $"{where} has no column for {wanted}; it has {Some(columns)}. {remedy}");

    public static InputException PathNotFound(string path, string fault) =>
        new(
            ErrorId.PathNotFound,
            $"The path {Quote(path)} {fault}. "
                + "Give the path of a file; use -LiteralPath if its name holds wildcard characters.",
            path
        );

    public static InputException FileNotAccessible(string path, Exception cause) =>
        new(
            ErrorId.FileNotAccessible,
            $"The file {Quote(path)} cannot be used: {Clean(cause.Message)} "
                + "Check its folder and your permissions, and close any program that locks it.",
            path,
            cause
        );

    public static InputException WholeAndCut() =>
        Incompatible("-NoPreemption", "-Granularity", "Choose one: whole jobs, or cuts after whole units.");

    public static InputException Incompatible(string first, string second, string remedy) =>
        new(ErrorId.IncompatibleOptions, $"{first} cannot be used with {second}. {remedy}");

    public static InputException LimitExceeded(LimitException failure)
    {
        var limit = failure.Limit;
        string where = failure.Where ?? "The input";
        return new(
            ErrorId.LimitExceeded,
            $"{where} has {Figures.Count(failure.Amount)} or more {limit.What}; "
                + $"the limit is {Figures.Count(limit.Max)}. {limit.Remedy}",
            failure.Amount
        );
    }

    public static InputException OutOfRange(Magnitude magnitude)
    {
        string what = magnitude switch
        {
            Magnitude.TotalWork => "total work",
            Magnitude.TotalSpeed => "total speed",
            _ => "makespan",
        };
        return new(
            ErrorId.LimitExceeded,
            $"The {what} is outside the range of 1e-300 to 1e308 that a double can hold. "
                + "Give work and speeds in other units."
        );
    }
}
