using System.Text.RegularExpressions;
using System.Xml;
using System.Xml.Linq;
using Qpmtn.Formats.Messages;
using Qpmtn.Formats.Quantities;

namespace Qpmtn.Formats.Tables;

/// <summary>Recognizes XML. Only CLIXML is read; for other XML, the error shows how to pass its elements.</summary>
internal static class XmlFile
{
    private const int MaxCharsParsed = 1 << 24;

    private static readonly Regex ClixmlRoot = new(
        @"^(<\?xml[^>]*>\s*)?(<!--.*?-->\s*)*<Objs\b",
        RegexOptions.Singleline
    );
    private static readonly Regex ClosingTag = new(@"\G(</[^<>]+|<[^<>]+/)>\s*\z");

    /// <summary>A CSV file may begin with a heading such as &lt;DATE&gt;, but does not end in a closing tag.</summary>
    public static bool Is(string start, string text) =>
        start.StartsWith("<?xml", StringComparison.Ordinal)
        || IsClixml(start)
        || (start is ['<', ..] && ClosingTag.IsMatch(text, text.LastIndexOf('<')));

    public static bool IsClixml(string start) => ClixmlRoot.IsMatch(start);

    public static InputException Refusal(Source source, string text)
    {
        var (element, value) = MostFrequentWithNumber(source, text) ?? ("item", "size");
        string document = $"[xml] (Get-Content -Raw -LiteralPath {Printable.Literal(source.Path)})";
        string elements = $"({document}).GetElementsByTagName({Printable.Literal(element)})";
        string property = Printable.Literal(value);
        string example = source.Layout.Plural switch
        {
            "jobs" => $"{elements} | New-QpmtnSchedule -WorkProperty {property} -Machine 2, 1",
            "machines" => $"3, 3 | New-QpmtnSchedule -Machine @({elements}) -SpeedProperty {property}",
            _ => $"{elements} | Measure-QpmtnSchedule",
        };
        return TableErrors.BadFile(
            $"The file {source.Name}",
            "is XML, which can be imported only if Export-Clixml wrote it",
            $"Pass its elements to the cmdlet instead, as in {example}"
        );
    }

    /// <summary>The element that is likeliest to be an item, and its attribute or child that holds a number.</summary>
    private static (string Element, string Value)? MostFrequentWithNumber(Source source, string text)
    {
        var kinds = Elements(text)
            .Where(element => NamesOfNumbers(element).Any())
            .GroupBy(element => element.Name)
            .OrderBy(kind => kind.Count());
        if (kinds.LastOrDefault()?.First() is not { } first)
        {
            return null;
        }

        string? prefix = first.GetPrefixOfNamespace(first.Name.Namespace);
        string value = NamesOfNumbers(first).OrderByDescending(name => source.Layout.Recognized([name])).First();
        return ($"{prefix}:{first.Name.LocalName}".TrimStart(':'), value);
    }

    private static IEnumerable<string> NamesOfNumbers(XElement element)
    {
        var attributes = element.Attributes().Select(attribute => (attribute.Name, attribute.Value));
        var leaves = element.Elements().Where(child => !child.HasElements).Select(child => (child.Name, child.Value));
        return attributes
            .Concat(leaves)
            .Where(pair => QuantityText.Fits(pair.Value))
            .Select(pair => pair.Name.LocalName);
    }

    /// <summary>A file that is damaged or large gives none, so that the error comes quickly.</summary>
    private static IEnumerable<XElement> Elements(string text)
    {
        var settings = new XmlReaderSettings
        {
            DtdProcessing = DtdProcessing.Ignore,
            XmlResolver = null,
            MaxCharactersInDocument = MaxCharsParsed,
        };
        try
        {
            using var reader = XmlReader.Create(new StringReader(text.TrimStart()), settings);
            return XDocument.Load(reader).Descendants();
        }
        catch (XmlException)
        {
            return [];
        }
    }
}
