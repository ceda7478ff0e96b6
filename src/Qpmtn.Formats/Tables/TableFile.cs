using Qpmtn.Core.Model;
using Qpmtn.Formats.Messages;

namespace Qpmtn.Formats.Tables;

/// <summary>Opens a file as a table. The format is detected from the content, not the extension.</summary>
internal static class TableFile
{
    private const int BlockBytes = 1 << 16;
    private const int CharsToDetectFormat = 200;

    /// <summary>Reads the file whole, and lets others keep it open for writing, as Excel does.</summary>
    public static byte[] ReadBytes(string path)
    {
        try
        {
            using var file = new FileStream(
                path,
                FileMode.Open,
                FileAccess.Read,
                FileShare.ReadWrite | FileShare.Delete
            );
            return ReadToEnd(file, $"The file {Printable.Quote(path)}");
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw Errors.FileNotAccessible(path, failure);
        }
    }

    /// <summary>
    /// Gives the table in a file. <paramref name="readXml"/> is for CLIXML, which only PowerShell can read.
    /// </summary>
    public static Table Open(Source source, byte[] bytes, Func<string, Table>? readXml = null)
    {
        if (bytes is [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..])
        {
            return Workbook.Read(source, bytes);
        }

        if (source.Worksheet is not null)
        {
            throw TableErrors.BadFile($"The file {source.Name}", "is not a workbook", "Omit -WorksheetName.");
        }

        var (text, encoding, warning) = TextFile.Decode(source, bytes);
        var table = ReadText(source, text, readXml);
        return table with { Format = $"{table.Format}, {encoding}", Warning = warning };
    }

    private static Table ReadText(Source source, string text, Func<string, Table>? readXml)
    {
        string start = text.Substring(0, Math.Min(text.Length, CharsToDetectFormat)).TrimStart();
        if (XmlFile.Is(start, text))
        {
            return XmlFile.IsClixml(start) && readXml is not null ? readXml(text) : throw XmlFile.Refusal(source, text);
        }

        if (source.Delimiter is null && JsonTable.Begins(start, source.Path))
        {
            return JsonTable.Read(source, text);
        }

        return DelimitedTable.Read(source, text);
    }

    /// <summary>A pipe has no length, and a file may grow, so the limit is checked while reading too.</summary>
    private static byte[] ReadToEnd(FileStream file, string where)
    {
        long length = file.CanSeek ? file.Length : 0;
        Limits.FileBytes.Check(length, where);
        using var bytes = new MemoryStream((int)length);
        byte[] block = new byte[BlockBytes];
        int count;
        while ((count = file.Read(block, 0, block.Length)) > 0)
        {
            Limits.FileBytes.Check(bytes.Length + count, where);
            bytes.Write(block, 0, count);
        }

        return bytes.Length == bytes.Capacity ? bytes.GetBuffer() : bytes.ToArray();
    }
}
