using Qpmtn.Formats.Quantities;

namespace Qpmtn.Formats.Items;

/// <summary>
/// A column's heading, taken apart into a name and a unit: "Size (GB)", "size_gb" and "SizeInGB" say the same.
/// </summary>
internal sealed class Header
{
    private readonly string _stem;
    private readonly string? _bracketed;

    public Header(string text)
    {
        Text = text.Trim();
        int open = Text.LastIndexOfAny(['(', '[']);
        _stem = Text;
        if (open > 0 && Text[^1] is ')' or ']')
        {
            _stem = Text.Substring(0, open);
            _bracketed = Text.Substring(open + 1, Text.Length - open - 2);
        }

        Key = KeyOf(_stem);
    }

    public string Text { get; }

    /// <summary>The name in lower case, without spaces, hyphens or underscores.</summary>
    public string Key { get; }

    public bool HasBrackets => _bracketed is not null;

    public static string KeyOf(string text) =>
        new([
            .. text.Where(letter => !char.IsWhiteSpace(letter) && letter is not ('_' or '-'))
                .Select(char.ToLowerInvariant),
        ]);

    /// <summary>Whether a user who gives this name may mean this heading, with or without its brackets.</summary>
    public bool Matches(string name)
    {
        string key = KeyOf(name);
        return Key == key || KeyOf(Text) == key;
    }

    /// <summary>Which of the names this header has, with or without a unit after it.</summary>
    public string? NameAmong(string[] names, bool forSpeed) =>
        names.FirstOrDefault(name => name == Key || UnitAfter(name, forSpeed) is not null);

    public Unit? Unit(string[] names, bool forSpeed)
    {
        if (_bracketed is not null && Units.Find(WithoutIn(_bracketed), forSpeed) is { } bracketed)
        {
            return bracketed;
        }

        return names.Select(name => UnitAfter(name, forSpeed)).OfType<Unit>().FirstOrDefault() ?? UnitInWords(forSpeed);
    }

    /// <summary>The part of a speed's heading that may mean bits as well as bytes, if there is one.</summary>
    public string? AmbiguousUnit()
    {
        string?[] names = [WithoutIn(_bracketed ?? ""), HeadingUnit.Find(_stem, forSpeed: true)];
        return Array.Find(names, name => name is not null && (Units.IsBitsOrBytes(name) || Units.IsBarePrefix(name)));
    }

    /// <summary>The unit of a header that is nothing else, such as "Minutes" or "Mbps".</summary>
    public Unit? OwnUnit(bool forSpeed)
    {
        if (Text.Length <= 1 || Units.Find(Text.Replace('_', ' '), forSpeed) is not { } unit)
        {
            return null;
        }

        return unit.Dimension switch
        {
            Dimension.BytesPerSecond or Dimension.CountPerSecond when forSpeed => unit,
            Dimension.Bytes or Dimension.Seconds when !forSpeed => unit,
            _ => null,
        };
    }

    private static string WithoutIn(string text)
    {
        text = text.Trim(' ', '_', '-', ',', '\n', '\r');
        return text.StartsWith("in", StringComparison.OrdinalIgnoreCase) ? text.Substring(2).Trim(' ', '_') : text;
    }

    private Unit? UnitAfter(string name, bool forSpeed)
    {
        if (Key.Length <= name.Length || !Key.StartsWith(name, StringComparison.Ordinal) || Key == name + "s")
        {
            return null;
        }

        int end = 0;
        for (int letters = 0; letters < name.Length; end++)
        {
            letters += char.IsLetter(_stem[end]) ? 1 : 0;
        }

        // One more small letter makes another word, as in "Sized".
        string rest = _stem.Substring(end);
        return rest is [var letter] && char.IsLower(letter) ? null : Units.Find(WithoutIn(rest), forSpeed);
    }

    /// <summary>
    /// Headings speak of counts and times for other reasons too, as in "SizeOfFiles" and "CostPerHour".
    /// </summary>
    private Unit? UnitInWords(bool forSpeed)
    {
        if (HeadingUnit.Find(_stem, forSpeed) is not { } name || Units.Find(name, forSpeed) is not { } unit)
        {
            return null;
        }

        return unit.Dimension switch
        {
            Dimension.Bytes or Dimension.BytesPerSecond => unit,
            Dimension.Seconds when !forSpeed => unit,
            Dimension.CountPerSecond when forSpeed => unit,
            _ => null,
        };
    }
}
