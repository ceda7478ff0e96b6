using System.Globalization;
using System.Text;
using Qpmtn.Core.Model;
using Qpmtn.Formats.Messages;
using Qpmtn.Formats.Quantities;

namespace Qpmtn.Formats.Tables;

/// <summary>A value with the line on which it begins, and its name if it is in an object.</summary>
internal readonly record struct JsonMember(string Name, object? Value, int Line);

/// <summary>A JSON object or array. Members keep their order, and repeated names are not lost.</summary>
internal sealed record JsonGroup(bool IsObject, List<JsonMember> Members)
{
    public override string ToString() => IsObject ? "{...}" : "[...]";
}

/// <summary>
/// Parses JSON, allowing the comments and trailing commas of files edited by hand. No library will do:
/// PowerShell loads its own versions of them, and errors need line numbers.
/// </summary>
internal sealed class JsonParser(Source source, string text)
{
    private int _position;
    private int _line = 1;

    /// <summary>The values at the top of the text: one, or one a line.</summary>
    public List<JsonMember> Parse()
    {
        List<JsonMember> values = [];
        while (Peek() is not null)
        {
            values.Add(Member("", 0));
        }

        return values;
    }

    private JsonMember Member(string name, int depth)
    {
        source.Stop.ThrowIfCancellationRequested();
        char? first = Peek();
        int line = _line;
        return new JsonMember(
            name,
            first switch
            {
                '{' => Group('}', depth + 1),
                '[' => Group(']', depth + 1),
                '"' => String(),
                _ => Word(),
            },
            line
        );
    }

    private JsonGroup Group(char close, int depth)
    {
        Limits.JsonDepth.Check(depth, depth > Limits.JsonDepth.Most ? source.At(_line) : null);
        var group = new JsonGroup(close == '}', []);
        for (_position++; Peek() != close; )
        {
            string name = "";
            if (group.IsObject)
            {
                name = Peek() == '"' ? String() : throw Unexpected("a name in double quotes");
                _position += Peek() == ':' ? 1 : throw Unexpected("':'");
            }

            group.Members.Add(Member(name, depth));
            _position +=
                Peek() == ',' ? 1
                : Peek() == close ? 0
                : throw Unexpected($"',' or '{close}'");
        }

        _position++;
        return group;
    }

    private string String()
    {
        var value = new StringBuilder();
        for (_position++; _position == text.Length || text[_position] != '"'; _position++)
        {
            value.Append(
                _position == text.Length || text[_position] is '\n' or '\r' ? throw Unexpected("a closing quote")
                : text[_position] == '\\' ? Escape()
                : text[_position]
            );
        }

        _position++;
        Limits.CellLength.Check(value.Length, value.Length > Limits.CellLength.Most ? source.At(_line) : null);
        return value.ToString();
    }

    private char Escape()
    {
        if (_position + 1 < text.Length && "\"\\/bfnrt".IndexOf(text[_position + 1]) is >= 0 and var index)
        {
            _position++;
            return "\"\\/\b\f\n\r\t"[index];
        }

        if (
            _position + 5 < text.Length
            && text[_position + 1] == 'u'
            && ushort.TryParse(
                text.Substring(_position + 2, 4),
                NumberStyles.AllowHexSpecifier,
                CultureInfo.InvariantCulture,
                out ushort code
            )
        )
        {
            _position += 5;
            return (char)code;
        }

        throw Unexpected(@"an escape such as \\ or \n");
    }

    private object? Word()
    {
        int end = _position;
        while (end < text.Length && (char.IsLetterOrDigit(text[end]) || text[end] is '-' or '+' or '.'))
        {
            end++;
        }

        string word = text.Substring(_position, end - _position);
        object? value = word switch
        {
            "null" => null,
            "true" or "false" => word == "true",
            _ => word.Count(letter => letter == '.') <= 1
            && word.Any(Numeral.IsDigit)
            && word.All(letter => Numeral.IsDigit(letter) || letter is '-' or '+' or '.' or 'e' or 'E')
                ? new JsonNumber(word)
                : throw Unexpected("a value"),
        };
        _position = end;
        return value;
    }

    /// <summary>Moves to the next character that counts, and gives it.</summary>
    private char? Peek()
    {
        for (string? until = null; _position < text.Length; _position++)
        {
            char letter = text[_position],
                next = _position + 1 < text.Length ? text[_position + 1] : default;
            bool lineEnd = letter == '\n' || (letter == '\r' && next != '\n');
            _line += lineEnd ? 1 : 0;
            if (until is null && letter == '/' && next is '/' or '*')
            {
                (until, _position) = (next == '*' ? "*/" : "\n", _position + 1);
            }
            else if (until == "*/" ? letter == '*' && next == '/' : until is not null && lineEnd)
            {
                (_position, until) = (_position + until!.Length - 1, null);
            }
            else if (until is null && !char.IsWhiteSpace(letter))
            {
                return letter;
            }
        }

        return null;
    }

    private InputException Unexpected(string expected) =>
        TableErrors.BadFile(
            source.At(_line),
            $"is not valid JSON: it has {(_position < text.Length ? Printable.Quote(text.Substring(_position, Math.Min(20, text.Length - _position))) : "its end")} where {expected} should be",
            "Correct it, or save the file again."
        );
}
