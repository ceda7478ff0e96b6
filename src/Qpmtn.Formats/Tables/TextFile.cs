using System.Text;
using System.Text.RegularExpressions;
using Qpmtn.Formats.Messages;

namespace Qpmtn.Formats.Tables;

/// <summary>Turns a file's bytes into text. No byte is ever replaced: what does not decode is an error.</summary>
internal static class TextFile
{
    private const int Windows1252 = 1252;
    private const int MinValidPerInvalid = 4;
    private const int BytesToDetectUtf16 = 4096;

    public static (string Text, string Encoding, string? Warning) Decode(Source source, byte[] bytes)
    {
        var marked = FromByteOrderMark(bytes);
        var encoding = marked ?? source.Encoding ?? WithoutByteOrderMark(bytes);
        string? text = TryDecode(bytes, encoding);
        string? warning = null;
        bool mayBeLegacy = text is null && marked is null && source.Encoding is null && encoding is UTF8Encoding;
        if (mayBeLegacy && !IsDamagedUtf8(bytes, CodePageOf(source)))
        {
            encoding = Encoding.GetEncoding(CodePageOf(source));
            text = TryDecode(bytes, encoding);
            warning = encoding.CodePage == Windows1252 ? CodePageWarning(source, text ?? "") : null;
        }

        // DOS ended text files with Ctrl+Z.
        text = text?.TrimStart('\uFEFF').TrimEnd('\u001A', '\0');
        if (text is null || text.IndexOf('\0') >= 0)
        {
            throw TableErrors.BadFile(
                $"The file {source.Name}",
                $"is not text in {(source.Encoding ?? marked)?.WebName ?? "one encoding"}",
                "Specify -Encoding, or save it as CSV in UTF-8."
            );
        }

        return (text, encoding.WebName, warning);
    }

    /// <summary>
    /// Western words seldom have four accented letters in a row. Cyrillic or Chinese, read in the wrong code page, has
    /// little else.
    /// </summary>
    private static string? CodePageWarning(Source source, string text)
    {
        var run = Regex.Match(text, @"[^\x00-\x7F]{4,40}");
        if (!run.Success)
        {
            return null;
        }

        return $"The file {source.Name} was read as Windows-1252, which gives the text {Printable.Quote(run.Value)}. "
            + "If that is wrong, specify -Encoding, such as windows-1251 or shift_jis, or its -Culture.";
    }

    /// <summary>The code page in which Windows saves text for a culture. Some cultures have none.</summary>
    private static int CodePageOf(Source source) =>
        source.Culture?.TextInfo.ANSICodePage is > 0 and int page ? page : Windows1252;

    private static Encoding? FromByteOrderMark(byte[] bytes) =>
        bytes switch
        {
            [0xEF, 0xBB, 0xBF, ..] => Encoding.UTF8,
            [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
            [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: true),
            [0xFF, 0xFE, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] => Encoding.BigEndianUnicode,
            _ => null,
        };

    /// <summary>Digits and delimiters have a zero byte in UTF-16, and its side gives the byte order.</summary>
    private static Encoding WithoutByteOrderMark(byte[] bytes)
    {
        int withoutPadding = Array.FindLastIndex(bytes, value => value != 0) + 2;
        int length = Math.Min(withoutPadding, Math.Min(bytes.Length, BytesToDetectUtf16));
        int Zeros(int side) => Enumerable.Range(0, length / 2).Count(pair => bytes[(2 * pair) + side] == 0);

        if (Math.Max(Zeros(0), Zeros(1)) * 8 <= length)
        {
            return Encoding.UTF8;
        }

        return Zeros(1) >= Zeros(0) ? Encoding.Unicode : Encoding.BigEndianUnicode;
    }

    /// <summary>Letters in UTF-8, beside bytes that are not UTF-8, mean a damaged or pieced-together file.</summary>
    private static bool IsDamagedUtf8(byte[] bytes, int codePage)
    {
        string lenient = Encoding.UTF8.GetString(bytes);
        if (codePage == Windows1252)
        {
            return lenient.Any(letter => letter is >= '\u00C0' and <= '\u00FF');
        }

        // In other code pages, some pairs of bytes are UTF-8 by chance.
        int invalid = lenient.Count(letter => letter == '\uFFFD');
        int valid = lenient.Count(letter => letter > '\u007F') - invalid;
        return valid > MinValidPerInvalid * invalid;
    }

    private static string? TryDecode(byte[] bytes, Encoding encoding)
    {
        var strict = (Encoding)encoding.Clone();
        strict.DecoderFallback = DecoderFallback.ExceptionFallback;
        try
        {
            return strict.GetString(bytes);
        }
        catch (DecoderFallbackException)
        {
            return null;
        }
    }
}
