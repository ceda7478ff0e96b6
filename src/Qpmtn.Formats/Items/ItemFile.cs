using Qpmtn.Formats.Messages;
using Qpmtn.Formats.Quantities;
using Qpmtn.Formats.Tables;
using Qpmtn.Formats.Time;

namespace Qpmtn.Formats.Items;

/// <summary>Works a name or a value out from a row, in place of a column.</summary>
internal delegate object? RowScript(string[] headers, object?[] cells, string owner);

/// <summary>The jobs or machines in one file, with the columns that we have no use for.</summary>
internal sealed class ItemFile
{
    // A sheet shows its rows rounded, so their sum may differ a little from the total that it shows.
    private const double TotalTolerance = 1e-3;
    private const int LongestTotalName = 20;

    private static readonly string[] TotalNames =
    [
        "total",
        "totals",
        "grandtotal",
        "sum",
        "summe",
        "gesamt",
        "totaal",
        "totale",
    ];

    private readonly List<int> _lines = [];
    private readonly List<object?> _otherCells = [];
    private readonly Table _table;

    public ItemFile(
        Table table,
        ItemKind kind,
        (ColumnChoice Choice, RowScript? Script) name,
        (ColumnChoice Choice, RowScript? Script) value,
        Notation notation
    )
        : this(table, kind, notation) => ReadRows(name, value);

    private ItemFile(Table table, ItemKind kind, Notation notation)
    {
        _table = table;
        Items = new ItemList(kind, notation with { PointMarksDecimals = table.PointMarksDecimals }, Place);
    }

    public ItemList Items { get; }

    /// <summary>How many of the items count: all but a closing total.</summary>
    public int Count { get; private set; }

    private ItemColumns? Columns { get; set; }

    public int[] OtherColumns { get; private set; } = [];

    public List<(string Name, Moment[] Moments)> Times { get; } = [];

    public string[] Headers => _table.Headers;

    public string? Warning { get; private set; }

    public static ItemFile Read(
        Table table,
        ItemKind kind,
        (ColumnChoice Choice, RowScript? Script) name,
        (ColumnChoice Choice, RowScript? Script) value,
        Notation notation
    )
    {
        var file = new ItemFile(table, kind, notation);
        file.ReadRows(name, value);
        return file;
    }

    /// <summary>An item's cell in the column OtherColumns[other].</summary>
    public object? OtherCell(int index, int other) => _otherCells[(index * OtherColumns.Length) + other];

    public string Describe()
    {
        string From(int? column) => column is { } index ? Printable.Quote(Headers[index]) : "no column";
        return $"Read {Figures.Count(Count, Items.Kind.Noun)}, with the name from {From(Columns?.Name)} and the "
            + $"{Items.Kind.ValueName.ToLowerInvariant()} from {From(Columns?.Value)}.";
    }

    private static bool IsTotal(object? cell) =>
        cell is string { Length: < LongestTotalName } text && TotalNames.Contains(Header.KeyOf(text).TrimEnd(':'));

    private void ReadRows((ColumnChoice Choice, RowScript? Script) name, (ColumnChoice Choice, RowScript? Script) value)
    {
        if (Headers.Length == 0)
        {
            return;
        }

        Columns = ItemColumns.Find(Items.Kind, Headers, name.Choice, value.Choice, $"The file {_table.Source.Name}");
        int?[] used = [Columns.Name, Columns.Value, Columns.Release?.Column, Columns.Deadline?.Column];
        OtherColumns = [.. Enumerable.Range(0, Headers.Length).Where(column => !used.Contains(column))];

        object?[] cells = [];
        Func<object?>? Bind(RowScript? script) =>
            script is null ? null : () => script(Headers, cells, Items.Owner(Items.Count));
        Func<int, object?> cell = column => cells[column];
        var computedName = Bind(name.Script);
        var computedValue = Bind(value.Script);
        foreach (var row in _table.Rows)
        {
            cells = row.Cells;
            _lines.Add(row.Line);
            NameUnnamedTotal(cells);
            Items.Add(Columns, cell, computedName, computedValue);
            foreach (int other in OtherColumns)
            {
                _otherCells.Add(cells[other]);
            }
        }

        Count = Items.Values.Length;
        if (Columns.Release is not null)
        {
            Times.Add(("ReleaseTime", Items.Releases.Finish(Count)));
        }

        if (Columns.Deadline is not null)
        {
            Times.Add(("Deadline", Items.Deadlines.Finish(Count)));
        }

        if (Count > 1 && (Columns.Name is null ? cells.Any(IsTotal) : IsTotal(Items.GivenName(Count - 1))))
        {
            CheckTotal();
        }
    }

    /// <summary>A total may have its label in another column than the names.</summary>
    private void NameUnnamedTotal(object?[] cells)
    {
        if (Columns!.Name is { } column && QuantityColumn.IsBlank(cells[column]))
        {
            cells[column] = Array.Find(cells, IsTotal) ?? cells[column];
        }
    }

    private void CheckTotal()
    {
        string owner = Items.Owner(Count - 1);
        double total = Items.Values[Count - 1].Value;
        double sum = Items.Values.Take(Count - 1).Sum(value => value.Value);
        if (Math.Abs(total - sum) <= TotalTolerance * sum)
        {
            Warning = $"{owner} is the total of the rows above it, and is left out.";
            Count--;
            return;
        }

        Warning =
            $"{owner} looks like a total, but {Figures.Long(total)} is not the sum {Figures.Long(sum)} of the "
            + $"rows above it, so it is kept. Remove the row if it is no {Items.Kind.Noun}.";
    }

    private string Place(int index, string? role) =>
        _table.Place(
            _lines[index],
            role switch
            {
                null => null,
                "Name" => Columns!.Name,
                "ReleaseTime" => Columns!.Release?.Column,
                "Deadline" => Columns!.Deadline?.Column,
                _ => Columns!.Value,
            }
        );
}
