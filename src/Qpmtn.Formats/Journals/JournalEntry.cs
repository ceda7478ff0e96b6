using System.Globalization;
using Qpmtn.Formats.Messages;
using Qpmtn.Formats.Quantities;
using Qpmtn.Formats.Tables;

namespace Qpmtn.Formats.Journals;

/// <summary>A JSON object in a journal. A member that is missing or has the wrong type is damage.</summary>
internal readonly record struct JournalEntry(List<JsonMember> Members, string Path, int Line)
{
    public object? this[string name] =>
        Members.Find(member => member.Name.Equals(name, StringComparison.OrdinalIgnoreCase)).Value;

    public string Text(string name) => this[name] as string ?? throw Lacks(name);

    public string? OptionalText(string name) => this[name] is null ? null : Text(name);

    public bool IsTrue(string name) => Printable.Plain(this[name]).Equals("true", StringComparison.OrdinalIgnoreCase);

    public double Number(string name)
    {
        string? digits = (this[name] as JsonNumber)?.Text;
        bool isNumber = double.TryParse(digits, NumberStyles.Float, CultureInfo.InvariantCulture, out double number);
        return isNumber && !double.IsInfinity(number) ? number : throw Lacks(name);
    }

    public DateTime Instant(string name)
    {
        bool isInstant = DateTimeOffset.TryParse(Text(name), CultureInfo.InvariantCulture, default, out var instant);
        return isInstant ? instant.UtcDateTime : throw Lacks(name);
    }

    public JournalEntry Object(string name) => Nested(this[name], name);

    public List<JournalEntry> Objects(string name)
    {
        var owner = this;
        var list = this[name] as JsonGroup ?? throw Lacks(name);
        return list.Members.ConvertAll(item => owner.Nested(item.Value, name));
    }

    public InputException Damaged(string fault) => JournalErrors.Damaged(Path, Line, fault);

    private JournalEntry Nested(object? value, string name) =>
        value is JsonGroup { IsObject: true } group ? this with { Members = group.Members } : throw Lacks(name);

    private InputException Lacks(string name) => Damaged($"has no valid {Printable.Quote(name)}");
}
