using System.Globalization;
using System.IO.Compression;
using System.Xml;
using System.Xml.Linq;

namespace Qpmtn.Formats.Tables;

/// <summary>Takes the notes on one sheet from an .xlsx archive.</summary>
internal static class XlsxNotes
{
    public static SheetNotes Read(byte[] bytes, string sheetName, CancellationToken stop)
    {
        using var archive = new ZipArchive(new MemoryStream(bytes));
        var workbook = Elements(archive, "xl/workbook.xml");
        string? id = Attribute(workbook["sheet"].Where(sheet => Attribute([sheet], "name") == sheetName), "id");
        var relations = Elements(archive, "xl/_rels/workbook.xml.rels")["Relationship"];
        string target = Attribute(relations.Where(relation => Attribute([relation], "Id") == id), "Target") ?? "";

        var notes = new SheetNotes { CountsFrom1904 = IsTrue(Attribute(workbook["workbookPr"], "date1904")) };

        // Libraries that cannot calculate ask Excel to, and some leave a zero for each result until then.
        bool neverCalculated = IsTrue(Attribute(workbook["calcPr"], "fullCalcOnLoad"));
        using var sheet = Open(
            archive,
            target.StartsWith("/", StringComparison.Ordinal) ? target.Substring(1) : "xl/" + target
        );
        if (sheet is not null)
        {
            Scan(sheet, notes, neverCalculated, stop);
        }

        return notes;
    }

    private static void Scan(XmlReader sheet, SheetNotes notes, bool neverCalculated, CancellationToken stop)
    {
        int row = 0;
        int column = -1;
        while (sheet.Read())
        {
            if (sheet is { NodeType: XmlNodeType.Element, LocalName: "row" })
            {
                stop.ThrowIfCancellationRequested();
                row = sheet["r"] is { } number ? int.Parse(number, CultureInfo.InvariantCulture) : row + 1;
                column = -1;
                if (IsTrue(sheet["hidden"]))
                {
                    notes.HiddenRows.Add(row);
                }
            }
            else if (sheet is { NodeType: XmlNodeType.Element, LocalName: "c" })
            {
                column = sheet["r"] is { } address ? ColumnOf(address) : column + 1;
                if (UnreadText(sheet, neverCalculated) is { } text)
                {
                    notes.Unread[(row, column)] = text;
                }
            }
        }
    }

    /// <summary>Reads a cell to its end, and gives its error or its formula if it has no value.</summary>
    private static string? UnreadText(XmlReader cell, bool neverCalculated)
    {
        string? type = cell["t"];
        var (formula, value) = Contents(cell);
        bool isSaved = value switch
        {
            null => type == "inlineStr",
            "" => type == "str",
            _ => value != "0" || !neverCalculated,
        };
        if (formula is not null && !isSaved)
        {
            return "=" + formula;
        }

        return type == "e" ? "#" + value?.TrimStart('#') : null;
    }

    private static (string? Formula, string? Value) Contents(XmlReader cell)
    {
        string? formula = null;
        string? value = null;
        if (cell.IsEmptyElement)
        {
            return (formula, value);
        }

        int depth = cell.Depth;
        cell.Read();
        while (cell.Depth > depth)
        {
            switch (cell.LocalName)
            {
                case "f":
                    formula = cell.ReadElementContentAsString();
                    break;
                case "v":
                    value = cell.ReadElementContentAsString();
                    break;
                default:
                    cell.Skip();
                    break;
            }
        }

        return (formula, value);
    }

    private static int ColumnOf(string address) =>
        address.TakeWhile(char.IsLetter).Aggregate(0, (column, letter) => (column * 26) + (letter - 'A' + 1)) - 1;

    private static bool IsTrue(string? value) => value is "1" or "true";

    private static string? Attribute(IEnumerable<XElement> elements, string name) =>
        elements.Attributes().FirstOrDefault(attribute => attribute.Name.LocalName == name)?.Value;

    private static ILookup<string, XElement> Elements(ZipArchive archive, string path)
    {
        using var reader = Open(archive, path);
        var elements = reader is null ? [] : XDocument.Load(reader).Descendants();
        return elements.ToLookup(element => element.Name.LocalName);
    }

    private static XmlReader? Open(ZipArchive archive, string path)
    {
        var part = archive.Entries.FirstOrDefault(entry => WorkbookArchive.IsPart(entry, path));
        return part is null ? null : XmlReader.Create(part.Open(), new XmlReaderSettings { CloseInput = true });
    }
}
