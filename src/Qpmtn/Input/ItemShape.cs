using Qpmtn.Formats.Items;
using Qpmtn.Formats.Quantities;

namespace Qpmtn.Input;

/// <summary>What the properties of an object hold. Items mostly come in one shape, so this is found once.</summary>
internal sealed record ItemShape(List<string> Names, ItemColumns Columns)
{
    /// <summary>Whether it is a segment of an earlier plan.</summary>
    public bool IsSegment { get; init; }

    /// <summary>The column that -OffsetProperty names, and the unit in its heading.</summary>
    public (int Column, Unit? Unit)? Offset { get; init; }

    /// <summary>The columns that look as if they should count, and do not.</summary>
    public (int Column, IgnoredColumns.Rule Rule)[] Ignored { get; init; } = [];
}
