using Qpmtn.Formats.Messages;
using static Qpmtn.Formats.Messages.Printable;

namespace Qpmtn.Formats.Quantities;

/// <summary>A cell with a unit, in the column with this heading.</summary>
internal readonly record struct UnitHint(string Heading, Quantity Value);

/// <summary>
/// Finds the unit of a column of plain numbers from a neighbour that gives the same values with theirs, as
/// "1 Gbps" beside 1000000000. One row may agree by chance, so the unit must fit most of them.
/// </summary>
internal sealed class UnitInference
{
    /// <summary>Two values this far apart are not the same, however few digits they show.</summary>
    private const double MaxRatio = 2;

    private readonly List<(int Index, UnitHint Hint)> _candidates = [];

    public void Add(int index, List<UnitHint> hintColumns) =>
        _candidates.AddRange(hintColumns.Select(hint => (index, hint)));

    /// <summary>The unit of the plain values, if a neighbour shows one.</summary>
    public Unit? UnitOf(Quantity[] values, Field field, Warnings warnings)
    {
        var informative = _candidates.Where(row =>
            values[row.Index] is { Dimension: Dimension.Plain, Value: > 0 } && row.Hint.Value.Value > 0
        );
        foreach (var neighbour in informative.GroupBy(row => (row.Hint.Heading, row.Hint.Value.Dimension)))
        {
            double Miss(Unit unit) => neighbour.Sum(row => Distance(values[row.Index], unit, row.Hint.Value));

            var unit = Units.Usual(neighbour.Key.Dimension).OrderBy(Miss).First();
            var differing = neighbour.Where(row => !Agree(values[row.Index], unit, row.Hint.Value)).ToList();
            if (2 * differing.Count >= neighbour.Count())
            {
                continue;
            }

            if (differing.Count > 0)
            {
                warnings.Add(
                    $"{field.Owner(differing[0].Index)} has a {field.Noun} that differs from its "
                        + $"{Quote(neighbour.Key.Heading)}. The other rows agree, so all are read in the unit that "
                        + "this shows. If that is wrong, write the unit in the heading."
                );
            }

            return unit;
        }

        return null;
    }

    /// <summary>How far apart two values are, from 0 to 1.</summary>
    private static double Distance(Quantity plain, Unit unit, Quantity hint)
    {
        double value = plain.Value * unit.Size;
        return Math.Abs(value - hint.Value) / Math.Max(value, hint.Value);
    }

    private static bool Agree(Quantity plain, Unit unit, Quantity hint)
    {
        double difference = Math.Abs((plain.Value * unit.Size) - hint.Value);
        double lastDigit = Math.Max(hint.Step, plain.Step * unit.Size);
        return difference < Quantity.JustUnderOne * lastDigit + (1e-12 * hint.Value)
            && Distance(plain, unit, hint) < 1 / MaxRatio;
    }
}
