using System.Management.Automation.Internal;

namespace Qpmtn;

/// <summary>PowerShell may hand over any value inside a PSObject.</summary>
internal static class Wrapping
{
    /// <summary>What a statement without output leaves in a property looks like an object, and is null.</summary>
    public static object? Unwrap(object? value) =>
        value switch
        {
            PSObject when ReferenceEquals(value, AutomationNull.Value) => null,
            PSObject { BaseObject: not PSCustomObject and var inner } => inner,
            _ => value,
        };
}
