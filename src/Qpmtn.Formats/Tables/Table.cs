using System.Globalization;
using System.Text;
using Qpmtn.Core.Model;
using Qpmtn.Formats.Messages;
using Qpmtn.Formats.Quantities;

namespace Qpmtn.Formats.Tables;

/// <summary>What a kind of file looks like, so that its header can be found.</summary>
internal interface ILayout
{
    /// <summary>What the file lists, such as "jobs".</summary>
    string Plural { get; }

    /// <summary>The heading for values that have none; null if the file must have a header.</summary>
    string? ValueName { get; }

    /// <summary>How many of these cells are known headings; 0 if they cannot be the header.</summary>
    int Recognized(IEnumerable<string> cells);
}

/// <summary>A file to read, and what the user said about it. Name is its path as errors show it.</summary>
internal sealed record Source(
    string Path,
    ILayout Layout,
    char? Delimiter = null,
    Encoding? Encoding = null,
    string? Worksheet = null,
    CultureInfo? Culture = null,
    CancellationToken Stop = default
)
{
    public string Name => Printable.Quote(Path);

    public string At(int line) => $"The file {Name}, line {line},";

    /// <summary>Checks a limit, and words the place only if it is passed.</summary>
    public void Check(Limit limit, long amount, int line)
    {
        if (amount > limit.Most)
        {
            throw new LimitException(limit, amount, At(line));
        }
    }
}

/// <summary>The cells of a row, and the line of the file on which it begins.</summary>
internal readonly record struct Row(object?[] Cells, int Line)
{
    public bool IsEmpty => Array.TrueForAll(Cells, QuantityColumn.IsBlank);

    public string[] Texts => Array.ConvertAll(Cells, Printable.Plain);

    public bool IsComment => Cells is [string and ['#', ..], ..];

    public bool HasNumber => Cells.Any(QuantityText.Fits);

    /// <summary>The number of cells without the empty ones at the end.</summary>
    public int Width => Array.FindLastIndex(Cells, cell => !QuantityColumn.IsBlank(cell)) + 1;

    public Row Padded(int width)
    {
        var cells = Cells;
        Array.Resize(ref cells, width);
        return this with { Cells = cells };
    }
}

/// <summary>
/// A file as a header and rows of the same width, read as they are asked for. Format says what was detected.
/// </summary>
internal sealed record Table(Source Source, string Format, string[] Headers, IEnumerable<Row> Rows)
{
    public bool PointMarksDecimals { get; init; }

    public string? Warning { get; init; }

    /// <summary>What a row's number is called: a line, or a row of a sheet.</summary>
    public string LineName { get; init; } = "line";

    public string Place(int line, int? column = null)
    {
        string place = $"file {Source.Name}, {LineName} {line}";
        return column is { } index ? $"{place}, column {Printable.Quote(Headers[index])}" : place;
    }

    /// <summary>
    /// The same table without empty rows, and with short rows filled up. A row that is too long is an error.
    /// </summary>
    public Table Squared()
    {
        Limits.Columns.Check(Headers.Length, $"The file {Source.Name}");
        return this with { Rows = Rows.Where(row => !row.IsEmpty).Select(Square) };
    }

    private Row Square(Row row)
    {
        Source.Stop.ThrowIfCancellationRequested();
        if (row.Cells.Length > Headers.Length && row.Width > Headers.Length)
        {
            throw TableErrors.TooManyCells(
                $"The {Place(row.Line)},",
                Headers.Length,
                row.Cells.Skip(Headers.Length).First(cell => !QuantityColumn.IsBlank(cell))
            );
        }

        return row.Padded(Headers.Length);
    }
}
