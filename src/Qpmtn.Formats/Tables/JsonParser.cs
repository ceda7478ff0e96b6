using System.Globalization;
using System.Text;
using Qpmtn.Core.Model;
using Qpmtn.Formats.Messages;
using Qpmtn.Formats.Quantities;

namespace Qpmtn.Formats.Tables;

/// <summary>A value with the line on which it begins, and its name if it is in an object.</summary>
internal readonly record struct JsonMember(string Name, object? Value, int Line)
{
    /// <summary>Whether the reader made the name up, for a value or a key that has none.</summary>
    public bool IsImplied { get; init; }
}

/// <summary>A JSON object or array. Members keep their order, and repeated names are not lost.</summary>
internal sealed record JsonGroup(bool IsObject, List<JsonMember> Members)
{
    public override string ToString() => IsObject ? "{...}" : "[...]";
}

/// <summary>
/// Parses JSON, allowing the comments and trailing commas of files edited by hand. It keeps each value's line, repeated
/// names, and the digits of numbers as written.
/// </summary>
internal sealed class JsonParser(Source source, string text)
{
    private const string Escapes = "\"\\/bfnrt";
    private const string Escaped = "\"\\/\b\f\n\r\t";
    private const int HexDigits = 4;
    private const int MaxExcerptLength = 20;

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
        object? value = first switch
        {
            '{' => Group('}', depth + 1),
            '[' => Group(']', depth + 1),
            '"' => String(),
            _ => Word(),
        };
        return new JsonMember(name, value, line);
    }

    private JsonGroup Group(char close, int depth)
    {
        source.Check(Limits.JsonDepth, depth, _line);
        var group = new JsonGroup(close == '}', []);
        _position++;
        while (!Take(close))
        {
            string name = group.IsObject ? Name() : "";
            group.Members.Add(Member(name, depth));
            if (!Take(',') && Peek() != close)
            {
                throw Unexpected($"',' or '{close}'");
            }
        }

        return group;
    }

    private string Name()
    {
        if (Peek() != '"')
        {
            throw Unexpected("a name in double quotes");
        }

        string name = String();
        if (!Take(':'))
        {
            throw Unexpected("':'");
        }

        return name;
    }

    private string String()
    {
        var value = new StringBuilder();
        _position++;
        while (Ahead(0) != '"')
        {
            switch (Ahead(0))
            {
                case null or '\n' or '\r':
                    throw Unexpected("a closing quote");
                case '\\':
                    value.Append(Escape());
                    break;
                default:
                    value.Append(text[_position++]);
                    break;
            }
        }

        _position++;
        source.Check(Limits.CellLength, value.Length, _line);
        return value.ToString();
    }

    private char Escape()
    {
        int index = Escapes.IndexOf(Ahead(1) ?? ' ');
        if (index >= 0)
        {
            _position += 2;
            return Escaped[index];
        }

        if (Ahead(1) == 'u' && Ahead(1 + HexDigits) is not null)
        {
            string hex = text.Substring(_position + 2, HexDigits);
            if (ushort.TryParse(hex, NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out ushort code))
            {
                _position += 2 + HexDigits;
                return (char)code;
            }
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
            "true" => true,
            "false" => false,
            _ when IsNumber(word) => new JsonNumber(word),
            _ => throw Unexpected("a value"),
        };
        _position = end;
        return value;
    }

    private static bool IsNumber(string word) =>
        word.Count(letter => letter == '.') <= 1
        && word.Any(Numeral.IsDigit)
        && word.All(letter => Numeral.IsDigit(letter) || letter is '-' or '+' or '.' or 'e' or 'E');

    /// <summary>Passes the next character that counts, if it is this one.</summary>
    private bool Take(char wanted)
    {
        if (Peek() != wanted)
        {
            return false;
        }

        _position++;
        return true;
    }

    /// <summary>Moves to the next character that counts, and gives it.</summary>
    private char? Peek()
    {
        while (_position < text.Length)
        {
            char letter = text[_position];
            if (char.IsWhiteSpace(letter))
            {
                Advance();
            }
            else if (letter == '/' && Ahead(1) == '/')
            {
                SkipLineComment();
            }
            else if (letter == '/' && Ahead(1) == '*')
            {
                SkipBlockComment();
            }
            else
            {
                return letter;
            }
        }

        return null;
    }

    private void SkipLineComment()
    {
        while (Ahead(0) is not (null or '\n' or '\r'))
        {
            _position++;
        }
    }

    private void SkipBlockComment()
    {
        int close = text.IndexOf("*/", _position + 2, StringComparison.Ordinal);
        int end = close < 0 ? text.Length : close + 2;
        while (_position < end)
        {
            Advance();
        }
    }

    /// <summary>Passes one character, and counts a line end.</summary>
    private void Advance()
    {
        char letter = text[_position++];
        if (letter == '\n' || (letter == '\r' && Ahead(0) != '\n'))
        {
            _line++;
        }
    }

    private char? Ahead(int count) => _position + count < text.Length ? text[_position + count] : null;

    private InputException Unexpected(string expected)
    {
        string excerpt = text.Substring(_position, Math.Min(MaxExcerptLength, text.Length - _position));
        string found = excerpt.Length > 0 ? Printable.Quote(excerpt) : "its end";
        return TableErrors.BadFile(
            source.At(_line),
            $"is not valid JSON: it has {found} where {expected} should be",
            "Correct it, or save the file again."
        );
    }
}
