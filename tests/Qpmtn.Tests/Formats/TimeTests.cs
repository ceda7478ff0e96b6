using System.Globalization;
using Qpmtn.Core.Numbers;
using Qpmtn.Formats.Messages;
using Qpmtn.Formats.Time;

namespace Qpmtn.Tests.Formats;

public class TimeTests
{
    [Theory]
    [InlineData("2026-03-04", null, "2026-03-04")]
    [InlineData("2026-03-04T18:30:15", null, "2026-03-04 18:30:15")]
    [InlineData("2026-03-04T18:30:00+02:00", null, "2026-03-04 16:30:00")]
    [InlineData("2026/3/4 6:30\u202FPM", null, "2026-03-04 18:30:00")]
    [InlineData("04.03.2026 18:30", null, "2026-03-04 18:30:00")]
    [InlineData("25/03/2026", null, "2026-03-25")]
    [InlineData("3/25/26 6 PM", null, "2026-03-25 18:00:00")]
    [InlineData("03/03/2026", null, "2026-03-03")]
    [InlineData("03/04/2026", "en-US", "2026-03-04")]
    [InlineData("03/04/2026", "fr-FR", "2026-04-03")]
    [InlineData("4 March 2026 18:30", null, "2026-03-04 18:30:00")]
    [InlineData("4. März 2026", "de-DE", "2026-03-04")]
    [InlineData("4 March 2026", "th-TH", "2026-03-04")]
    [InlineData("/Date(1772649000000)/", null, "2026-03-04 18:30:00")]
    public void Dates_are_read_in_their_usual_forms(string text, string? culture, string expected) =>
        Assert.Equal(expected, Printable.Plain(Moments(culture, text)[0].Date));

    [Fact]
    public void The_column_settles_day_and_month_or_it_is_an_error()
    {
        Assert.Equal(4, Moments(null, "03/04/2026", "", "13/04/2026")[0].Date.Value.Month);
        Assert.Equal(3, Moments(null, "03/04/2026", "04/13/2026")[0].Date.Value.Month);
        Input.Refuses("AmbiguousDate", () => Moments(null, "03/04/2026", "2026-04-13"), "'03/04/2026'", "-Culture");
    }

    [Fact]
    public void Numbers_and_durations_are_times_after_the_start_and_an_empty_cell_is_none() =>
        Assert.Equal(
            [1.5, null, 5400, 1234567, null],
            Moments(null, "1,5", " ", "90min", "1.234.567", null).Select(moment => moment.Elapsed?.Value)
        );

    [Theory]
    [InlineData("31/02/2026")]
    [InlineData("March 4")]
    [InlineData("tomorrow")]
    [InlineData("5GB")]
    [InlineData("-1")]
    public void What_is_no_time_is_refused(string text) =>
        Input.Refuses("InvalidTime", () => Moments(null, text), "Item 0");

    [Theory]
    [InlineData("Daily", "0123456")]
    [InlineData("Mon-Fri", "12345")]
    [InlineData("sat, SUN", "06")]
    [InlineData("Friday - Monday", "0156")]
    [InlineData("Weekends;We", "036")]
    [InlineData("Mon-", null)]
    [InlineData("Mon-Wed-Fri", null)]
    [InlineData("S", null)]
    [InlineData("Montag", null)]
    public void Day_lists_have_ranges_that_may_wrap(string text, string? days) =>
        Assert.Equal(days, DayList.Read(text) is { } read ? string.Concat(read.Select(day => (int)day).Order()) : null);

    [Fact]
    public void Elapsed_time_stays_true_when_the_clocks_change()
    {
        Assert.Equal("2026-03-29T04:00:00.0000000+02:00", Clock.Stamp(InHours("2026-03-28 22:00").At(5)));
        Assert.Equal("2026-10-25T02:30:00.0000000+02:00", Clock.Stamp(InHours("2026-10-24 22:00").At(4.5)));
        Assert.Equal("2026-10-25T02:30:00.0000000+01:00", Clock.Stamp(InHours("2026-10-24 22:00").At(5.5)));
        Input.Refuses("LimitExceeded", () => InHours("2026-01-01").At(1e9), "9999");
    }

    [Theory]
    [InlineData("2026-03-06 12:00", "08:00", "18:00", "Mon-Fri", "-28..-18 -4..6 68..78")]
    [InlineData("2026-03-07 01:00", "22:00", "02:00", "Fri", "-3..1")]
    [InlineData("2026-03-06 00:00", "", "", "Sat", "24..48")]
    [InlineData("2026-03-28 00:00", "08:00", "24:00", "Sun", "31..47")]
    [InlineData("2026-03-28 00:00", "02:30", "04:00", "Sun", "26..27")]
    [InlineData("2026-10-24 00:00", "02:15", "02:45", "Sun", "26.25..27.75")]
    [InlineData("2026-10-24 00:00", "01:00", "02:00", "Sun", "25..26")]
    public void Recurring_windows_follow_the_wall_clock(
        string start,
        string from,
        string to,
        string days,
        string expected
    ) =>
        Assert.Equal(
            expected,
            string.Join(
                " ",
                Windows(InHours(start), new DowntimeRecord([], from, to, days))
                    .RecurringUntil(72)
                    .Select(window => $"{window.Start}..{window.End}")
            )
        );

    [Fact]
    public void Bad_downtime_is_refused()
    {
        var clock = InHours("2026-03-28 00:00");

        Input.Refuses("UnknownMachine", () => Windows(null, new(["m1"], 1, 2, null)), "'m1'", "'M1'");
        Input.Refuses("InvalidDowntime", () => Windows(null, new([], 5, 2, null)), "before its start");
        Input.Refuses("InvalidDowntime", () => Windows(null, new([], null, 2, null)), "no Start");
        Input.Refuses("InvalidDowntime", () => Windows(clock, new([], "08:00", "18:00", "Mon-Fry")), "Mon-Fry");
        Input.Refuses("InvalidDowntime", () => Windows(clock, new([], 8, 18, "Daily")), "times of day");
        Input.Refuses("StartTimeRequired", () => Windows(null, new([], "08:00", "18:00", "Daily")), "-StartTime");
        Input.Refuses("StartTimeRequired", () => Windows(null, new([], "2026-03-04", null, null)), "-StartTime");
        Input.Refuses("AmbiguousDate", () => Windows(clock, new([], "08:00", "18:00", null)), "Days");
        Input.Refuses("InvalidTime", () => Windows(clock, new([], "2026-03-29 02:30", null, null)), "skip");
        Input.Refuses(
            "LimitExceeded",
            () => _ = Windows(clock, new([], "08:00", "18:00", "Daily")).RecurringUntil(1e7).First(),
            "windows"
        );
    }

    [Theory]
    [InlineData("2026-03-29", "00:30", "01:30", "0.5..1")]
    [InlineData("2026-03-29", "01:30", "03:00", "1..2")]
    [InlineData("2026-10-25", "01:15", "01:45", "1.25..2.75")]
    public void Windows_hold_where_winter_time_is_the_exception(string day, string from, string to, string expected)
    {
        var dublin = TimeZoneInfo.FindSystemTimeZoneById("Europe/Dublin");
        var midnight = Clock.ToUtc(DateText.Read(day, null).DayFirst.Value, dublin).Value;
        var window = Windows(new Clock(midnight, 3600, dublin), new([], from, to, "Sun")).RecurringUntil(5).Single();

        Assert.Equal(expected, $"{window.Start}..{window.End}");
        Assert.Null(Clock.ToUtc(new DateTime(2026, 3, 29, 1, 30, 0), dublin));
    }

    [Theory]
    [InlineData("2026-03-04 22:00", "6am", null, "8..")]
    [InlineData("2026-03-04 05:00", "at 06:00", "6:30 P.M.", "1..13.5")]
    [InlineData("2026-03-04 06:00", "6 AM", null, "24..")]
    [InlineData("2026-03-04 23:00", "10pm", "6am", "23..31")]
    [InlineData("2026-03-28 22:00", "at 6am", null, "7..")]
    public void A_marked_time_of_day_is_the_next_one(string start, string from, string? to, string expected)
    {
        var window = Windows(InHours(start), new([], from, to, null)).Once.Single();

        Assert.Equal(expected, $"{window.Start}..{window.End}");
        Input.Refuses("StartTimeRequired", () => Windows(null, new([], from, to, null)), from);
    }

    [Theory]
    [InlineData(true, "46085.25", "2026-03-05")]
    [InlineData(false, "46085s")]
    [InlineData(false, "46800")]
    [InlineData(false, "46085", "3600")]
    public void A_number_that_looks_like_a_date_of_Excel_warns(bool warns, params string[] cells)
    {
        var notation = Input.In(null);
        var column = new MomentColumn("deadline", ErrorId.InvalidTime, index => $"Item {index}", notation);
        Array.ForEach([.. Enumerable.Range(0, cells.Length)], index => column.Set(index, cells[index]));
        column.Finish(cells.Length);

        Assert.Equal(warns, notation.Warnings.Take().Any(warning => warning.Contains("'2026-03-0")));
    }

    [Theory]
    [InlineData("03/04/2026 22:00", "en-US", "en-GB", "2026-04-03 22:00:00", false)]
    [InlineData("03/04/2026 22:00", "en-US", null, "2026-03-04 22:00:00", true)]
    [InlineData("03/04/2026", "en-GB", null, "2026-04-03", true)]
    [InlineData("03/04/2026", "th-TH", null, "2026-04-03", true)]
    [InlineData("25/04/2026", "en-US", null, "2026-04-25", false)]
    [InlineData("03.04.2026", "de-DE", null, "2026-04-03", false)]
    [InlineData("03.04.2026", "en-US", null, "2026-04-03", true)]
    [InlineData("26/03/04", "ja-JP", null, "2026-03-04", true)]
    [InlineData("2026-03-03 22:00", "th-TH", null, "2026-03-03 22:00:00", false)]
    [InlineData("2026-03-03 22:00", "fa-IR", null, "2026-03-03 22:00:00", false)]
    [InlineData("2026-03-03 22:00", "ar-SA", null, "2026-03-03 22:00:00", false)]
    [InlineData("4 March 2026", "th-TH", null, "2026-03-04", false)]
    [InlineData("4. März 2026", "en-US", "de-DE", "2026-03-04", false)]
    [InlineData("31/02/2026", "en-GB", null, "", false)]
    public void A_start_time_follows_the_rules_for_dates(
        string text,
        string computer,
        string? culture,
        string expected,
        bool warns
    )
    {
        CultureInfo.CurrentCulture = new CultureInfo(computer);
        var notation = Input.In(culture);

        Assert.Equal(expected, Printable.Plain(StartTimeText.Read(text, notation)));
        Assert.Equal(warns, notation.Warnings.Take().Length > 0);
    }

    internal static Clock InHours(string start) =>
        new(Clock.ToUtc(DateText.Read(start, null).DayFirst.Value, Input.Berlin).Value, 3600, Input.Berlin);

    private static Downtime<Real> Windows(Clock? clock, DowntimeRecord record) =>
        Downtime.Read<Real>([record], ["M1"], new TimeFrame(3600, clock), Input.In(null));

    private static Moment[] Moments(string? culture, params string?[] cells)
    {
        var column = new MomentColumn("deadline", ErrorId.InvalidTime, index => $"Item {index}", Input.In(culture));
        Array.ForEach([.. Enumerable.Range(0, cells.Length)], index => column.Set(index, cells[index]));
        return column.Finish(cells.Length);
    }
}
