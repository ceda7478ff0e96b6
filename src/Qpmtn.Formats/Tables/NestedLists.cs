using System.Text.RegularExpressions;
using Qpmtn.Formats.Messages;
using Qpmtn.Formats.Quantities;

namespace Qpmtn.Formats.Tables;

/// <summary>
/// Points out the lists further inside a JSON file that could hold what was not found in the part that was read.
/// </summary>
internal sealed class NestedLists(Source source, JsonGroup root, JsonGroup read)
{
    private static readonly Regex PlainName = new(@"^[\p{L}_]\w*\z");

    public InputException Reword(InputException failure)
    {
        bool isBadMap =
            read.IsObject && failure.Id is ErrorId.InvalidWork or ErrorId.InvalidSpeed or ErrorId.AmbiguousColumn;
        if (failure.Id != ErrorId.ColumnNotFound && !isBadMap)
        {
            return failure;
        }

        string[] paths = Paths(HasKnownHeadings);
        if (paths.Length == 0)
        {
            paths = Paths(HoldsAnyNumbers);
        }

        if (paths.Length == 0)
        {
            return failure;
        }

        // An object that was taken for a map of names gives errors that would only mislead.
        string fault = failure.Message;
        if (read.IsObject)
        {
            fault = $"The file {source.Name} is not a list of {source.Layout.Plural}.";
        }
        return new InputException(failure.Id, $"{fault} {Advice(paths)}", failure.Target, failure);
    }

    /// <summary>For a file that gave one row or none.</summary>
    public void WarnOfBetterLists()
    {
        if (Paths(HasKnownHeadings) is [_, ..] paths)
        {
            source.Warnings.Add($"The file {source.Name} was read from its top level. {Advice(paths)}");
        }
    }

    private static bool HoldsAnyNumbers(JsonGroup group)
    {
        static bool IsNumber(JsonMember member) => QuantityText.Fits(member.Value);

        if (group.IsObject)
        {
            return false;
        }

        return group.Members.Exists(item =>
            IsNumber(item) || (item.Value is JsonGroup record && record.Members.Exists(IsNumber))
        );
    }

    private bool HasKnownHeadings(JsonGroup group) =>
        group.Members is [{ Value: JsonGroup { IsObject: true } record }, ..]
        && (!group.IsObject || group.Members.TrueForAll(member => member.Value is JsonGroup { IsObject: true }))
        && source.Layout.Recognized(record.Members.Select(member => member.Name)) > 0;

    private string Advice(string[] paths)
    {
        string content = $"(Get-Content -Raw -LiteralPath {Printable.Literal(source.Path)} | ConvertFrom-Json)";
        return $"The {source.Layout.Plural} may be in a nested list: {Printable.Some(paths)}. "
            + $"Select one, and pass it to New-QpmtnSchedule or Invoke-QpmtnJob, as in {content}.{paths[0]}";
    }

    private string[] Paths(Func<JsonGroup, bool> fits) => [.. Below(root, "", fits).Distinct()];

    /// <summary>PowerShell reaches the members of a list's items through the list, so a path has no indexes.</summary>
    private IEnumerable<string> Below(JsonGroup group, string path, Func<JsonGroup, bool> fits)
    {
        foreach (var (name, value, _) in group.Members)
        {
            if (value is not JsonGroup inner)
            {
                continue;
            }

            string innerPath = group.IsObject ? $"{path}.{Member(name)}".TrimStart('.') : path;
            if (group.IsObject && !ReferenceEquals(inner, read) && fits(inner))
            {
                yield return innerPath;
            }

            foreach (string deeper in Below(inner, innerPath, fits))
            {
                yield return deeper;
            }
        }
    }

    private static string Member(string name) => PlainName.IsMatch(name) ? name : Printable.Literal(name);
}
