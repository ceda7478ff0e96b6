using Qpmtn.Core.Numbers;
using Qpmtn.Core.Placement;

namespace Qpmtn.Core.Solvers.WholeUnits;

/// <summary>The largest amount of which every load is a multiple, such as 1 for bytes or 0.05 for prices.</summary>
internal static class LoadDivisor
{
    private const int MaxDecimals = 6;

    /// <summary>With more digits than this, a value is a multiple of anything to within rounding.</summary>
    private const double LargestMultiple = 1e12;

    /// <summary>Zero if there is none.</summary>
    public static double Of(Packing packing)
    {
        double scale = 1;
        for (int decimals = 0; decimals <= MaxDecimals; decimals++)
        {
            if (CommonDivisor(packing.Work.Concat(packing.Overhead), scale) is { } divisor)
            {
                return divisor / scale;
            }

            scale *= 10;
        }

        return 0;
    }

    private static long? CommonDivisor(IEnumerable<double> values, double scale)
    {
        long divisor = 0;
        foreach (double value in values)
        {
            double whole = Math.Round(value * scale);
            if (whole > LargestMultiple || Math.Abs((value * scale) - whole) > whole * Tolerance.Saved)
            {
                return null;
            }

            long other = (long)whole;
            while (other != 0)
            {
                (divisor, other) = (other, divisor % other);
            }
        }

        return divisor;
    }
}
