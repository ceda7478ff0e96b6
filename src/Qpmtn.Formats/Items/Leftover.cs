using Qpmtn.Core.Numbers;
using Qpmtn.Formats.Quantities;

namespace Qpmtn.Formats.Items;

/// <summary>The range of a job that one segment covers.</summary>
/// <param name="Row">Its place in the input, from 1.</param>
/// <param name="Offset">Where the range begins.</param>
/// <param name="Work">How long it is.</param>
/// <param name="IsUndone">Whether it failed or was skipped in a run. Several runs may list it so.</param>
internal readonly record struct LeftoverPart(int Row, Quantity Offset, Quantity Work, bool IsUndone)
{
    public double Start => Offset.Value;

    public double End => Offset.Value + Work.Value;

    public bool IsWhole => Offset.IsWhole() && Work.IsWhole();
}

/// <summary>A job that was given as segments of an earlier plan. They must join into one range.</summary>
internal sealed class Leftover(string name)
{
    /// <summary>Ranges with fractions meet only as closely as their sums were rounded and their digits saved.</summary>
    private const double Slack = Tolerance.Noise;

    private readonly List<LeftoverPart> _parts = [];

    public bool IsWhole => _parts.TrueForAll(part => part.IsWhole);

    public void Add(LeftoverPart part) => _parts.Add(part);

    /// <summary>The one range that the parts make, in whatever order they came.</summary>
    public (Quantity Offset, Quantity Work) Join()
    {
        List<LeftoverPart> chain = [];
        foreach (var part in _parts.OrderBy(part => part.Start).ThenBy(part => part.Work.Value))
        {
            if (chain.Count == 0)
            {
                chain.Add(part);
            }
            else if (!Repeats(chain[^1], part))
            {
                CheckTheyMeet(chain[^1], part);
                chain.Add(part);
            }
        }

        return (chain[0].Offset, TotalWork(chain));
    }

    private static bool Repeats(LeftoverPart first, LeftoverPart second) =>
        (first.IsUndone || second.IsUndone)
        && Same(first.Start, second.Start, first, second)
        && Same(first.End, second.End, first, second);

    private static bool Same(double one, double other, LeftoverPart first, LeftoverPart second)
    {
        if (first.IsWhole && second.IsWhole)
        {
            return one == other;
        }

        return Math.Abs(one - other) <= Slack * Math.Max(one, other);
    }

    /// <summary>Rounded parts of a whole amount add up to that amount, and not to slightly less.</summary>
    private static Quantity TotalWork(List<LeftoverPart> chain)
    {
        if (chain.Count == 1)
        {
            return chain[0].Work;
        }

        var total = Sum<Rational>.Of(chain.Select(part => part.Work.Exact));
        var dimension = chain.Max(part => part.Work.Dimension);
        double rounded = Math.Round(total.ToDouble());
        if (rounded > 0 && Math.Abs(total.ToDouble() - rounded) <= Tolerance.Saved * rounded)
        {
            return new Quantity(rounded, dimension);
        }

        return new Quantity(total, dimension);
    }

    private void CheckTheyMeet(LeftoverPart first, LeftoverPart second)
    {
        if (Same(first.End, second.Start, first, second))
        {
            return;
        }

        if (first.End < second.Start)
        {
            throw OffsetErrors.Gap(name, first, second);
        }

        throw OffsetErrors.Overlap(name, first, second);
    }
}
