using Qpmtn.Formats.Messages;

namespace Qpmtn.Formats.Charts;

/// <summary>
/// How much of a path can be left out without an ellipsis: nothing, its folder, or its extension too.
/// </summary>
internal enum Omission
{
    None,
    Folder,
    FolderAndExtension,
}

/// <summary>
/// How one name may be shortened: what can be left out, and how many of the last or of the first letters of the rest
/// tell it from every other.
/// </summary>
internal readonly record struct Shortening(Omission Omission, int TailLetters, int HeadLetters);

/// <summary>
/// The names in a chart, made clean, and labels for where there is no room for a whole one. A label always keeps
/// what tells its name from all the others, so no two names have the same label, whatever room each is given.
/// </summary>
internal sealed class ShortNames(IReadOnlyList<string> names, bool arePaths)
{
    private const int MaxExtensionLength = 4;

    private (Shortening[] Each, int SharedLetters)? _found;

    public int Count => names.Count;

    public IEnumerable<string> All => names.Select(Printable.Clean);

    /// <summary>How many letters all names begin with, once folders and extensions are left out.</summary>
    public int SharedLetters => Found.SharedLetters;

    private (Shortening[] Each, int SharedLetters) Found => _found ??= Find();

    public string this[int index] => Printable.Clean(names[index]);

    public Shortening ShorteningOf(int index) => Found.Each[index];

    /// <summary>The last part of a path, if no other ends so, and else the whole name.</summary>
    public string Brief(int index) => ShorteningOf(index).Omission == Omission.None ? this[index] : Leaf(this[index]);

    /// <summary>The most of a name that fits in so many columns; null if too little fits to tell it apart.</summary>
    public string? Label(int index, int width, string ellipsis)
    {
        string name = this[index];
        if (Printable.Width(name) <= width)
        {
            return name;
        }

        var shortening = ShorteningOf(index);
        string rest = Without(shortening.Omission, name);
        string[] uncut = [Brief(index), rest];
        return Array.Find(uncut, label => Printable.Width(label) <= width) ?? Cut(rest, shortening, width, ellipsis);
    }

    /// <summary>A label for a place that must have one. As a last resort it is told apart by a number.</summary>
    public string Within(int index, int width, string ellipsis)
    {
        string number = $"#{index + 1}";
        return Label(index, width, ellipsis) ?? Printable.Fit(this[index], width - number.Length, ellipsis) + number;
    }

    private static string Leaf(string name) => name.Substring(name.TrimEnd('/', '\\').LastIndexOfAny(['/', '\\']) + 1);

    private static string Stem(string leaf)
    {
        int dot = leaf.LastIndexOf('.');
        string extension = leaf.Substring(dot + 1);
        bool hasOne = dot > 0 && extension.Length <= MaxExtensionLength && extension.Any(char.IsLetter);
        return hasOne ? leaf.Substring(0, dot) : leaf;
    }

    private static string Without(Omission omission, string name) =>
        omission switch
        {
            Omission.Folder => Leaf(name),
            Omission.FolderAndExtension => Stem(Leaf(name)),
            _ => name,
        };

    private static Omission[] Omissions(string[] paths)
    {
        string[] leaves = Array.ConvertAll(paths, Leaf);
        string[] stems = Array.ConvertAll(leaves, Stem);
        Dictionary<string, int> uses = new(StringComparer.Ordinal);
        foreach (string form in leaves.Concat(stems.Where((stem, index) => stem != leaves[index])))
        {
            uses.TryGetValue(form, out int count);
            uses[form] = count + 1;
        }

        Omission OmissionOf(string leaf, string stem)
        {
            if (uses[leaf] > 1)
            {
                return Omission.None;
            }

            return stem == leaf || uses[stem] > 1 ? Omission.Folder : Omission.FolderAndExtension;
        }

        return [.. leaves.Zip(stems, OmissionOf)];
    }

    private static int SharedStart(string first, string second)
    {
        int count = 0;
        while (count < first.Length && count < second.Length && first[count] == second[count])
        {
            count++;
        }

        return count;
    }

    /// <summary>
    /// For each text, the fewest first letters that no other has. The likest ones are its sorted neighbours.
    /// </summary>
    private static int[] UniquePrefixLengths(string[] texts)
    {
        int[] order = [.. Enumerable.Range(0, texts.Length)];
        string[] sorted = [.. texts];
        Array.Sort(sorted, order, StringComparer.Ordinal);
        int[] letters = new int[texts.Length];
        for (int rank = 1; rank < sorted.Length; rank++)
        {
            int needed = SharedStart(sorted[rank - 1], sorted[rank]) + 1;
            letters[order[rank - 1]] = Math.Max(letters[order[rank - 1]], needed);
            letters[order[rank]] = needed;
        }

        return letters;
    }

    private static string Backwards(string text)
    {
        char[] letters = text.ToCharArray();
        Array.Reverse(letters);
        return new string(letters);
    }

    private (Shortening[] Each, int SharedLetters) Find()
    {
        string[] whole = [.. All];
        var omissions = arePaths ? Omissions(whole) : new Omission[whole.Length];
        string[] rests = [.. omissions.Zip(whole, Without)];
        int[] heads = UniquePrefixLengths(rests);
        int[] tails = UniquePrefixLengths(Array.ConvertAll(rests, Backwards));
        int shared = rests.Min(rest => SharedStart(rests[0], rest));
        if (shared > 0 && char.IsHighSurrogate(rests[0][shared - 1]))
        {
            shared--;
        }

        return (
            [.. omissions.Select((omission, index) => new Shortening(omission, tails[index], heads[index]))],
            shared
        );
    }

    /// <summary>
    /// The end if that tells the name apart, else its start, and else what follows the start of them all.
    /// </summary>
    private string? Cut(string name, Shortening shortening, int width, string ellipsis)
    {
        string tail = Printable.Tail(name, width - ellipsis.Length);
        if (tail.Length >= Math.Max(shortening.TailLetters, 1))
        {
            return ellipsis + tail;
        }

        string head = Printable.Head(name, width - ellipsis.Length);
        if (head.Length >= Math.Max(shortening.HeadLetters, 1))
        {
            return head + ellipsis;
        }

        string middle = Printable.Head(name.Substring(SharedLetters), width - (2 * ellipsis.Length));
        bool isUnique = middle.Length > 0 && SharedLetters + middle.Length >= shortening.HeadLetters;
        return isUnique ? ellipsis + middle + ellipsis : null;
    }
}
