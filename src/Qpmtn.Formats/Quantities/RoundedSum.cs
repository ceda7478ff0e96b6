namespace Qpmtn.Formats.Quantities;

/// <summary>A sum of values that may each have been rounded, and the sum of what their last digits are worth.</summary>
internal readonly record struct RoundedSum(double Value, double Steps, int Count)
{
    /// <summary>What is allowed where the digits give no precision.</summary>
    private const double Tolerance = 1e-3;

    public static RoundedSum Of(IEnumerable<Quantity> values) =>
        values.Aggregate(default(RoundedSum), (sum, value) => sum.Plus(value));

    public RoundedSum Plus(Quantity value) => new(Value + value.Value, Steps + Rounding(value), Count + 1);

    /// <summary>
    /// Whether a total is this sum as far as the digits show, if all were rounded to the nearest, up or down.
    /// </summary>
    public bool Fits(Quantity total)
    {
        double difference = Math.Abs(total.Value - Value);
        double rounding = Math.Max(Rounding(total), Steps);
        return difference <= Tolerance * Value || difference < Quantity.JustUnderOne * rounding;
    }

    /// <summary>A whole number of the base unit is taken as exact.</summary>
    private static double Rounding(Quantity value) => value.Step == 1 ? 0 : value.Step;
}
