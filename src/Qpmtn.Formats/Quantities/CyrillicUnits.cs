using System.Text.RegularExpressions;

namespace Qpmtn.Formats.Quantities;

/// <summary>Spells the Russian, Ukrainian and Bulgarian names of units in Latin letters.</summary>
internal static class CyrillicUnits
{
    private const string CyrillicPrefixes = "кмгтп";
    private const string LatinPrefixes = "KMGTP";

    private static readonly Regex Word = new(@"\p{IsCyrillic}+\.?");
    private static readonly Regex Size = new(
        "^(?:(?<prefix>[кмгтп])(?:(?<binary>[иі])|[иі]ло|ега|[иі]га|ера|ета)?)?"
            + "(?<name>б|байт|б[иі]т)(?:а|ы|и|ов|ів|ах)?$"
    );

    private static readonly (string Latin, string[] Spellings)[] Words =
    [
        ("ms", ["мс", "мсек"]),
        ("s", ["с"]),
        ("sec", ["сек", "секунд", "секунда", "секунды", "секунди", "секунду", "секундах"]),
        ("min", ["мин", "минут", "минута", "минуты", "минути", "минуту", "минутах", "хв", "хвилин"]),
        ("h", ["ч"]),
        ("hour", ["час", "часа", "часов", "часы", "часах", "годин"]),
        ("d", ["д"]),
        ("day", ["дн", "день", "дня", "дней", "дни", "днях", "сут", "сутки", "суток", "днів"]),
        ("items", ["шт"]),
        ("rows", ["строк", "строка", "строки"]),
        ("files", ["файла", "файлов"]),
        ("per", ["в"]),
    ];

    public static string ToLatin(string name) =>
        name.All(letter => letter < '\u0400') ? name : Word.Replace(name, word => Translate(word.Value.TrimEnd('.')));

    private static string Translate(string word)
    {
        string lower = word.ToLowerInvariant();
        var size = Size.Match(lower);
        if (!size.Success)
        {
            return Array.Find(Words, entry => entry.Spellings.Contains(lower)).Latin ?? word;
        }

        string prefix = string.Concat(
            size.Groups["prefix"].Value.Select(letter => LatinPrefixes[CyrillicPrefixes.IndexOf(letter)])
        );
        if (size.Groups["binary"].Success)
        {
            prefix += "i";
        }

        // A small б is written for bytes and bits alike, as is the b of "mb".
        return size.Groups["name"].Value switch
        {
            "б" when word[^1] == 'б' => prefix.ToLowerInvariant() + "b",
            "б" => prefix + "B",
            "байт" => prefix + "byte",
            _ => prefix + "bit",
        };
    }
}
