namespace Qpmtn;

/// <summary>PowerShell may hand over any value inside a PSObject.</summary>
internal static class Wrapping
{
    public static object? Unwrap(object? value) =>
        value is PSObject { BaseObject: not PSCustomObject and var inner } ? inner : value;
}
