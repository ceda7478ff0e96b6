using System.IO.Compression;
using System.Text;
using Qpmtn.Core.Model;

namespace Qpmtn.Formats.Tables;

/// <summary>
/// Prepares an .xlsx archive for the workbook library. It unpacks and counts, since the sizes that an
/// archive states may be false. And it turns error cells into text: the library reads #N/A as an
/// empty cell, which in a Deadline column would pass for "none".
/// </summary>
internal static class WorkbookArchive
{
    private const string ErrorCell = " t=\"e\"";
    private const string TextCell = " t=\"str\"";

    // Each byte is one character, so a part's own encoding passes through untouched.
    private static readonly Encoding Bytewise = Encoding.GetEncoding("iso-8859-1");

    public static Stream Checked(Source source, byte[] bytes)
    {
        using var archive = new ZipArchive(new MemoryStream(bytes));
        string where = $"The file {source.Name}";
        Limits.WorkbookBytes.Check(archive.Entries.Sum(entry => Math.Min(entry.Length, int.MaxValue)), where);
        long total = 0;
        bool hasErrors = false;
        foreach (string block in archive.Entries.SelectMany(Blocks))
        {
            source.Stop.ThrowIfCancellationRequested();
            total += block.Length;
            Limits.WorkbookBytes.Check(total, where);
            hasErrors |= block.Contains(ErrorCell);
        }

        return hasErrors ? WithErrorsAsText(source, archive) : new MemoryStream(bytes);
    }

    private static MemoryStream WithErrorsAsText(Source source, ZipArchive archive)
    {
        var copy = new MemoryStream();
        using (var target = new ZipArchive(copy, ZipArchiveMode.Create, leaveOpen: true))
        {
            foreach (var entry in archive.Entries)
            {
                using var writer = new StreamWriter(
                    target.CreateEntry(entry.FullName, CompressionLevel.Fastest).Open(),
                    Bytewise
                );
                foreach (string block in Blocks(entry))
                {
                    source.Stop.ThrowIfCancellationRequested();
                    writer.Write(entry.FullName.Contains("/worksheets/") ? block.Replace(ErrorCell, TextCell) : block);
                }
            }
        }

        copy.Position = 0;
        return copy;
    }

    /// <summary>A part in blocks that run on to the end of a tag, so that none splits an attribute.</summary>
    private static IEnumerable<string> Blocks(ZipArchiveEntry entry)
    {
        using var reader = new StreamReader(entry.Open(), Bytewise, detectEncodingFromByteOrderMarks: false);
        char[] buffer = new char[1 << 15];
        int count;
        while ((count = reader.ReadBlock(buffer, 0, buffer.Length / 2)) > 0)
        {
            while (count < buffer.Length && buffer[count - 1] != '>' && !reader.EndOfStream)
            {
                buffer[count++] = (char)reader.Read();
            }

            yield return new string(buffer, 0, count);
        }
    }
}
