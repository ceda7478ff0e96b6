using System.Collections;
using System.Globalization;
using Qpmtn.Formats.Messages;

namespace Qpmtn.Input;

/// <summary>JSON and CSV save a TimeSpan as its properties, and do not make a TimeSpan of those again.</summary>
internal static class SavedValues
{
    /// <summary>A value without its wrapper, and a saved TimeSpan as a TimeSpan.</summary>
    public static object? Restore(object? value)
    {
        value = Wrapping.Unwrap(value);
        if (Member(value, "TotalMilliseconds") is null)
        {
            return value;
        }

        string ticks = Printable.Plain(Member(value, "Ticks"));
        if (long.TryParse(ticks, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out long count))
        {
            return TimeSpan.FromTicks(count);
        }

        return value;
    }

    private static object? Member(object? value, string name) =>
        value switch
        {
            PSObject record => (record.Properties[name] as PSNoteProperty)?.Value,
            Hashtable table => table[name],
            _ => null,
        };
}
