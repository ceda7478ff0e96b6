using Qpmtn.Formats.Quantities;

namespace Qpmtn.Formats.Items;

/// <summary>What some values measure, and the owner of one that shows it. Plain numbers have no measure.</summary>
internal sealed record Measure(Dimension Dimension, string Owner)
{
    /// <summary>The measure that two sets of values share. It is an error if they measure different things.</summary>
    public static Measure? Agreed(Measure? first, Measure? second)
    {
        if (first is null || second is null)
        {
            return first ?? second;
        }

        if (first.Dimension.Matter() != second.Dimension.Matter())
        {
            throw QuantityErrors.UnitMismatch(first.Owner, first.Dimension, second.Owner, second.Dimension);
        }

        return first;
    }
}
