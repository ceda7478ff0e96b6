using System.Text.RegularExpressions;
using Qpmtn.Formats.Quantities;

namespace Qpmtn.Input;

/// <summary>Where speeds may be left out, distinguishes a machine's name from a speed, even a mistyped one.</summary>
internal static class MachineName
{
    private static readonly Regex Address = new(@"^[0-9]{1,3}(\.[0-9]{1,3}){3}(:[0-9]+)?$");

    /// <summary>A number, and after it nothing, or something that is written like a rate.</summary>
    private static readonly Regex SpeedLike = new(
        @"^[-+]?[.,]?[0-9][0-9.,\s]*(\p{L}*\s*(/|\bper\b)\s*\p{L}*|\p{L}*(ps|bits?|b))?$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    );

    public static bool Fits(string text)
    {
        text = text.Trim();
        if (Address.IsMatch(text))
        {
            return true;
        }

        return text.Length > 0 && !QuantityText.Fits(text) && !SpeedLike.IsMatch(text);
    }
}
