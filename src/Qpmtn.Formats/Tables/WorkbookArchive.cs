using System.IO.Compression;
using System.Text;
using System.Text.RegularExpressions;
using Qpmtn.Core.Model;

namespace Qpmtn.Formats.Tables;

/// <summary>
/// Prepares an .xlsx archive for the workbook library. It unpacks and counts, since the sizes that an
/// archive states may be false. And it respells what the library would pass over: the namespaces of a
/// Strict workbook, and "true" for the calendar of 1904.
/// </summary>
internal static class WorkbookArchive
{
    private const string StrictNamespaces = "http://purl.oclc.org/ooxml/";

    private static readonly Regex Respelled = new(
        $"{Regex.Escape(StrictNamespaces)}(?<part>spreadsheetml|officeDocument)/|date1904=[\"']true[\"']"
    );

    // Each byte is one character, so a part's own encoding passes through untouched.
    private static readonly Encoding Bytewise = Encoding.GetEncoding("iso-8859-1");

    public static Stream Checked(Source source, byte[] bytes)
    {
        using var archive = new ZipArchive(new MemoryStream(bytes));
        string where = $"The file {source.Name}";
        Limits.WorkbookBytes.Check(archive.Entries.Sum(entry => Math.Min(entry.Length, int.MaxValue)), where);
        RefuseOtherKinds(archive, where);
        long total = 0;
        bool needsRespelling = false;
        foreach (string block in archive.Entries.SelectMany(Blocks))
        {
            source.Stop.ThrowIfCancellationRequested();
            total += block.Length;
            Limits.WorkbookBytes.Check(total, where);
            needsRespelling |=
                block.Contains(StrictNamespaces) || (block.Contains("date1904") && Respelled.IsMatch(block));
        }

        return needsRespelling ? Respell(source, archive) : new MemoryStream(bytes);
    }

    public static bool IsPart(ZipArchiveEntry entry, string path) =>
        entry.FullName.Replace('\\', '/').Equals(path, StringComparison.OrdinalIgnoreCase);

    private static void RefuseOtherKinds(ZipArchive archive, string where)
    {
        bool Has(string path) => archive.Entries.Any(entry => IsPart(entry, path));

        if (Has("xl/workbook.bin"))
        {
            throw TableErrors.BadFile(where, "is a binary workbook (.xlsb), which cannot be read", "Save it as .xlsx.");
        }

        if (Has("content.xml") && Has("mimetype"))
        {
            throw TableErrors.BadFile(
                where,
                "is an OpenDocument file, which cannot be read",
                "Save it as .xlsx or as CSV."
            );
        }

        if (!Has("xl/workbook.xml"))
        {
            throw TableErrors.BadFile(
                where,
                "is a ZIP archive that holds no Excel workbook",
                "Extract it, or save the list as .xlsx or as CSV."
            );
        }
    }

    private static string UsualSpelling(Match match)
    {
        var part = match.Groups["part"];
        return part.Success ? $"http://schemas.openxmlformats.org/{part.Value}/2006/" : "date1904=\"1\"";
    }

    private static MemoryStream Respell(Source source, ZipArchive archive)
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
                    writer.Write(Respelled.Replace(block, UsualSpelling));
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
