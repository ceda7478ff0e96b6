namespace Qpmtn.Input;

/// <summary>What a cmdlet asks of its jobs or machines, beyond their names and values.</summary>
internal sealed record ItemOptions
{
    /// <summary>The argument of -OffsetProperty.</summary>
    public object? Offset { get; init; }

    /// <summary>The argument of -AllowedMachinesProperty.</summary>
    public object? AllowedMachines { get; init; }

    /// <summary>The argument of -SlotsProperty.</summary>
    public object? Slots { get; init; }

    /// <summary>The argument of -VersionProperty.</summary>
    public object? Version { get; init; }

    /// <summary>Whether, without that argument, a file's last write time is its version.</summary>
    public bool ReadsVersions { get; init; }

    /// <summary>The argument of -Property.</summary>
    public PropertyChoice? Properties { get; init; }

    /// <summary>Whether a machine may come without a speed.</summary>
    public bool ValuesAreOptional { get; init; }
}
