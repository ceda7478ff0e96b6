namespace Qpmtn.Input;

/// <summary>What a cmdlet asks of its jobs or machines, beyond their names and values.</summary>
internal sealed record ItemOptions
{
    /// <summary>The argument of -OffsetProperty.</summary>
    public object? Offset { get; init; }

    /// <summary>The argument of -Property.</summary>
    public PropertyChoice? Properties { get; init; }

    /// <summary>Whether a machine may come without a speed.</summary>
    public bool ValuesAreOptional { get; init; }
}
