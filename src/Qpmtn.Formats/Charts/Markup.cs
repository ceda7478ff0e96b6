using System.Globalization;
using System.Security;
using System.Text;
using Qpmtn.Formats.Messages;

namespace Qpmtn.Formats.Charts;

/// <summary>
/// Writes markup from interpolated strings, and escapes every text that is put into one, so no name can
/// become markup by an oversight.
/// </summary>
internal sealed class Markup
{
    private readonly StringBuilder _text = new();

    public void Add(FormattableString markup) =>
        _text
            .AppendFormat(CultureInfo.InvariantCulture, markup.Format, Array.ConvertAll(markup.GetArguments(), Safe))
            .Append('\n');

    /// <summary>Adds one of our own embedded files as it is.</summary>
    public static Markup Resource(string name)
    {
        using var reader = new StreamReader(typeof(Markup).Assembly.GetManifestResourceStream(name));
        var markup = new Markup();
        markup._text.Append(reader.ReadToEnd().Replace("\r\n", "\n"));
        return markup;
    }

    public override string ToString() => _text.ToString();

    private static object? Safe(object? value) =>
        value switch
        {
            Markup markup => markup,
            double number => Math.Round(number, 2) + 0.0,
            int number => number,
            _ => SecurityElement.Escape(Printable.Clean(Printable.Plain(value))),
        };
}
