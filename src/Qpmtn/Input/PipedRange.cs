using System.Globalization;
using Qpmtn.Formats.Copying;

namespace Qpmtn.Input;

/// <summary>Reads a call or a segment, live or saved, as a range of bytes.</summary>
internal sealed class PipedRange(PSObject item)
{
    /// <summary>The type name of a call that starts where the job's finished work ends.</summary>
    public const string ContinuationTypeName = "Qpmtn.Continuation";

    /// <summary>Up to here a double holds every whole number.</summary>
    private const double MaxBytes = 1L << 53;

    private readonly Fields _fields = new(item);

    public string Job => Fields.Text(Required("Job"));

    public long Offset => ToBytes("Offset", Required("Offset"));

    public long Work => ToBytes("Work", Required("Work"));

    /// <summary>Where the job of a call ends. A segment does not say.</summary>
    public long? EndOfJob =>
        _fields["Remaining"] is { } remaining ? Offset + Work + ToBytes("Remaining", remaining) : null;

    public bool IsLastSegment =>
        _fields["PartCount"] is { } count && Fields.Text(count) == Fields.Text(_fields["Part"]);

    public bool IsContinuation => item.TypeNames.Contains(ContinuationTypeName);

    /// <summary>A fraction is refused, since rounded ranges would leave gaps.</summary>
    public static long ToBytes(string name, object value)
    {
        // PowerShell would read the "1,5" of another culture as 15.
        bool isNumber = double.TryParse(
            Fields.Text(value),
            NumberStyles.Float,
            CultureInfo.InvariantCulture,
            out double number
        );
        return isNumber && number is >= 0 and <= MaxBytes && number == Math.Floor(number)
            ? (long)number
            : throw CopyErrors.NotBytes(name, value);
    }

    private object Required(string name) => _fields[name] ?? throw CopyErrors.NotARange(name);
}
