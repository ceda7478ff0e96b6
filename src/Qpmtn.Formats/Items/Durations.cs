using Qpmtn.Core.Model;
using Qpmtn.Formats.Quantities;

namespace Qpmtn.Formats.Items;

/// <summary>Tells a time that was given with its unit from a plain number of time units.</summary>
internal static class Durations
{
    public static bool IsOne(object? value)
    {
        try
        {
            return value switch
            {
                string text => (QuantityText.Read(text, '.') ?? QuantityText.Read(text, ','))?.Dimension
                    == Dimension.Seconds,
                _ => value is TimeSpan or Quantity { Dimension: Dimension.Seconds },
            };
        }
        catch (LimitException)
        {
            // Whoever reads the value for its own sake can say whose it is.
            return false;
        }
    }
}
