using System.Globalization;
using System.Text;
using Qpmtn.Formats.Messages;

namespace Qpmtn.Input;

/// <summary>Lets -Encoding take the names that PowerShell's own cmdlets take, and any code page.</summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class EncodingNameAttribute : ArgumentTransformationAttribute
{
    public override object? Transform(EngineIntrinsics engineIntrinsics, object? inputData)
    {
        string name = Printable.Plain(Wrapping.Unwrap(inputData));
        try
        {
            return Wrapping.Unwrap(inputData) as Encoding ?? Named(name);
        }
        catch (Exception failure) when (failure is ArgumentException or NotSupportedException)
        {
            throw new ArgumentTransformationMetadataException(
                $"{Printable.Quote(name)} is not a known encoding. "
                    + "Give a name such as utf8, unicode or windows-1252, or a code page.",
                failure
            );
        }
    }

    private static Encoding Named(string name)
    {
        if (int.TryParse(name, NumberStyles.None, CultureInfo.InvariantCulture, out int page))
        {
            return Encoding.GetEncoding(page);
        }

        return name.ToLowerInvariant() switch
        {
            "utf8" or "utf8bom" or "utf8nobom" => Encoding.UTF8,
            "bigendianunicode" => Encoding.BigEndianUnicode,
            "utf32" => Encoding.UTF32,
            "ansi" or "default" => Encoding.GetEncoding(CultureInfo.CurrentCulture.TextInfo.ANSICodePage),
            "oem" => Encoding.GetEncoding(CultureInfo.CurrentCulture.TextInfo.OEMCodePage),
            _ => Encoding.GetEncoding(name),
        };
    }
}

/// <summary>Lets -StartTime take a DateTimeOffset, which PowerShell does not convert.</summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class InstantAttribute : ArgumentTransformationAttribute
{
    public override object? Transform(EngineIntrinsics engineIntrinsics, object? inputData) =>
        Wrapping.Unwrap(inputData) switch
        {
            DateTimeOffset instant => instant.UtcDateTime,

            // PowerShell would take a number for ticks since the year 1.
            int or long or double => throw new ArgumentTransformationMetadataException(
                $"{Printable.Quote(inputData)} is a number and not a time. "
                    + "Give one such as '22:00' or '2026-03-04 22:00'."
            ),
            _ => inputData,
        };
}
