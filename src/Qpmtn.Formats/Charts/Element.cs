using System.Globalization;
using System.Security;
using System.Text;
using Qpmtn.Formats.Messages;

namespace Qpmtn.Formats.Charts;

/// <summary>
/// An element of SVG or HTML. Its attributes and content are escaped, so no name can become markup by an oversight.
/// Only other elements and our own embedded files go in as they are. With no content at all, it closes itself.
/// </summary>
internal sealed class Element(string name, params object[] content)
{
    private readonly List<(string Name, object Value)> _attributes = [];
    private readonly List<object> _lines = [];

    /// <summary>Attributes are written in the order in which they are set.</summary>
    public object this[string attribute]
    {
        set => _attributes.Add((attribute, value));
    }

    /// <summary>Path data or another list of coordinates, rounded like those that stand alone.</summary>
    public static string Coordinates(FormattableString text) =>
        string.Format(CultureInfo.InvariantCulture, text.Format, Array.ConvertAll(text.GetArguments(), Rounded));

    /// <summary>Adds a child on a line of its own.</summary>
    public void Add(Element child) => _lines.Add(child);

    public void Add(IEnumerable<Element> children) => _lines.AddRange(children);

    public void Add(Resource markup) => _lines.Add(markup);

    public override string ToString()
    {
        var text = new StringBuilder();
        WriteTo(text);
        return text.ToString();
    }

    private static object? Rounded(object? value)
    {
        // Adding zero turns -0 into 0.
        return value is double number ? Math.Round(number, 2) + 0.0 : value;
    }

    private static void Write(object value, StringBuilder text)
    {
        switch (value)
        {
            case Element element:
                element.WriteTo(text);
                break;
            case Resource resource:
                text.Append(resource.Text);
                break;
            default:
                text.Append(SecurityElement.Escape(Printable.Clean(Printable.Plain(Rounded(value)))));
                break;
        }
    }

    private void WriteTo(StringBuilder text)
    {
        text.Append('<').Append(name);
        foreach (var attribute in _attributes)
        {
            text.Append(' ').Append(attribute.Name).Append("=\"");
            Write(attribute.Value, text);
            text.Append('"');
        }

        if (content.Length == 0 && _lines.Count == 0)
        {
            text.Append("/>");
            return;
        }

        text.Append('>');
        foreach (object part in content)
        {
            Write(part, text);
        }

        foreach (object line in _lines)
        {
            Write(line, text.Append('\n'));
        }

        if (_lines.Count > 0)
        {
            text.Append('\n');
        }

        text.Append("</").Append(name).Append('>');
    }
}
