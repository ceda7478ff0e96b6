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
    private const int MaxAmbiguousLength = 8;

    private const char ArabicDecimalMark = '\u066B';

    private bool _sawPoint;
    private bool _sawComma;

    public Quantity? Read(string text, Func<InputException> ambiguous)
    {
        text = text.Trim().Replace(ArabicDecimalMark, ',');
        if (Numeral.TryReadSimple(text, out double simple, out char mark))
        {
            _sawPoint |= mark == '.';
            _sawComma |= mark == ',';
            return new Quantity(simple);
        }

        bool hasPoint = text.IndexOf('.') >= 0;
        bool mayBeGrouped = hasPoint && text.Length <= MaxAmbiguousLength;
        if (!mayBeGrouped && double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double plain))
        {
            _sawPoint |= hasPoint;
            return new Quantity(plain);
        }

        var withPoint = QuantityText.Read(text, '.');
        var withComma = QuantityText.Read(text, ',');
        if (withPoint is null || withComma is null || withPoint.Value.Value == withComma.Value.Value)
        {
            _sawPoint |= withComma is null;
            _sawComma |= withPoint is null;
            return withPoint ?? withComma;
        }

        return PointMarksDecimals(text, hasPoint, ambiguous) ? withPoint : withComma;
    }

    /// <summary>Chooses between the two readings of a number such as 1,234.</summary>
    private bool PointMarksDecimals(string text, bool hasPoint, Func<InputException> ambiguous)
    {
        if (culture is not null)
        {
            return culture.NumberFormat.NumberDecimalSeparator == ".";
        }

        var (sawThisMark, sawOtherMark) = hasPoint ? (_sawPoint, _sawComma) : (_sawComma, _sawPoint);
        bool hasClosingZero = text[text.Length - 1] == '0';
        if (sawOtherMark || (hasClosingZero && !sawThisMark))
        {
            throw ambiguous();
        }

        return hasPoint;
    }
}
