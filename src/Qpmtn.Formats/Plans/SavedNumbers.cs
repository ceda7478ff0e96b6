using System.Globalization;
using Qpmtn.Formats.Messages;
using Qpmtn.Formats.Quantities;

namespace Qpmtn.Formats.Plans;

/// <summary>
/// Reads the numbers of one saved plan. Export-Csv never groups thousands, so 1,234 has decimals. It also never writes
/// a closing zero or both marks, so these show that a spreadsheet formatted the plan, and then nothing is guessed.
/// </summary>
internal sealed class SavedNumbers(CultureInfo? culture = null)
{
    /// <summary>The length of -123.456, the longest number with two readings.</summary>
    private const int LongestAmbiguous = 8;

    private bool _sawPoint;
    private bool _sawComma;

    public Quantity? Read(string text, Func<InputException> ambiguous)
    {
        text = text.Trim().Replace('\u066B', ',');
        if (Numeral.TryReadSimple(text, out double simple, out char mark))
        {
            (_sawPoint, _sawComma) = (_sawPoint || mark == '.', _sawComma || mark == ',');
            return new Quantity(simple);
        }

        bool hasPoint = text.IndexOf('.') >= 0;
        if (
            (text.Length > LongestAmbiguous || !hasPoint)
            && double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double plain)
        )
        {
            _sawPoint |= hasPoint;
            return new Quantity(plain);
        }

        Quantity? withPoint = QuantityText.Read(text, '.'),
            withComma = QuantityText.Read(text, ',');
        if (withPoint is null || withComma is null || withPoint.Value.Value == withComma.Value.Value)
        {
            (_sawPoint, _sawComma) = (_sawPoint || withComma is null, _sawComma || withPoint is null);
            return withPoint ?? withComma;
        }

        var (sawThisMark, sawOtherMark) = hasPoint ? (_sawPoint, _sawComma) : (_sawComma, _sawPoint);
        return culture is not null ? (culture.NumberFormat.NumberDecimalSeparator == "." ? withPoint : withComma)
            : sawOtherMark || (text[text.Length - 1] == '0' && !sawThisMark) ? throw ambiguous()
            : hasPoint ? withPoint
            : withComma;
    }
}
