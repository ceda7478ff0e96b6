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

/// <param name="CountIn">How many of the columns that the user named are among some cells.</param>
/// <param name="ValueIsComputed">If so, rows may be all text, and one with a usual heading may well be data.</param>
internal sealed record NamedColumns(Func<string[], int> CountIn, bool ValueIsComputed)
{
    public static NamedColumns None { get; } = new(_ => 0, ValueIsComputed: false);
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

    /// <summary>What was doubtful, or was left out, in the rows that have been read.</summary>
    public Warnings Warnings { get; init; } = new();

    /// <summary>The columns that the user named, in parameters or in script blocks.</summary>
    public NamedColumns Named { get; init; } = NamedColumns.None;

    /// <summary>How strongly a row's cells suggest that it is the header; 0 if not at all.</summary>
    public int HeaderScore(Row row)
    {
        const int WeightOfNamed = 2;
        string[] texts = row.Texts;
        int usual = Named.ValueIsComputed ? 0 : Layout.Recognized(texts);
        return usual + (WeightOfNamed * Named.CountIn(texts));
    }

    public string At(int line) => $"The file {Name}, line {line},";

    /// <summary>Checks a limit, and formats the place only if it is exceeded.</summary>
    public void Check(Limit limit, long amount, int line)
    {
        if (amount > limit.Max)
        {
            throw new LimitException(limit, amount, At(line));
        }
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

    /// <summary>The headings that the reader made up for values that have none. No message names them.</summary>
    public string[] ImpliedHeaders { get; init; } = [];

    public IEnumerable<string> WrittenHeaders => Headers.Where(header => !ImpliedHeaders.Contains(header));

    /// <summary>The columns that hold only objects and lists, as JSON may have them.</summary>
    public int[] NestedColumns { get; init; } = [];

    /// <summary>Rewords an error about the rows, where the kind of file suggests better advice.</summary>
    public Func<InputException, InputException>? Reword { get; init; }

    public string Place(int line, int? column = null)
    {
        string place = $"file {Source.Name}, {LineName} {line}";
        if (column is not { } index || ImpliedHeaders.Contains(Headers[index]))
        {
            return place;
        }

        return $"{place}, column {Printable.Quote(Headers[index])}";
    }

    /// <summary>
    /// The same table without empty rows, rules and row counts, and with short rows filled up. A row that is too long
    /// is an error.
    /// </summary>
    public Table Normalized()
    {
        Limits.Columns.Check(Headers.Length, $"The file {Source.Name}");
        return this with { Rows = NormalizedRows() };
    }

    private IEnumerable<Row> NormalizedRows()
    {
        int count = 0;
        int sinceStated = 0;
        foreach (var row in Rows.Where(row => !row.IsEmpty))
        {
            if (!Decoration.Is(row.Cells, isFirst: count == 0))
            {
                count++;
                sinceStated++;
                yield return Square(row);
            }
            else if (Decoration.StatedCount(row) is { } stated)
            {
                CheckStatedCount(row, stated, sinceStated);
                sinceStated = 0;
            }
        }
    }

    private void CheckStatedCount(Row row, int stated, int count)
    {
        // A count that follows no rows is that of another statement.
        if (count > 0 && stated != count)
        {
            Source.Warnings.Add(
                $"The {Place(row.Line)}, counts {Figures.Count(stated, "row")}, but has "
                    + $"{Figures.Count(count)} above it. Check that the file is complete."
            );
        }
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
