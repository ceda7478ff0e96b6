namespace Qpmtn.Formats.Items;

/// <summary>Distinguishes a typo from another word.</summary>
internal static class Spelling
{
    private const int MinLengthForTwoTypos = 8;

    /// <summary>Words that are a slip or two away from one that we look for, and mean something else.</summary>
    private static readonly string[] OtherWords =
    [
        "deadlink",
        "deadlinks",
        "deadzone",
        "decline",
        "releasename",
        "releaseline",
        "releasesize",
        "releasefile",
        "releasetier",
        "releasetitle",
        "releasetype",
        "seed",
        "spend",
        "word",
        "worm",
    ];

    /// <summary>Whether one key is the other mistyped. The first letter is hardly ever the wrong one.</summary>
    public static bool IsTypoOf(string typed, string meant)
    {
        if (typed.Length == 0 || typed[0] != meant[0] || OtherWords.Contains(typed))
        {
            return false;
        }

        int edits = meant.Length < MinLengthForTwoTypos ? 1 : 2;
        return Math.Abs(typed.Length - meant.Length) <= edits && IsWithin(typed, meant, edits);
    }

    /// <summary>A slip adds, drops or changes a letter, or swaps two neighbours.</summary>
    private static bool IsWithin(string typed, string meant, int edits)
    {
        int same = typed.Zip(meant, (one, other) => one == other).TakeWhile(equal => equal).Count();
        typed = typed.Substring(same);
        meant = meant.Substring(same);
        if (typed.Length == 0 || meant.Length == 0)
        {
            return typed.Length + meant.Length <= edits;
        }

        if (edits == 0)
        {
            return false;
        }

        bool RestIsWithin(int ofTyped, int ofMeant) =>
            IsWithin(typed.Substring(ofTyped), meant.Substring(ofMeant), edits - 1);

        bool swapped = typed.Length > 1 && meant.Length > 1 && typed[0] == meant[1] && typed[1] == meant[0];
        return RestIsWithin(1, 0) || RestIsWithin(0, 1) || RestIsWithin(1, 1) || (swapped && RestIsWithin(2, 2));
    }
}
