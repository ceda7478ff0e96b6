using Qpmtn.Formats.Messages;
using Qpmtn.Formats.Quantities;

namespace Qpmtn.Formats.Items;

/// <summary>
/// The jobs whose names are paths above other jobs, as in the output of du. Such a row is left out only if its size
/// shows that it stands for those others: "/" beside "/home" may as well be another volume.
/// </summary>
internal sealed class Folders(ItemList items, Dictionary<int, RoundedSum> contents, HashSet<int> inner)
{
    /// <summary>A folder is made up of its listed contents if they come to this share of it.</summary>
    private const double MinShare = 0.9;

    /// <summary>What a folder takes up by itself, in bytes and in KB.</summary>
    private static readonly double[] OwnSizes = [0, 4, 4096];
    private static readonly char[] Separators = ['/', '\\'];

    /// <summary>Looks among the first items of a list.</summary>
    public static Folders Find(ItemList items, int count)
    {
        var rowsOfFolders = RowsOfFolders(items, count);
        Dictionary<int, RoundedSum> contents = [];
        HashSet<int> inner = [];
        for (int index = 0; rowsOfFolders.Count > 0 && index < count; index++)
        {
            if (Ancestors(PathOf(items, index)).FirstOrDefault(rowsOfFolders.ContainsKey) is { } nearest)
            {
                int folder = rowsOfFolders[nearest];
                contents.TryGetValue(folder, out var sum);
                contents[folder] = sum.Plus(items.Values[index]);
                inner.Add(index);
            }
        }

        return new Folders(items, contents, inner);
    }

    public bool IsOutermost(int index) => !inner.Contains(index);

    /// <summary>The folders that are not jobs. It warns of those, and of any that may be counted twice.</summary>
    public List<int> LeftOut(Warnings warnings)
    {
        var folders = contents.Keys.OrderBy(index => index).ToList();
        var leftOut = folders.FindAll(IncludesContents);
        if (leftOut.Count > 0)
        {
            warnings.Add(
                $"{items.Owner(leftOut[0])} is a folder listed beside its contents, and is left "
                    + $"out{Others(leftOut.Count)}.{Unlisted(leftOut)}"
            );
        }

        var uncertain = folders.FindAll(index => !IncludesContents(index) && MayHoldContents(index));
        if (uncertain.Count > 0)
        {
            warnings.Add(
                $"{items.Owner(uncertain[0])} looks like a folder listed beside its contents, but its size "
                    + $"does not show that, so it is kept{Others(uncertain.Count)}. "
                    + "If it includes them, they count twice: list only files, or only each folder's own size."
            );
        }

        return leftOut;
    }

    private static Dictionary<string, int> RowsOfFolders(ItemList items, int count)
    {
        Dictionary<string, int> rows = [];
        if (!items.Kind.IsJob)
        {
            return rows;
        }

        HashSet<string> above = ["."];
        for (int index = 0; index < count; index++)
        {
            string path = PathOf(items, index);
            if (path.IndexOfAny(Separators) >= 0)
            {
                // Above a folder that is known, all are.
                _ = Ancestors(path).All(above.Add);
            }
        }

        for (int index = 0; index < count; index++)
        {
            string path = PathOf(items, index);
            if (items.Values[index].Dimension is Dimension.Plain or Dimension.Bytes && above.Contains(path))
            {
                rows[path] = index;
            }
        }

        return rows;
    }

    /// <summary>A job's name without a closing separator, unless that is all of it.</summary>
    private static string PathOf(ItemList items, int index) =>
        (items.GivenName(index) ?? "") switch
        {
            [_, .., '/' or '\\'] path => path.Substring(0, path.Length - 1),
            var path => path,
        };

    /// <summary>The folders above a path, from the nearest.</summary>
    private static IEnumerable<string> Ancestors(string path)
    {
        string folder = path;
        for (int end = path.LastIndexOfAny(Separators); end > 0; end = folder.LastIndexOfAny(Separators))
        {
            folder = path.Substring(0, end);
            yield return folder;
        }

        if (folder is ['/' or '\\', ..] && path.Length > 1)
        {
            yield return folder.Substring(0, 1);
        }
        else if (folder is not ("" or "." or "/" or "\\"))
        {
            yield return ".";
        }
    }

    private static string Others(int count) => count == 1 ? "" : $", with {Figures.Count(count - 1)} more like it";

    private bool IncludesContents(int index)
    {
        var size = items.Values[index];
        if (!LooksLikePath(index))
        {
            return contents[index].Count > 1 && IsAccountedFor(index);
        }

        bool isOwnSize = size.Value is 0 or 4096;
        return isOwnSize
            || IsAccountedFor(index)
            || (MayHoldContents(index) && contents[index].Value >= MinShare * size.Value);
    }

    private bool LooksLikePath(int index) =>
        items.Values[index].Dimension == Dimension.Bytes
        || items.NameOf(index) is ['.' or '/' or '\\' or '~', ..] or [_, ':', ..] or [.., '/' or '\\'];

    private bool MayHoldContents(int index) => items.Values[index].Value >= contents[index].Value;

    private bool IsAccountedFor(int index) =>
        OwnSizes.Any(own => contents[index].Plus(new Quantity(own)).Fits(items.Values[index]));

    private string Unlisted(List<int> leftOut)
    {
        var larger = leftOut.FindAll(index => MayHoldContents(index) && !IsAccountedFor(index));
        if (larger.Count == 0)
        {
            return "";
        }

        double rest = larger.Sum(index => items.Values[index].Value - contents[index].Value);
        return $" Work of {Figures.Long(rest)} in it is not listed, so no job includes it. "
            + "To plan that work, list the files too.";
    }
}
