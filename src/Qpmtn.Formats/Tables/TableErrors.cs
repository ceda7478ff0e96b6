using Qpmtn.Formats.Messages;
using static Qpmtn.Formats.Messages.Printable;

namespace Qpmtn.Formats.Tables;

/// <summary>What can be wrong with the layout of a file.</summary>
internal static class TableErrors
{
    public static InputException AmbiguousList(string where, string text) =>
        new(
            ErrorId.AmbiguousNumber,
            $"{where} holds only {Quote(text)}, which may be one number or a list. "
                + "Specify -Delimiter ',' for a list, or -Culture for one number.",
            text
        );

    public static InputException WorksheetNotFound(string where, string name, IEnumerable<string> sheets) =>
        new(
            ErrorId.WorksheetNotFound,
            $"{where} has no sheet {Quote(name)}; it has {Some(sheets)}. Specify one of these in -WorksheetName.",
            name
        );

    public static InputException AmbiguousWorksheet(string where, string wanted, IEnumerable<string> sheets) =>
        new(
            ErrorId.AmbiguousWorksheet,
            $"{where} has more than one sheet that could hold the {wanted}: {Some(sheets)}. "
                + "Specify the sheet with -WorksheetName."
        );

    public static InputException BadQuote(string where, Exception cause) =>
        new(
            ErrorId.InvalidRow,
            $"{where} has a quote that is never closed, or text after a closing quote. "
                + "Put quotes around the whole cell, and double any inside it.",
            null,
            cause
        );

    public static InputException TooManyCells(string where, int headers, object? cell) =>
        new(
            ErrorId.InvalidRow,
            $"{where} has more cells than the {headers} of the header; the first extra one is {Quote(cell)}. "
                + "Put quotes around values that hold the delimiter, or specify -Delimiter.",
            cell
        );

    public static InputException NotAligned(string where, string row, string header) =>
        new(
            ErrorId.InvalidRow,
            $"{where} has {Quote(row)}, which does not have one word for each word of the header {Quote(header)}, "
                + "and the file's columns do not line up. Put quotes around headings and values that contain spaces, "
                + "write \"\" for an empty value, or save the table as CSV.",
            row
        );

    public static InputException BadFile(string where, string fault, string remedy, Exception? cause = null) =>
        new(ErrorId.InvalidFile, $"{where} {fault}. {remedy}", null, cause);
}
