using Qpmtn.Formats.Tables;

namespace Qpmtn.Formats.Items;

/// <summary>How a list of jobs or machines may be laid out in a file.</summary>
internal sealed class ItemLayout(ItemKind kind, ColumnChoice value) : ILayout
{
    public string Plural => kind.Noun + "s";

    public string? ValueName => value == default ? kind.ValueName : null;

    public int Recognized(IEnumerable<string> cells) => ItemColumns.Recognized(kind, cells, value);

    /// <summary>The columns with these names, which the user gave.</summary>
    public NamedColumns Naming(string[] names) =>
        new(cells => names.Count(name => cells.Any(cell => new Header(cell).Matches(name))), value.Computed);
}
