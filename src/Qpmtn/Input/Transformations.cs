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
            "bigendianutf32" => new UTF32Encoding(bigEndian: true, byteOrderMark: true),
            "unicode" or "string" or "unknown" => Encoding.Unicode,
            "utf32" => Encoding.UTF32,
            "utf7" => Encoding.UTF7,
            "ansi" => Encoding.GetEncoding(CultureInfo.CurrentCulture.TextInfo.ANSICodePage),
            "oem" when Path.DirectorySeparatorChar == '\\' => Encoding.GetEncoding(
                CultureInfo.CurrentCulture.TextInfo.OEMCodePage
            ),

            // UTF-8 in PowerShell 7, and the system's code page in Windows PowerShell.
            "default" or "oem" => Encoding.Default,
            _ => Encoding.GetEncoding(name),
        };
    }
}
