using Qpmtn.Formats.Messages;

namespace Qpmtn.Formats.Quantities;

/// <summary>A value whose unit stands beside it: in a column of units, or in a cell's number format.</summary>
internal sealed record ValueWithUnit(object Value, Unit Unit);

/// <summary>A plain number, and the neighbouring cells that may give the same value with its unit.</summary>
internal sealed record ValueWithHints(object Value, List<UnitHint> Hints);

/// <summary>A value that is read as it stands, with a warning.</summary>
internal sealed record ValueWithWarning(object Value, string Warning);

/// <summary>Stands for a value that is known to be unusable. The fault's text follows its owner's name.</summary>
internal sealed record FaultyValue(string Fault, string Remedy)
{
    public InputException ToError(Field field, int index) => new(field.Id, $"{field.Owner(index)} {Fault}. {Remedy}");
}
