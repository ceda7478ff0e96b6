namespace Qpmtn.Formats.Items;

/// <summary>Gives the names that a wildcard pattern matches.</summary>
internal delegate string[] WildcardFilter(string pattern, string[] names);

/// <summary>The allowed machines of each job as the user wrote them: one list member a line, or null for any.</summary>
internal sealed record AllowedNames(string?[] ByJob, WildcardFilter Filter);
