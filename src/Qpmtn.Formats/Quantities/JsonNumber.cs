namespace Qpmtn.Formats.Quantities;

/// <summary>A number as JSON has it, kept as text so that no digit is lost.</summary>
internal sealed record JsonNumber(string Text)
{
    public override string ToString() => Text;
}
