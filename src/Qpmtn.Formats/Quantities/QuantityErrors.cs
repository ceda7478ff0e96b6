using Qpmtn.Formats.Messages;
using static Qpmtn.Formats.Messages.Printable;

namespace Qpmtn.Formats.Quantities;

/// <summary>What can be wrong with numbers and their units.</summary>
internal static class QuantityErrors
{
    public static InputException AmbiguousNumber(Field field, int index, string text) =>
        new(
            ErrorId.AmbiguousNumber,
            $"{field.Owner(index)} has the {field.Noun} {Quote(text)}, where the separator may mark decimals "
                + "or thousands, and no other value settles it. "
                + "Give -Culture: en-US for a decimal point, de-DE for a decimal comma.",
            text
        );

    public static InputException UnitMismatch(string first, Dimension firstKind, string second, Dimension secondKind) =>
        new(
            ErrorId.UnitMismatch,
            $"{first} is in {Units.Describe(firstKind)}, but {Lower(second)} is in "
                + $"{Units.Describe(secondKind)}. Give sizes with speeds such as '110MB/s', counts with speeds such "
                + "as '500/h', and durations with plain speeds such as 1.5."
        );
}
