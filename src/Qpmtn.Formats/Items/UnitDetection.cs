using Qpmtn.Core.Model;
using Qpmtn.Formats.Quantities;

namespace Qpmtn.Formats.Items;

/// <summary>Detects whether a value was given with a unit, before it is read for its own sake.</summary>
internal static class UnitDetection
{
    public static bool IsDuration(object? value) => DimensionOf(value) == Dimension.Seconds;

    /// <summary>Plain for a plain number, and for what is no quantity at all.</summary>
    public static Dimension DimensionOf(object? value)
    {
        try
        {
            var quantity = value switch
            {
                null => null,
                string text => QuantityText.Read(text, '.') ?? QuantityText.Read(text, ','),
                _ => QuantityColumn.OfValue(value),
            };
            return quantity?.Dimension ?? Dimension.Plain;
        }
        catch (LimitException)
        {
            // Whoever reads the value can say whose it is.
            return Dimension.Plain;
        }
    }
}
