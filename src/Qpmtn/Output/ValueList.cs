using System.Collections.ObjectModel;

namespace Qpmtn;

/// <summary>A list that Export-Csv writes as its values, where an array would be written as its type's name.</summary>
[System.Diagnostics.CodeAnalysis.SuppressMessage(
    "Naming",
    "CA1710",
    Justification = "It is a list, and users see its name."
)]
public sealed class ValueList<T> : ReadOnlyCollection<T>
{
    internal ValueList(IList<T> values)
        : base(values) { }

    public override string ToString() => string.Join(", ", this);
}
