using System.Globalization;
using Qpmtn.Core.Checking;
using Qpmtn.Core.Model;
using Qpmtn.Formats.Time;

namespace Qpmtn.Formats.Plans;

/// <summary>
/// What the rows of a plan say of a run. Dates are read last, since one row may not settle their order.
/// </summary>
internal sealed class ResultRows
{
    /// <summary>Starting a call takes a moment, so a run may be this much off its times and still be on time.</summary>
    private const double GraceSeconds = 0.25;

    /// <summary>CSV keeps whole seconds, so a time between two of its dates may be off by just under one.</summary>
    private const double CutOffSeconds = 0.999;

    private readonly List<(int Index, ResultCells Cells)> _rows = [];

    /// <summary>Whether any row has one of our statuses. A column of that name may also be the user's own.</summary>
    public bool AreResults { get; private set; }

    public void Add(int index, ResultCells cells)
    {
        _rows.Add((index, cells));
        AreResults |= cells.Status is not null;
    }

    /// <param name="entries">All the rows. One that says nothing of the run was not run.</param>
    /// <param name="clock">The plan's clock, if it has one.</param>
    /// <param name="unitSeconds">The plan's time unit, if it is known.</param>
    /// <param name="culture">The culture in which dates were saved, if the user named one.</param>
    public Run ToRun(IReadOnlyList<Entry> entries, Clock? clock, int? unitSeconds, CultureInfo? culture)
    {
        if (_rows.Find(row => row.Cells.HasUnknownStatus).Cells is { } unknown)
        {
            throw PlanErrors.UnknownStatus(unknown);
        }

        var dates = RunDates.Read(_rows.ConvertAll(row => row.Cells), culture);
        bool followsPlan = _rows.Exists(row => !row.Cells.HasRealTimes);
        int unit = clock?.UnitSeconds ?? unitSeconds ?? UnitOf(entries, dates, followsPlan);
        var axis = clock ?? OwnClock(entries, dates, unit, followsPlan);
        Result[] results = [.. entries.Select(_ => new Result(Status.Skipped))];
        var positions = new CallPosition[entries.Count];
        for (int row = 0; row < _rows.Count; row++)
        {
            var (index, cells) = _rows[row];
            var result = new Result(cells.Status ?? Status.Skipped) { IsUnordered = cells.IsUnordered };
            if (!followsPlan && result.Status != Status.Skipped)
            {
                result = result with { Start = entries[index].Start, End = entries[index].End };
            }
            else if (dates.Calls[row] is var (started, ended))
            {
                result = result with { Start = axis!.TimeOf(started), End = axis.TimeOf(ended) };
            }

            results[index] = result;
            positions[index] = cells.Position;
        }

        // Cutting a date off makes it earlier. It makes an end later only beside a first start that was cut off too.
        bool isCutOff = followsPlan && dates.AreWholeSeconds;
        return new Run(results, followsPlan, unit, axis)
        {
            Positions = positions,
            DateWarning = dates.DateWarning,
            KeptWaits = clock is not null || !followsPlan,
            Earliness = Grace(isCutOff) / unit,
            Lateness = Grace(isCutOff && clock is null) / unit,
        };
    }

    private static double Grace(bool isCutOff) => isCutOff ? CutOffSeconds : GraceSeconds;

    /// <summary>
    /// Real times beside their dates give the unit. Planned times do not, as a run may be any speed.
    /// </summary>
    private int UnitOf(IReadOnlyList<Entry> entries, RunDates dates, bool followsPlan)
    {
        if (followsPlan || FirstDated(dates) is not { } first)
        {
            return 1;
        }

        double span = Tally.Makespan(entries) - entries[_rows[first].Index].Start;
        var elapsed = dates.Calls.Max(call => call?.Ended)!.Value - dates.Calls[first]!.Value.Started;
        return TimeUnits.Nearest(span, elapsed);
    }

    /// <summary>A run without a start time begins with its first call, unless its rows say how long after.</summary>
    private Clock? OwnClock(IReadOnlyList<Entry> entries, RunDates dates, int unit, bool followsPlan)
    {
        if (FirstDated(dates) is not { } first)
        {
            return null;
        }

        double time = followsPlan ? 0 : entries[_rows[first].Index].Start;
        return TimeUnits.ClockThrough(time, dates.Calls[first]!.Value.Started, unit);
    }

    private static int? FirstDated(RunDates dates)
    {
        var earliest = dates.Calls.Min(call => call?.Started);
        return earliest is null ? null : Array.FindIndex(dates.Calls, call => call?.Started == earliest);
    }
}
