using Qpmtn.Formats.Messages;
using Qpmtn.Formats.Quantities;
using Qpmtn.Formats.Tables;

namespace Qpmtn.Formats.Items;

/// <summary>
/// What the user said about a name or a value: nothing, a column's name, or that a script works it out.
/// </summary>
internal readonly record struct ColumnChoice(string? Name = null, bool Computed = false);

/// <summary>Which of a file's columns, or of an object's properties, hold what.</summary>
internal sealed record ItemColumns
{
    private static readonly string[] ReleaseHeaders = ["releasetime"];
    private static readonly string[] DeadlineHeaders = ["deadline"];
    private static readonly string[] FolderHeaders = ["isdir", "isdirectory", "isfolder", "type", "kind"];
    private static readonly string[] FolderMarks = ["true", "d", "dir", "directory", "folder"];
    private static readonly FaultyValue Folder = new(
        "is a folder, which has no size of its own",
        "Leave folders out, and list the files inside them."
    );

    public int? Name { get; private init; }

    public int? Value { get; private init; }

    public Unit? Unit { get; private init; }

    /// <summary>In a listing of files, the column that marks folders.</summary>
    public int? FolderFlag { get; private init; }

    public (int Column, Unit? Unit)? Release { get; private init; }

    public (int Column, Unit? Unit)? Deadline { get; private init; }

    private int Width { get; init; }

    private int[] FolderMarkColumns { get; init; } = [];

    private Neighbours? Neighbours { get; init; }

    private string? UnitWarning { get; init; }

    public static ItemColumns Find(
        ItemKind kind,
        IEnumerable<string> headers,
        ColumnChoice name,
        ColumnChoice value,
        string where
    ) => Find(kind, new HeaderRow([.. headers.Select(text => new Header(text))], where), name, value);

    public static ItemColumns Find(ItemKind kind, HeaderRow row, ColumnChoice name, ColumnChoice value)
    {
        // A listing of files has a Name that is not unique and, on Unix, a Size beside its Length.
        bool mayListFiles = kind.IsJob && row.WithKey("work") is null;
        int? folderFlag = mayListFiles && value == default ? row.WithKey("psiscontainer") : null;
        bool listing = mayListFiles && row.WithKey("fullname") is not null;
        var columns = new ItemColumns
        {
            Width = row.Count,
            FolderFlag = folderFlag,
            Name = FindName(kind, row, name, listing),
        };

        if (listing && value == default && (folderFlag ?? row.WithKey("attributes")) is not null)
        {
            columns = columns with
            {
                Value = row.WithKey("length") ?? folderFlag ?? DefaultValueColumn(kind, row),
                Unit = Units.Bytes,
            };
        }
        else if (!value.Computed)
        {
            columns = columns.WithValue(kind, row, value.Name);
        }

        if (!kind.IsJob)
        {
            return columns;
        }

        return columns with
        {
            Release = TimeColumn(row, ReleaseHeaders),
            Deadline = TimeColumn(row, DeadlineHeaders),
        };
    }

    /// <summary>How many of these cells are headings that we know, if one of them can be the value; else 0.</summary>
    public static int Recognized(ItemKind kind, IEnumerable<string> cells, ColumnChoice value)
    {
        bool IsValue(Header header) =>
            value.Name is { } name ? header.Matches(name) : CouldBeValue(kind, header) || header.Key == "psiscontainer";

        Header[] headers = [.. cells.Select(text => new Header(text))];
        int values = headers.Count(IsValue);
        if (values == 0 && !value.Computed)
        {
            return 0;
        }

        return values + headers.Count(header => kind.NameHeaders.Contains(header.Key));
    }

    /// <summary>A row's value for a QuantityColumn, with what the rest of the row says about it.</summary>
    public object? ValueIn(Func<int, object?> cell)
    {
        object? value = cell(Value!.Value);
        if (FolderMarkColumns.Length > 0 && IsNoSize(value) && FolderMarkColumns.Select(cell).Any(MarksFolder))
        {
            return Folder;
        }

        if (QuantityColumn.IsBlank(value))
        {
            return value;
        }

        if (UnitWarning is not null)
        {
            value = new ValueWithWarning(value!, UnitWarning);
        }

        return Neighbours?.Mark(value!, cell) ?? value;
    }

    /// <summary>Whether an object was made from a rule or a row count in a tool's output.</summary>
    public bool IsDecoration(Func<int, object?> cell)
    {
        if (Value is not { } value || !Decoration.MayHold(cell(value)))
        {
            return false;
        }

        return Decoration.Is([.. Enumerable.Range(0, Width).Select(cell)], isFirst: Width > 1);
    }

    private static bool IsNoSize(object? value) => Printable.Plain(value).Trim() is "" or ['-', ..];

    private static bool MarksFolder(object? cell) => FolderMarks.Contains(Printable.Plain(cell).ToLowerInvariant());

    private static bool CouldBeValue(ItemKind kind, Header header) =>
        header.NameAmong(kind.ValueHeaders, !kind.IsJob) is not null || header.OwnUnit(!kind.IsJob) is not null;

    private static int? FindName(ItemKind kind, HeaderRow row, ColumnChoice choice, bool listing) =>
        choice switch
        {
            { Computed: true } => null,
            { Name: { } name } => row.Named(name, kind.NameParameter),
            _ when listing => row.WithKey("fullname"),
            _ => kind
                .NameHeaders.Select(row.WithKey)
                .FirstOrDefault(column => column is { } found && !row.Nested.Contains(found)),
        };

    private ItemColumns WithValue(ItemKind kind, HeaderRow row, string? chosen)
    {
        int column = chosen is null ? DefaultValueColumn(kind, row) : row.Named(chosen, kind.ValueParameter);
        var header = row[column];
        var unit = header.Unit(kind.ValueHeaders, !kind.IsJob);
        if (unit is null && chosen is null && header.HasBrackets)
        {
            throw ItemErrors.UnknownUnit(kind, row.Where, header.Text);
        }

        return this with
        {
            Value = column,
            Unit = unit,
            Neighbours = unit is null ? Neighbours.Find(kind, row, column, Name) : null,
            FolderMarkColumns = row.All(other => kind.IsJob && FolderHeaders.Contains(other.Key)),
            UnitWarning = WarningAbout(kind, header),
        };
    }

    private static string? WarningAbout(ItemKind kind, Header header)
    {
        if (kind.IsJob || header.AmbiguousUnit() is not { } unit)
        {
            return null;
        }

        return ColumnWarnings.BitsOrBytes($"The heading {Printable.Quote(header.Text)}", unit);
    }

    private static int DefaultValueColumn(ItemKind kind, HeaderRow row)
    {
        string wanted = $"the {kind.ValueHeaders[0]}";
        string remedy = $"Specify the column with {kind.ValueParameter}.";
        string? NameOf(Header header) => header.NameAmong(kind.ValueHeaders, !kind.IsJob);

        return row.Only(header => NameOf(header) == kind.ValueHeaders[0], wanted, remedy)
            ?? row.Only(header => NameOf(header) is not null, wanted, remedy)
            ?? row.Only(header => CouldBeValue(kind, header), wanted, remedy)
            ?? throw row.NotFound(wanted, remedy);
    }

    private static (int, Unit?)? TimeColumn(HeaderRow row, string[] names)
    {
        bool Fits(Header header) => header.NameAmong(names, forSpeed: false) is not null;

        if (row.Only(Fits, $"the {names[0]}", HeaderRow.RenameOne) is not { } column)
        {
            return null;
        }

        var unit = row[column].Unit(names, forSpeed: false);
        if (unit is null && row[column].HasBrackets)
        {
            throw ItemErrors.UnknownTimeUnit(row.Where, row[column].Text);
        }

        return (column, unit);
    }
}
