using System.Text.RegularExpressions;
using Qpmtn.Formats.Quantities;

namespace Qpmtn.Formats.Items;

/// <summary>
/// Finds the unit in a heading such as "Used MiB", "LinkSpeedMbps" or "bits_per_second". A unit is made of whole
/// words, which are separated by punctuation or by a change of letter case, so "Thumb" and "Items" have none.
/// </summary>
internal static class HeadingUnit
{
    private const int MaxHeadingLength = 200;
    private const int MaxWordsInUnit = 4;

    // A prefix stays with its B, as in MiB and MBps, although the letter case changes inside.
    private static readonly Regex Word = new(
        @"(?:(?:[KMGTP]i?|Kilo|Mega|Giga|Tera|Peta)B|[КМГТП][иі]?Б)(?:ps|PS|ytes?|its?)?(?!\p{Ll})"
            + @"|\p{Lu}+(?!\p{Ll})|\p{Lu}?\p{Ll}+|\p{L}+|[0-9]+|[/,]"
    );

    /// <summary>Words for what is measured. A unit may follow one with no break, or be as short as "s".</summary>
    private static readonly string[] Measures =
    [
        .. ItemKind.Job.ValueHeaders,
        .. ItemKind.Machine.ValueHeaders,
        .. "time elapsed estimate deadline space used free total capacity allocated provisioned memory disk data".Split(
            ' '
        ),
    ];

    /// <summary>Units that are ordinary words too. So is every single letter.</summary>
    private static readonly string[] AlsoWords = ["ko", "mo", "go", "to", "po", "us", "ns", "bit", "relative"];

    public static string[] Words(string text)
    {
        if (text.Length > MaxHeadingLength)
        {
            return [];
        }

        return [.. Word.Matches(text).Cast<Match>().Select(word => word.Value)];
    }

    /// <summary>The unit's name as it would stand after a number; null if the heading has none.</summary>
    public static string? Find(string heading, bool forSpeed)
    {
        string[] words = [.. Words(heading).SelectMany(word => SplitCompound(word, forSpeed))];
        for (int start = Math.Max(0, words.Length - MaxWordsInUnit); start < words.Length; start++)
        {
            string name = Joined(words.Skip(start), forSpeed);
            if (!IsUnit(name, forSpeed) || (IsAlsoWord(name) && !FollowsMeasure(words, start)))
            {
                continue;
            }

            // The amount of a rate may stand apart, as in "BytesSentPerSec".
            return name[0] == '/' ? SizeAmong(words) + name : name;
        }

        return forSpeed ? null : SizeAmong(words);
    }

    private static bool IsUnit(string name, bool forSpeed) =>
        Units.Find(name, forSpeed) is not null || (forSpeed && Units.IsBitsOrBytes(name));

    private static bool IsAlsoWord(string name) =>
        name.Length == 1 || AlsoWords.Contains(name, StringComparer.OrdinalIgnoreCase);

    private static bool FollowsMeasure(string[] words, int index) =>
        index > 0
        && (words[index - 1] is "," or "in" or "In" || Measures.Contains(words[index - 1].ToLowerInvariant()));

    /// <summary>"MB", "Per", "Sec" as "MB/Sec". In a speed the slash may be missing, as in "mbit_s".</summary>
    private static string Joined(IEnumerable<string> words, bool forSpeed)
    {
        string name = string.Join(" ", words.Select(word => IsPer(word) ? "/" : word));
        if (forSpeed && name.IndexOf('/') < 0)
        {
            return name.Replace(' ', '/');
        }

        return name.Replace(" /", "/").Replace("/ ", "/");
    }

    private static bool IsPer(string word) => word.Equals("per", StringComparison.OrdinalIgnoreCase);

    /// <summary>A unit of size anywhere, as in "GB used", but not the one in "4 KB blocks".</summary>
    private static string? SizeAmong(string[] words)
    {
        bool IsSize(string word, int index) =>
            !IsAlsoWord(word)
            && Units.Find(word, forSpeed: false) is { Dimension: Dimension.Bytes }
            && (index == 0 || !Numeral.IsDigit(words[index - 1][0]));

        return words.Where(IsSize).FirstOrDefault();
    }

    /// <summary>Splits a word such as "usedgb" or "Persec".</summary>
    private static string[] SplitCompound(string word, bool forSpeed)
    {
        for (int start = 1; start < word.Length - 1; start++)
        {
            string stem = word.Substring(0, start);
            string rest = word.Substring(start);
            bool isKnown =
                IsPer(stem) || Measures.Any(measure => stem.EndsWith(measure, StringComparison.OrdinalIgnoreCase));
            if (isKnown && !IsAlsoWord(rest) && IsUnit(rest, forSpeed))
            {
                return [stem, rest];
            }
        }

        return [word];
    }
}
