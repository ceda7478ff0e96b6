using System.Globalization;
using Qpmtn.Core.Model;
using Qpmtn.Formats.Messages;
using Qpmtn.Formats.Quantities;

namespace Qpmtn.Formats.Tables;

/// <summary>
/// Reads JSON as a table: a list of objects or of values, a map from names to either, or one object alone.
/// </summary>
internal static class JsonTable
{
    /// <summary>
    /// A CSV may begin with a bracket too, as in "[Name],[Size]", but not with what follows one in JSON.
    /// </summary>
    public static bool Begins(string start, string path)
    {
        if (path.EndsWith(".json", StringComparison.OrdinalIgnoreCase))
        {
            return start is ['[' or '{' or '/', ..];
        }

        if (start is not ['[' or '{', ..])
        {
            return false;
        }

        string rest = start.Substring(1).TrimStart();
        if (rest is [] or ['"' or '{' or '[' or ']' or '}', ..])
        {
            return true;
        }

        string firstItem = rest.Split(',', ']')[0].Trim();
        return start[0] == '[' && QuantityText.Fits(firstItem);
    }

    public static Table Read(Source source, string text)
    {
        var top = new JsonParser(source, text).Parse();
        if (top is not [{ Value: JsonGroup root } member])
        {
            var lines = top.Select(value => Record(source, value, named: false));
            return Tabulate(source, "JSON", lines) with { PointMarksDecimals = true };
        }

        var list = Unwrapped(source.Layout, root);
        var nested = new NestedLists(source, root, list);
        var table = Tabulate(source, "JSON", Records(source, list, member.Line));
        if (!table.Rows.Skip(1).Any())
        {
            nested.WarnOfBetterLists();
        }

        return table with
        {
            PointMarksDecimals = true,
            Reword = nested.Reword,
        };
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
        HashSet<int> written = [];
        foreach (var (members, line) in records)
        {
            source.Stop.ThrowIfCancellationRequested();
            cells.Clear();
            filled.Clear();
            foreach (var member in members)
            {
                string name = member.Name;
                if (!columns.TryGetValue(name, out int column))
                {
                    column = columns.Count;
                    columns.Add(name, column);
                    source.Check(Limits.Columns, columns.Count, line);
                }

                if (!filled.Add(column))
                {
                    string fault = $"has {Printable.Quote(name)} twice in one object";
                    throw TableErrors.BadFile(source.At(line), fault, "Remove one of them.");
                }

                while (cells.Count <= column)
                {
                    cells.Add(null);
                }

                cells[column] = Cell(member.Value);
                if (!member.IsImplied)
                {
                    written.Add(column);
                }
            }

            rows.Add(new Row([.. cells], line));
        }

        string[] headers = [.. columns.OrderBy(column => column.Value).Select(column => column.Key)];
        if (rows.Count > 0 && headers.Length == 0)
        {
            // Unlike an empty line, an empty record is an item whose value is missing.
            headers = [source.Layout.ValueName ?? ""];
        }

        return new Table(source, format, headers, rows.Select(row => row.Padded(headers.Length)))
        {
            ImpliedHeaders = [.. headers.Where((_, column) => !written.Contains(column))],
            NestedColumns = [.. Enumerable.Range(0, headers.Length).Where(column => IsNested(rows, column))],
        };
    }

    private static bool IsNested(List<Row> rows, int column)
    {
        var values = rows.Select(row => row.Cells.ElementAtOrDefault(column)).Where(cell => cell is not null);
        return values.Any() && values.All(cell => cell is JsonGroup);
    }

    private static IEnumerable<(IEnumerable<JsonMember>, int)> Records(Source source, JsonGroup group, int line)
    {
        var members = group.Members;
        if (group.IsObject && IsOneRecord(source.Layout, members))
        {
            return [(members, line)];
        }

        return members.Select(member => Record(source, member, group.IsObject));
    }

    private static JsonGroup Unwrapped(ILayout layout, JsonGroup group)
    {
        while (group.IsObject && !IsOneRecord(layout, group.Members) && WrappedList(layout, group.Members) is { } inner)
        {
            group = inner;
        }

        return group;
    }

    private static bool IsOneRecord(ILayout layout, List<JsonMember> members)
    {
        int known = layout.Recognized(members.Select(member => member.Name));
        if (known == 0 || members.Exists(member => IsNamed(member, layout.Plural)))
        {
            return false;
        }

        return known > 1
            || members.Count == 1
            || members.Exists(member => member.Value is string text && !QuantityText.Fits(text));
    }

    /// <summary>
    /// A list may be wrapped in an object, as Windows PowerShell does with {"value": [...], "Count": 2}.
    /// </summary>
    private static JsonGroup? WrappedList(ILayout layout, List<JsonMember> members)
    {
        if (
            members.Find(member => member.Value is JsonGroup && IsNamed(member, layout.Plural)).Value is JsonGroup named
        )
        {
            return named;
        }

        var lists = members.Select(member => member.Value).OfType<JsonGroup>().Where(group => !group.IsObject).ToList();
        bool hasValues = members.Exists(member => member.Name != "Count" && QuantityText.Fits(member.Value));
        return lists.Count == 1 && !hasValues ? lists[0] : null;
    }

    private static (IEnumerable<JsonMember>, int) Record(Source source, JsonMember member, bool named)
    {
        List<JsonMember> fields = Cell(member.Value) switch
        {
            JsonGroup { IsObject: true } record => record.Members,
            _ => [member with { Name = source.Layout.ValueName ?? "Value", IsImplied = true }],
        };
        if (!named)
        {
            return (fields, member.Line);
        }

        string key = fields.Exists(field => IsNamed(field, "Name")) ? "MapKey" : "Name";
        return ([new JsonMember(key, member.Name, member.Line) { IsImplied = true }, .. fields], member.Line);
    }

    private static bool IsNamed(JsonMember member, string name) =>
        member.Name.Equals(name, StringComparison.OrdinalIgnoreCase);

    /// <summary>ConvertTo-Json spreads a TimeSpan into an object, and in Windows PowerShell some dates too.</summary>
    private static object? Cell(object? value)
    {
        if (value is not JsonGroup { IsObject: true, Members: var members })
        {
            return value;
        }

        object? Field(string name) => members.Find(member => member.Name == name).Value;

        if (
            Field("TotalSeconds") is not null
            && Field("Ticks") is JsonNumber ticks
            && long.TryParse(ticks.Text, NumberStyles.Integer, CultureInfo.InvariantCulture, out long count)
        )
        {
            return TimeSpan.FromTicks(count);
        }

        if (Field("DateTime") is string && Field("value") is string date)
        {
            return date;
        }

        return value;
    }
}
