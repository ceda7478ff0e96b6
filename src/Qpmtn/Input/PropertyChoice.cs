using Qpmtn.Formats.Items;

namespace Qpmtn.Input;

/// <summary>The argument of -Property: names and wildcard patterns, in any letter case.</summary>
internal sealed class PropertyChoice
{
    /// <summary>The columns of segments, results and calls, and those that PowerShell keeps for itself.</summary>
    private static readonly string[] AlwaysTaken = (
        "Job Machine Start End Duration Work Offset Part PartCount StartTime EndTime StartTimestamp EndTimestamp "
        + "ExactStart ExactEnd ExactWork Status Started Ended Output Error Remaining "
        + "PSObject PSBase PSAdapted PSExtended PSTypeNames"
    ).Split(' ');

    private readonly string[] _patterns;
    private readonly HashSet<string> _taken;

    private PropertyChoice(string[] patterns, HashSet<string> taken)
    {
        _patterns = patterns;
        _taken = taken;
    }

    /// <param name="argument">The argument, if it was given.</param>
    /// <param name="reserved">The columns that other parameters add in this call.</param>
    public static PropertyChoice? Of(string[]? argument, IEnumerable<string> reserved)
    {
        if (argument is null)
        {
            return null;
        }

        var taken = new HashSet<string>(AlwaysTaken.Concat(reserved), StringComparer.OrdinalIgnoreCase);
        if (Array.Find(argument, taken.Contains) is { } clash)
        {
            throw ItemErrors.PropertyIsTaken(clash);
        }

        return new PropertyChoice(argument, taken);
    }

    /// <summary>Whether the user asked for a property by its very name.</summary>
    public bool Names(string property) => _patterns.Contains(property, StringComparer.OrdinalIgnoreCase);

    public bool Covers(string property) => Array.Exists(_patterns, pattern => Matches(pattern, property));

    /// <summary>The properties that are meant, in the order of the patterns. Each pattern must mean some.</summary>
    public string[] Among(IReadOnlyList<string> properties)
    {
        List<string> chosen = [];
        foreach (string pattern in _patterns)
        {
            var matches = properties.Where(property => Matches(pattern, property)).ToList();
            if (matches.Count == 0)
            {
                throw ItemErrors.UnknownProperty(pattern, properties.Where(property => !_taken.Contains(property)));
            }

            chosen.AddRange(matches);
        }

        return [.. chosen.Distinct(StringComparer.OrdinalIgnoreCase)];
    }

    /// <summary>Headings often hold brackets, as in Size [GB], so only * and ? are wildcards.</summary>
    private bool Matches(string pattern, string property)
    {
        if (_taken.Contains(property))
        {
            return false;
        }

        string escaped = pattern.Replace("`", "``").Replace("[", "`[").Replace("]", "`]");
        var options = WildcardOptions.IgnoreCase | WildcardOptions.CultureInvariant;
        return new WildcardPattern(escaped, options).IsMatch(property);
    }
}
