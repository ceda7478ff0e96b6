using System.Globalization;
using System.Text;
using Qpmtn.Core.Model;
using Qpmtn.Formats.Items;
using Qpmtn.Formats.Messages;
using Qpmtn.Formats.Plans;
using Qpmtn.Formats.Quantities;
using Qpmtn.Formats.Tables;

namespace Qpmtn.Tests.Support;

/// <summary>Reads text and files the way the cmdlets do.</summary>
internal static class Input
{
    // PowerShell registers the code pages itself.
    static Input() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    public static TimeZoneInfo Berlin { get; } = TimeZoneInfo.FindSystemTimeZoneById("Europe/Berlin");

    public static Encoding Windows1252 => Encoding.GetEncoding(1252);

    public static Notation In(string? culture) => new(culture is null ? null : new CultureInfo(culture));

    public static Quantity[] Column(ItemKind kind, string? culture, params object?[] values)
    {
        var items = new ItemList(kind, In(culture));
        Array.ForEach(values, value => items.Add(value));
        return items.Values;
    }

    public static ItemFile File(
        byte[] bytes,
        ItemKind? kind = null,
        string path = "list.csv",
        string? value = null,
        string? culture = null,
        char? delimiter = null,
        string? sheet = null
    )
    {
        kind ??= ItemKind.Job;
        var source = new Source(
            path,
            new ItemLayout(kind, new ColumnChoice(value)),
            delimiter,
            null,
            sheet,
            In(culture).Culture
        );
        return ItemFile.Read(
            TableFile.Open(source, bytes),
            kind,
            default,
            (new ColumnChoice(value), null),
            In(culture)
        );
    }

    public static ItemFile File(string text, ItemKind? kind = null) => File(Encoding.UTF8.GetBytes(text), kind);

    public static string Pairs(this ItemFile file) =>
        string.Join(
            " ",
            Enumerable
                .Range(0, file.Count)
                .Select(file.IndexOf)
                .Select(index => $"{file.Items.NameOf(index)}={Printable.Plain(file.Items.Values[index].Value)}")
        );

    /// <summary>All of a file's warnings as one text, or null if it has none.</summary>
    public static string? Warning(this ItemFile file) =>
        file.Warnings.Take() is [_, ..] all ? string.Join(" ", all) : null;

    /// <summary>The error that the user would get, which must have this id and mention each of the words.</summary>
    public static void Refuses(string id, Action read, params string[] words)
    {
        var error = Errors.Explain(Assert.ThrowsAny<Exception>(read));
        Assert.Equal(id, error?.Id.ToString());
        Assert.All(words, word => Assert.Contains(word, error.Message, StringComparison.Ordinal));
    }

    public static Plan ToPlan(this Segment[] segments, Func<int, string>? jobName = null)
    {
        var plan = new Plan();
        Array.ForEach(segments, part =>
            plan.Add(
                jobName?.Invoke(part.Job) ?? $"J{part.Job + 1}",
                $"M{part.Machine + 1}",
                part.Start,
                part.End,
                part.Work,
                part.Offset
            )
        );
        return plan;
    }
}
