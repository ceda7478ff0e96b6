using Qpmtn.Formats.Messages;

namespace Qpmtn.Formats.Items;

/// <summary>Looks columns up by their headings. Where several fit, it is an error.</summary>
internal sealed class HeaderRow(Header[] headers, string where)
{
    public const string RenameOne = "Rename or remove one of them.";

    /// <summary>The file or the item that has these columns, as the start of a sentence.</summary>
    public string Where => where;

    public int Count => headers.Length;

    /// <summary>The headings that an error may list: without any that the reader made up.</summary>
    public IEnumerable<string> Written { get; init; } = headers.Select(header => header.Text);

    /// <summary>The columns that hold objects or lists, which cannot be names.</summary>
    public int[] Nested { get; init; } = [];

    public Header this[int column] => headers[column];

    public int? WithKey(string key) => Only(header => header.Key == key, $"the {key}", RenameOne);

    /// <summary>The column that the user named with a parameter.</summary>
    public int Named(string name, string parameter)
    {
        string wanted = Printable.Quote(name);
        string remedy = $"Specify the full heading in {parameter}, or rename a column.";
        return Only(header => header.Text.Equals(name.Trim(), StringComparison.OrdinalIgnoreCase), wanted, remedy)
            ?? Only(header => header.Matches(name), wanted, remedy)
            ?? throw NotFound(wanted, $"Specify one of these in {parameter}.");
    }

    public int[] All(Func<Header, bool> fits) =>
        [.. Enumerable.Range(0, headers.Length).Where(column => fits(headers[column]))];

    public int? Only(Func<Header, bool> fits, string wanted, string remedy) =>
        All(fits) switch
        {
            [] => null,
            [var only] => only,
            var several => throw ItemErrors.AmbiguousColumn(
                where,
                wanted,
                several.Select(column => headers[column].Text),
                remedy
            ),
        };

    public InputException NotFound(string wanted, string remedy) =>
        Errors.ColumnNotFound(where, wanted, Written, remedy);
}
