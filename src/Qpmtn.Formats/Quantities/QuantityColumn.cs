using System.Globalization;
using System.Numerics;
using Qpmtn.Core.Model;
using Qpmtn.Formats.Messages;

namespace Qpmtn.Formats.Quantities;

/// <summary>What is known about how text was written, before looking at it.</summary>
/// <param name="Culture">The user's word, which settles whatever is ambiguous.</param>
/// <param name="PointMarksDecimals">
/// Set where nobody groups thousands with points: in JSON, and in files split at commas.
/// </param>
internal sealed record Notation(CultureInfo? Culture, bool PointMarksDecimals = false);

/// <summary>
/// The one rule for numbers. Each text is read with a decimal point and with a decimal comma. Where only
/// one reading works, that is its value, and it shows how the column was written. Where both work and
/// differ, as in 1,234, the culture decides, or else the rest of the column, or else it is an error.
/// </summary>
internal sealed class QuantityColumn(Field field, Notation notation, bool forSpeed = false)
{
    private const long WholeInDouble = 1L << 53;

    private readonly List<(int Index, string Text, Quantity WithPoint, Quantity WithComma)> _unsettled = [];
    private Quantity[] _values = new Quantity[4];
    private bool _sawPoint;
    private bool _sawComma;

    public int Count { get; private set; }

    /// <summary>The value of anything that is a number or a duration already.</summary>
    public static Quantity? OfValue(object value) =>
        value switch
        {
            double number => new Quantity(number),
            int number => new Quantity(number),
            long number and > -WholeInDouble and < WholeInDouble => new Quantity(number),
            Quantity quantity => quantity,
            TimeSpan time => Quantity.Of(time),
            float number when float.IsNaN(number) || float.IsInfinity(number) => new Quantity(number),
            float number => Numeral.Read(number.ToString("R", CultureInfo.InvariantCulture), '.'),
            BigInteger number when BigInteger.Log10(BigInteger.Abs(number)) > Limits.Digits.Most => new Quantity(
                double.PositiveInfinity
            ),
            JsonNumber or decimal or long or ulong or uint or short or ushort or byte or sbyte or BigInteger =>
                Numeral.Read(Printable.Plain(value), '.'),
            _ => null,
        };

    public static bool IsBlank(object? value) =>
        value is null or DBNull || (value is string text && string.IsNullOrWhiteSpace(text));

    public void Reserve(int more) => Array.Resize(ref _values, Math.Max(_values.Length, Count + more));

    /// <summary>Adds a value. The unit, from a header, is for a value that has none of its own.</summary>
    public void Add(object? value, Unit? unit = null)
    {
        if (Count == _values.Length)
        {
            Reserve(Count);
        }

        if (IsBlank(value))
        {
            throw Errors.MissingValue(field, Count);
        }

        try
        {
            _values[Count] = value is string text ? Read(text, unit) : Checked(OfValue(value!), unit, value);
            Count++;
        }
        catch (LimitException failure)
        {
            throw new LimitException(
                failure.Limit,
                failure.Amount,
                $"{field.Owner(Count)}, with the {field.Noun} {Printable.Quote(value)},"
            );
        }
    }

    public Quantity[] Finish()
    {
        foreach (var (index, text, withPoint, withComma) in _unsettled)
        {
            _values[index] = CommaMarksDecimals(index, text) ? withComma : withPoint;
        }

        Array.Resize(ref _values, Count);
        return _values;
    }

    private bool CommaMarksDecimals(int index, string text)
    {
        if (notation.Culture is { } culture)
        {
            return culture.NumberFormat.NumberDecimalSeparator == ",";
        }

        if (_sawPoint != _sawComma)
        {
            return _sawComma;
        }

        if (notation.PointMarksDecimals && !_sawComma && text.IndexOf(',') < 0)
        {
            return false;
        }

        throw QuantityErrors.AmbiguousNumber(field, index, text);
    }

    private Quantity Read(string text, Unit? unit)
    {
        if (Numeral.TryReadSimple(text, out double simple, out char mark))
        {
            _sawPoint |= mark == '.';
            _sawComma |= mark == ',';
            return Checked(new Quantity(simple), unit, text);
        }

        var withPoint = QuantityText.Read(text, '.', forSpeed);
        var withComma = QuantityText.Read(text, ',', forSpeed);
        if (withPoint is { } first && withComma is { } second && first.Value != second.Value)
        {
            _unsettled.Add((Count, text, Checked(first, unit, text), Checked(second, unit, text)));
        }

        _sawPoint |= withComma is null;
        _sawComma |= withPoint is null;
        return Checked(withPoint ?? withComma, unit, text);
    }

    private Quantity Checked(Quantity? read, Unit? unit, object? value)
    {
        if (read is not { } quantity)
        {
            throw Errors.BadValue(field, Count, value, WhyUnread(value));
        }

        if (unit is not null && quantity is { Dimension: Dimension.Plain, FitsDouble: true })
        {
            quantity = quantity.In(unit);
        }

        if (FaultOf(quantity) is { } fault)
        {
            throw Errors.BadValue(field, Count, value, fault);
        }

        return quantity;
    }

    private static string WhyUnread(object? value) =>
        value switch
        {
            string => "is not a number with a known unit",
            _ => $"is a {value!.GetType().Name} and not a number",
        };

    private string? FaultOf(Quantity quantity) =>
        quantity switch
        {
            { Value: double.NaN } => "is not a number",
            { Value: < 0 } => "is negative",
            { FitsDouble: false, Value: 0 } => "is too small for a double",
            { FitsDouble: false } => "is infinite or too large for a double",
            { Dimension: Dimension.Seconds } when forSpeed => "is a time and not a rate",
            { Dimension: Dimension.BytesPerSecond or Dimension.CountPerSecond } when !forSpeed => "is a rate",
            _ => null,
        };
}
