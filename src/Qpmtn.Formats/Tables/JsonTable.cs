using System.Globalization;
using Qpmtn.Core.Model;
using Qpmtn.Formats.Messages;
using Qpmtn.Formats.Quantities;

namespace Qpmtn.Formats.Tables;

/// <summary>Reads JSON as a table: a list of objects or of values, a map from names to either, or one object alone.</summary>
internal static class JsonTable
{
    /// <summary>A CSV may begin with a bracket too, as in "[Name],[Size]", but not with what follows one in JSON.</summary>
    public static bool Begins(string start, string path) =>
        start is ['[' or '{' or '/', ..]
        && (
            path.EndsWith(".json", StringComparison.OrdinalIgnoreCase)
            || (
                start[0] != '/'
                && start.Substring(1).TrimStart() is var rest
                && (
                    rest is [] or ['"' or '{' or '[' or ']' or '}', ..]
                    || (start[0] == '[' && rest.Split(',', ']')[0].Trim() is var first && QuantityText.Fits(first))
                )
            )
        );

    public static Table Read(Source source, string text)
    {
        var top = new JsonParser(source, text).Parse();
        var records = top is [{ Value: JsonGroup only } member]
            ? Records(source, only, member.Line)
            : top.Select(value => Record(source, value, named: false));
        return Tabulate(source, "JSON", records) with { PointMarksDecimals = true };
    }

    /// <summary>Lines up records whose members may differ, under every name that any of them has.</summary>
    public static Table Tabulate(
        Source source,
        string format,
        IEnumerable<(IEnumerable<JsonMember> Members, int Line)> records
    )
    {
        Dictionary<string, int> columns = new(StringComparer.OrdinalIgnoreCase);
        List<Row> rows = [];
        List<object?> cells = [];
        HashSet<int> filled = [];
        foreach (var (members, line) in records)
        {
            source.Stop.ThrowIfCancellationRequested();
            cells.Clear();
            filled.Clear();
            foreach (var (name, value, _) in members)
            {
                int column = columns.TryGetValue(name, out int known) ? known : columns[name] = columns.Count;
                Limits.Columns.Check(columns.Count, columns.Count > Limits.Columns.Most ? source.At(line) : null);
                while (cells.Count <= column)
                {
                    cells.Add(null);
                }

                cells[column] = filled.Add(column)
                    ? Cell(value)
                    : throw TableErrors.BadFile(
                        source.At(line),
                        $"has {Printable.Quote(name)} twice in one object",
                        "Remove one of them."
                    );
            }

            rows.Add(new Row([.. cells], line));
        }

        // Unlike an empty line, an empty record is an item whose value is missing.
        string[] headers = [.. columns.OrderBy(column => column.Value).Select(column => column.Key)];
        return new Table(
            source,
            format,
            rows.Count > 0 && headers.Length == 0 ? [source.Layout.ValueName ?? ""] : headers,
            rows.Select(row => row.Padded(Math.Max(headers.Length, 1)))
        );
    }

    private static IEnumerable<(IEnumerable<JsonMember>, int)> Records(Source source, JsonGroup group, int line)
    {
        var members = group.Members;
        if (
            group.IsObject
            && source.Layout.Recognized(members.Select(member => member.Name)) is > 0 and var known
            && (
                known > 1
                || members.Count == 1
                || members.Any(member => member.Value is string text && !QuantityText.Fits(text))
            )
            && !members.Any(member => member.Name.Equals(source.Layout.Plural, StringComparison.OrdinalIgnoreCase))
        )
        {
            return [(members, line)];
        }

        // A list may be wrapped in an object, as Windows PowerShell does with {"value": [...], "Count": 2}.
        var lists = group.IsObject ? members.FindAll(member => member.Value is JsonGroup { IsObject: false }) : [];
        var wrapped = members
            .Find(member =>
                member.Value is JsonGroup
                && member.Name.Equals(source.Layout.Plural, StringComparison.OrdinalIgnoreCase)
            )
            .Value
            ?? (
                lists.Count == 1
                && members.All(member =>
                    member == lists[0] || member.Name == "Count" || !QuantityText.Fits(member.Value)
                )
                    ? lists[0].Value
                    : null
            );
        return wrapped is JsonGroup inner
            ? Records(source, inner, line)
            : members.Select(member => Record(source, member, group.IsObject));
    }

    private static (IEnumerable<JsonMember>, int) Record(Source source, JsonMember member, bool named)
    {
        List<JsonMember> fields = Cell(member.Value) is JsonGroup { IsObject: true } record
            ? record.Members
            : [member with { Name = source.Layout.ValueName ?? "Value" }];
        if (!named)
        {
            return (fields, member.Line);
        }

        string key = fields.Exists(field => field.Name.Equals("Name", StringComparison.OrdinalIgnoreCase))
            ? "MapKey"
            : "Name";
        return ([new JsonMember(key, member.Name, member.Line), .. fields], member.Line);
    }

    /// <summary>ConvertTo-Json spreads a TimeSpan into an object, and in Windows PowerShell some dates too.</summary>
    private static object? Cell(object? value)
    {
        if (value is not JsonGroup { IsObject: true, Members: var members })
        {
            return value;
        }

        object? Field(string name) => members.Find(member => member.Name == name).Value;
        return Field("TotalSeconds") is not null
            && Field("Ticks") is JsonNumber ticks
            && long.TryParse(ticks.Text, NumberStyles.Integer, CultureInfo.InvariantCulture, out long count)
                ? TimeSpan.FromTicks(count)
            : Field("DateTime") is string && Field("value") is string date ? date
            : value;
    }
}
