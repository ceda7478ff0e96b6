using Qpmtn.Formats.Quantities;

namespace Qpmtn;

/// <summary>A job read from a file that has no other columns.</summary>
public sealed class Job
{
    internal Job(string name, Quantity work)
    {
        Name = name;
        Quantity = work;
    }

    public string Name { get; set; }

    public double Work
    {
        get => Quantity.Value;
        set => Quantity = new Quantity(value, Quantity.Dimension);
    }

    internal Quantity Quantity { get; private set; }

    public override string ToString() => Name;
}

/// <summary>A machine read from a file that has no other columns.</summary>
public sealed class Machine
{
    internal Machine(string name, Quantity speed)
    {
        Name = name;
        Quantity = speed;
    }

    public string Name { get; set; }

    public double Speed
    {
        get => Quantity.Value;
        set => Quantity = new Quantity(value, Quantity.Dimension);
    }

    internal Quantity Quantity { get; private set; }

    public override string ToString() => Name;
}

/// <summary>
/// A property that shows a plain double, and keeps its unit and exact value for the cmdlet that reads it next.
/// </summary>
internal sealed class QuantityProperty(string name, Quantity read) : PSNoteProperty(name, read.Value)
{
    /// <summary>The quantity that was read, or whatever the user has set since, in the same unit.</summary>
    public object? Current =>
        Wrapping.Unwrap(Value) switch
        {
            double same when same == read.Value => read,
            double or int or long when read.Dimension != Dimension.Plain => new Quantity(
                LanguagePrimitives.ConvertTo<double>(Value),
                read.Dimension
            ),
            var other => other,
        };

    public override PSMemberInfo Copy() => new QuantityProperty(Name, read) { Value = Value };
}
