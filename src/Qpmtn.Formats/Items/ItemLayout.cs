using Qpmtn.Formats.Tables;

namespace Qpmtn.Formats.Items;

/// <summary>How a list of jobs or machines may be laid out in a file.</summary>
internal sealed class ItemLayout(ItemKind kind, ColumnChoice value) : ILayout
{
    public string Plural => kind.Noun + "s";

    public string? ValueName => value == default ? kind.ValueName : null;

    public int Recognized(IEnumerable<string> cells) => ItemColumns.Recognized(kind, cells, value);
}
