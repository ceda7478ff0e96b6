using Qpmtn.Formats.Messages;
using Qpmtn.Formats.Quantities;

namespace Qpmtn.Formats.Items;

/// <summary>What the user said about a name or a value: nothing, a column's name, or that a script works it out.</summary>
internal readonly record struct ColumnChoice(string? Name = null, bool Computed = false);

/// <summary>Which of a file's columns, or of an object's properties, hold what.</summary>
internal sealed class ItemColumns
{
    private static readonly string[] ReleaseHeaders = ["releasetime"];
    private static readonly string[] DeadlineHeaders = ["deadline"];

    private readonly Header[] _headers;
    private readonly ItemKind _kind;
    private readonly string _where;

    public static ItemColumns Find(
        ItemKind kind,
        IEnumerable<string> headers,
        ColumnChoice name,
        ColumnChoice value,
        string where
    ) => new(kind, headers, name, value, where);

    private ItemColumns(ItemKind kind, IEnumerable<string> headers, ColumnChoice name, ColumnChoice value, string where)
    {
        (_kind, _headers, _where) = (kind, [.. headers.Select(text => new Header(text))], where);

        // A listing of files has a Name that is not unique and, on Unix, a Size beside its Length.
        FolderFlag = kind.IsJob && value == default && Find("work") is null ? Find("psiscontainer") : null;
        bool listing = kind.IsJob && Find("work") is null && Find("fullname") is not null;
        Name =
            name.Computed ? null
            : name.Name is not null ? Named(name.Name, kind.NameParameter)
            : listing ? Find("fullname")
            : kind.NameHeaders.Select(Find).FirstOrDefault(column => column is not null);
        bool files = listing && value == default && (FolderFlag ?? Find("attributes")) is not null;
        Value =
            value.Computed ? null
            : value.Name is not null ? Named(value.Name, kind.ValueParameter)
            : files && (Find("length") ?? FolderFlag) is { } length ? length
            : Usual();
        Unit =
            files ? Units.Bytes
            : Value is { } column ? _headers[column].Unit(kind.ValueHeaders, !kind.IsJob)
            : null;
        if (Unit is null && value == default && _headers[Value!.Value].HasBrackets)
        {
            throw ItemErrors.UnknownUnit(kind, where, _headers[Value.Value].Text);
        }

        (Release, Deadline) = kind.IsJob ? (Timed(ReleaseHeaders), Timed(DeadlineHeaders)) : (null, null);
    }

    public int? Name { get; }

    public int? Value { get; }

    public Unit? Unit { get; }

    /// <summary>In a listing of files, the column that marks folders.</summary>
    public int? FolderFlag { get; }

    public (int Column, Unit? Unit)? Release { get; }

    public (int Column, Unit? Unit)? Deadline { get; }

    /// <summary>How many of these cells are headings that we know, if one of them can be the value; else 0.</summary>
    public static int Recognized(ItemKind kind, IEnumerable<string> cells, ColumnChoice value)
    {
        Header[] headers = [.. cells.Select(text => new Header(text))];
        int values = headers.Count(header =>
            value.Name is { } name ? Matches(header, name) : CouldBeValue(kind, header) || header.Key == "psiscontainer"
        );
        return values == 0 && !value.Computed
            ? 0
            : values + headers.Count(header => kind.NameHeaders.Contains(header.Key));
    }

    private static bool CouldBeValue(ItemKind kind, Header header) =>
        (header.NameAmong(kind.ValueHeaders, !kind.IsJob) ?? (object?)header.OwnUnit(!kind.IsJob)) is not null;

    private static bool Matches(Header header, string name) =>
        Header.KeyOf(name) is var key && (header.Key == key || Header.KeyOf(header.Text) == key);

    private int[] All(Func<Header, bool> test) =>
        [.. Enumerable.Range(0, _headers.Length).Where(column => test(_headers[column]))];

    private int? Find(string key) =>
        Only(All(header => header.Key == key), $"the {key}", "Rename or remove one of them.");

    private int? Only(int[] columns, string wanted, string cure) =>
        columns.Length switch
        {
            0 => null,
            1 => columns[0],
            _ => throw ItemErrors.AmbiguousColumn(
                _where,
                wanted,
                columns.Select(column => _headers[column].Text),
                cure
            ),
        };

    private int Named(string name, string parameter)
    {
        int[] exact = All(header => header.Text.Equals(name.Trim(), StringComparison.OrdinalIgnoreCase));
        return Only(
            exact.Length > 0 ? exact : All(header => Matches(header, name)),
            Printable.Quote(name),
            $"Give {parameter} the full heading, or rename one."
        )
            ?? throw Errors.ColumnNotFound(
                _where,
                Printable.Quote(name),
                _headers.Select(header => header.Text),
                $"Give {parameter} one of these."
            );
    }

    private int Usual()
    {
        string wanted = $"the {_kind.ValueHeaders[0]}",
            cure = $"Name the right one with {_kind.ValueParameter}.";
        return Only(
            All(header => header.NameAmong(_kind.ValueHeaders, !_kind.IsJob) == _kind.ValueHeaders[0]),
            wanted,
            cure
        )
            ?? Only(All(header => header.NameAmong(_kind.ValueHeaders, !_kind.IsJob) is not null), wanted, cure)
            ?? Only(All(header => CouldBeValue(_kind, header)), wanted, cure)
            ?? throw Errors.ColumnNotFound(_where, wanted, _headers.Select(header => header.Text), cure);
    }

    private (int, Unit?)? Timed(string[] names)
    {
        if (
            Only(
                All(header => header.NameAmong(names, false) is not null),
                $"the {names[0]}",
                "Rename or remove one of them."
            )
            is not { } column
        )
        {
            return null;
        }

        var unit = _headers[column].Unit(names, false);
        return unit is null && _headers[column].HasBrackets
            ? throw ItemErrors.UnknownTimeUnit(_where, _headers[column].Text)
            : (column, unit);
    }
}
