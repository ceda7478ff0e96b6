using Qpmtn.Formats.Quantities;

namespace Qpmtn.Formats.Items;

/// <summary>Amounts of things that cannot be cut, such as bytes and rows.</summary>
internal static class WholeAmounts
{
    /// <summary>Up to here, a double holds every whole number.</summary>
    public const double Largest = 1L << 53;

    public static bool IsWhole(this Quantity amount) => IsWhole(amount.Value);

    public static bool IsWhole(double amount) => amount == Math.Floor(amount);
}
