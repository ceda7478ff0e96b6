using System.Xml;
using Qpmtn.Formats.Tables;

namespace Qpmtn.Input;

/// <summary>Reads what Export-Clixml wrote as a table.</summary>
internal static class Clixml
{
    public static Table Read(Source source, string text)
    {
        List<(IEnumerable<JsonMember>, int)> records = [];
        Fields.Flatten(Deserialize(source, text), item => records.Add((MembersOf(source, item), records.Count + 1)));
        return JsonTable.Tabulate(source, "CLIXML", records) with { LineName = "object" };
    }

    private static IEnumerable<JsonMember> MembersOf(Source source, object? item)
    {
        if (Wrapping.Unwrap(item) is null or string or ValueType)
        {
            return [new JsonMember(source.Layout.ValueName ?? "Value", Wrapping.Unwrap(item), 0) { IsImplied = true }];
        }

        var fields = new Fields(item!);
        return fields.Names.Select((name, index) => new JsonMember(name, fields[index], 0));
    }

    private static object[] Deserialize(Source source, string text)
    {
        try
        {
            return PSSerializer.DeserializeAsList(text);
        }
        catch (Exception failure)
            when (failure
                    is XmlException
                        or FormatException
                        or OverflowException
                        or ArgumentException
                        or RuntimeException
            )
        {
            throw TableErrors.BadFile(
                $"The file {source.Name}",
                "is not valid CLIXML",
                "Save it again with Export-Clixml or Export-Csv.",
                failure
            );
        }
    }
}
