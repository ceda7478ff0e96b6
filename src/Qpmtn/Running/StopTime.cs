using System.Globalization;
using System.Text.RegularExpressions;
using Qpmtn.Core.Numbers;
using Qpmtn.Formats.Messages;
using Qpmtn.Formats.Quantities;
using Qpmtn.Formats.Time;

namespace Qpmtn.Running;

/// <summary>Reads -Until: a time of day, a date or a duration.</summary>
internal static class StopTime
{
    /// <summary>Such as 00:05:00, which is how a TimeSpan prints. Other text with a colon is a time of day.</summary>
    private static readonly Regex LikeDuration = new(@"^\s*0+:[0-9]+:[0-9]");

    /// <summary>The seconds from the start of the run; infinity without -Until.</summary>
    public static double Read(object? argument, DateTime startUtc, CultureInfo? culture, Action<string> warn)
    {
        object? value = Wrapping.Unwrap(argument);
        if (value is null)
        {
            return double.PositiveInfinity;
        }

        if (value is string text && DateText.ReadTimeOfDay(text) is not null && !LikeDuration.IsMatch(text))
        {
            value = "at " + text.Trim();
        }

        var notation = new Notation(culture);
        var column = new MomentColumn("value", ErrorId.InvalidTime, _ => "The parameter -Until", notation);
        column.Set(0, value);
        var time = column.ToTimes<Real>(1, new TimeFrame(1, new Clock(startUtc, 1, TimeZoneInfo.Local)))[0];
        notation.Warnings.Take().ToList().ForEach(warn);
        return time?.ToDouble() ?? throw RunErrors.BlankUntil();
    }
}
