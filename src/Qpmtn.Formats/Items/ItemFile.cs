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
    private readonly List<int> _lines = [];
    private readonly List<object?> _otherCells = [];
    private readonly Table _table;

    private ItemColumns? _columns;
    private Row _row;
    private bool _formatsGiveUnits;

    // Null while every row counts.
    private int[]? _kept;

    private ItemFile(Table table, ItemKind kind, Notation notation)
    {
        _table = table;
        notation = notation with { PointMarksDecimals = table.PointMarksDecimals, Warnings = Warnings };
        Items = new ItemList(kind, notation, Place);
    }

    /// <summary>Every row that was read, with any that only sum up others.</summary>
    public ItemList Items { get; }

    /// <summary>How many of the items count.</summary>
    public int Count => _kept?.Length ?? Items.Count;

    public int[] OtherColumns { get; private set; } = [];

    public List<(string Name, Moment[] Moments)> Times { get; } = [];

    public string[] Headers => _table.Headers;

    public Warnings Warnings => _table.Source.Warnings;

    public static ItemFile Read(
        Table table,
        ItemKind kind,
        (ColumnChoice Choice, RowScript? Script) name,
        (ColumnChoice Choice, RowScript? Script) value,
        Notation notation
    )
    {
        var file = new ItemFile(table, kind, notation);
        try
        {
            file.FindColumns(name.Choice, value.Choice);
            file.ReadRows(name.Script, value.Script);
            file.Finish();
            return file;
        }
        catch (InputException failure) when (table.Reword is not null)
        {
            throw table.Reword(failure);
        }
    }

    /// <summary>The index in Items of one of the items that count.</summary>
    public int IndexOf(int position) => _kept?[position] ?? position;

    /// <summary>An item's cell in the column OtherColumns[other].</summary>
    public object? OtherCell(int index, int other) => _otherCells[(index * OtherColumns.Length) + other];

    public string Describe()
    {
        string From(int? column)
        {
            if (column is { } index && _table.WrittenHeaders.Contains(Headers[index]))
            {
                return Printable.Quote(Headers[index]);
            }

            return "no heading";
        }

        string valueName = Items.Kind.ValueName.ToLowerInvariant();
        return $"Read {Figures.Count(Count, Items.Kind.Noun)}, with the name from {From(_columns?.Name)} and the "
            + $"{valueName} from {From(_columns?.Value)}.";
    }

    private void FindColumns(ColumnChoice name, ColumnChoice value)
    {
        if (Headers.Length == 0)
        {
            return;
        }

        Header[] headers = [.. Headers.Select(text => new Header(text))];
        var row = new HeaderRow(headers, $"The file {_table.Source.Name}")
        {
            Written = _table.WrittenHeaders,
            Nested = _table.NestedColumns,
        };
        _columns = ItemColumns.Find(Items.Kind, row, name, value);
        int?[] used = [_columns.Name, _columns.Value, _columns.Release?.Column, _columns.Deadline?.Column];
        OtherColumns = [.. Enumerable.Range(0, Headers.Length).Where(column => !used.Contains(column))];
    }

    private void ReadRows(RowScript? nameScript, RowScript? valueScript)
    {
        Func<object?>? Bind(RowScript? script) =>
            script is null ? null : () => script(Headers, _row.Cells, Items.Owner(Items.Count));

        Func<int, object?> cell = Cell;
        var computedName = Bind(nameScript);
        var computedValue = Bind(valueScript);
        foreach (var row in _table.Rows)
        {
            _row = row;
            _lines.Add(row.Line);
            NameUnnamedTotal(row.Cells);
            Items.Add(_columns!, cell, computedName, computedValue);
            foreach (int other in OtherColumns)
            {
                _otherCells.Add(row.Cells[other]);
            }
        }
    }

    private object? Cell(int column)
    {
        object? cell = _row.Cells[column];
        if (cell is JsonGroup && column == _columns!.Name)
        {
            throw new InputException(
                ErrorId.InvalidName,
                $"The {Place(Items.Count, "Name")}, holds an object or a list, which cannot be a name. "
                    + $"Select a value in it with a script block for {Items.Kind.NameParameter}."
            );
        }

        if (_row.MarkAt(column) is not { } mark)
        {
            return cell;
        }

        if (column == _columns!.Value)
        {
            object? value = MarkedCells.AsValue(cell, mark, Items.Kind);
            _formatsGiveUnits |= value is ValueWithUnit;
            return value;
        }

        if (column == _columns.Release?.Column || column == _columns.Deadline?.Column)
        {
            return MarkedCells.AsMoment(cell, mark);
        }

        if (column == _columns.Name && cell is string and ['=', ..] && mark.Fault is { } fault)
        {
            throw new InputException(
                ErrorId.InvalidName,
                $"The {Place(Items.Count, "Name")}, {fault.Fault}. {fault.Remedy}"
            );
        }

        return cell;
    }

    /// <summary>A total may have its label in another column than the names.</summary>
    private void NameUnnamedTotal(object?[] cells)
    {
        if (_columns!.Name is { } column && QuantityColumn.IsBlank(cells[column]))
        {
            cells[column] = Array.Find(cells, SummaryRows.IsTotal) ?? cells[column];
        }
    }

    private void Finish()
    {
        bool endsInTotal = Items.Count > 0 && _columns!.Name is null && _row.Cells.Any(SummaryRows.IsTotal);
        _kept = SummaryRows.Kept(Items, Warnings, endsInTotal);
        WarnOfLostFormat();
        if (_columns?.Release is not null)
        {
            Times.Add(("ReleaseTime", Items.Releases.Finish(Items.Count)));
        }

        if (_columns?.Deadline is not null)
        {
            Times.Add(("Deadline", Items.Deadlines.Finish(Items.Count)));
        }
    }

    /// <summary>A cell that is pasted or typed as text loses its number format, and with it its unit.</summary>
    private void WarnOfLostFormat()
    {
        if (!_formatsGiveUnits)
        {
            return;
        }

        int plain = Array.FindIndex(Items.Values, value => value is { Dimension: Dimension.Plain, Value: > 0 });
        if (plain >= 0)
        {
            Warnings.Add(
                $"{Items.Owner(plain)} has {Figures.Long(Items.Values[plain].Value)} without a unit, though other "
                    + "cells of its column show one by their number format. Give it that format, or write its unit."
            );
        }
    }

    private string Place(int index, string? role) =>
        _table.Place(
            _lines[index],
            role switch
            {
                null => null,
                "Name" => _columns!.Name,
                "ReleaseTime" => _columns!.Release?.Column,
                "Deadline" => _columns!.Deadline?.Column,
                _ => _columns!.Value,
            }
        );
}
