using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;

namespace Qpmtn.Core.Placement;

/// <summary>
/// Heuristics for jobs with time windows, which give each job to one machine.
///
/// An earliest-finish schedule takes the jobs in some order and gives each to the allowed machine that would finish it
/// soonest, in any gap that earlier jobs have left. A non-delay schedule starts the most urgent job whenever a machine
/// is free: it may put a large job on a slow machine, but it wastes little capacity.
///
/// Cost: O(n m log n) for each schedule.
/// </summary>
internal sealed class ListSchedule<T>(
    Problem<T> problem,
    Pausing<T> pausing,
    CancellationToken stop,
    T[]? busyUntil = null,
    Setup<T> setup = default
)
    where T : struct, IScalar<T>
{
    /// <summary>The best earliest-finish schedule of the usual orders.</summary>
    public Attempt<T> Best(Demand<T>[] demands) =>
        Orders(demands).Select(order => EarliestFinish(order)).Aggregate(Attempt<T>.Better);

    /// <summary>
    /// By deadline, by release, by the number of allowed machines, and as the non-delay schedule starts them. Among
    /// equals, largest first.
    /// </summary>
    public IEnumerable<Demand<T>[]> Orders(Demand<T>[] demands)
    {
        if (problem.Deadline is not null)
        {
            yield return ByUrgency(demands);
        }

        Demand<T>[] byRelease = [.. demands.OrderBy(demand => demand.Release).ThenByDescending(demand => demand.Work)];
        yield return byRelease;
        if (problem.IsRestricted)
        {
            yield return [.. byRelease.OrderBy(demand => problem.Allowed!.Of(demand.Job).Length)];
        }

        if (problem.Release is not null && NonDelay(demands) is { Unplaced: null } nonDelay)
        {
            var byJob = demands.ToDictionary(demand => demand.Job);
            yield return [.. nonDelay.Pieces.Select(piece => piece.Job).Distinct().Select(job => byJob[job])];
        }
    }

    public Attempt<T> EarliestFinish(Demand<T>[] order, int[]? machineOf = null)
    {
        var calendars = Calendars();
        var attempt = new Attempt<T>();
        List<Piece<T>> best = [];
        List<Piece<T>> trial = [];
        foreach (var demand in order)
        {
            best.Clear();
            T? toBeat = null;
            foreach (var calendar in calendars)
            {
                bool isOffered = machineOf is null || machineOf[demand.Job] == calendar.Machine;
                if (
                    isOffered
                    && problem.Permits(demand.Job, calendar.Machine)
                    && TryFit(calendar, demand, toBeat, trial)
                )
                {
                    (best, trial) = (trial, best);
                    toBeat = best[^1].End;
                }
            }

            Book(calendars, attempt, demand.Job, best);
        }

        return attempt;
    }

    public Attempt<T> NonDelay(Demand<T>[] demands)
    {
        var calendars = Calendars();
        var attempt = new Attempt<T>();
        var ranked = ByUrgency(demands);
        var unreleased = new Queue<int>(Enumerable.Range(0, ranked.Length).OrderBy(rank => ranked[rank].Release));
        var released = new Heap<int>(ranked.Length);
        List<Piece<T>> parts = [];
        T now = Scalar<T>.Zero;
        while (released.Count + unreleased.Count > 0)
        {
            if (released.Count == 0)
            {
                now = Scalar.Max(now, ranked[unreleased.Peek()].Release);
            }

            (var calendar, now) = FirstFree(calendars, now);
            while (unreleased.Count > 0 && ranked[unreleased.Peek()].Release <= now)
            {
                released.Push(unreleased.Dequeue());
            }

            var demand = ranked[released.Pop()] with { Release = now };
            if (calendar is not null && !problem.Permits(demand.Job, calendar.Machine))
            {
                var allowed = Array.FindAll(calendars, each => problem.Permits(demand.Job, each.Machine));
                calendar = FirstFree(allowed, now).Calendar;
            }

            if (calendar is null || !TryFit(calendar, demand, null, parts))
            {
                parts.Clear();
            }

            Book(calendars, attempt, demand.Job, parts);
        }

        return attempt;
    }

    /// <summary>The machine that is free soonest from now on, and when; no machine if none ever is.</summary>
    private static (Calendar<T>? Calendar, T Time) FirstFree(Calendar<T>[] calendars, T now)
    {
        (Calendar<T>? Calendar, T Time) first = (null, now);
        foreach (var calendar in calendars)
        {
            if (calendar.FreeFrom(now) is { } time && (first.Calendar is null || time < first.Time))
            {
                first = (calendar, time);
            }
        }

        return first;
    }

    private static Demand<T>[] ByUrgency(Demand<T>[] demands) =>
        [
            .. demands
                .OrderBy(demand => demand.Deadline is null)
                .ThenBy(demand => demand.Deadline.GetValueOrDefault())
                .ThenByDescending(demand => demand.Work),
        ];

    private Calendar<T>[] Calendars() =>
        Array.ConvertAll(problem.Fastest, machine => new Calendar<T>(
            problem,
            machine,
            busyUntil?[machine] ?? Scalar<T>.Zero,
            setup[machine]
        ));

    private bool TryFit(Calendar<T> calendar, in Demand<T> demand, T? toBeat, List<Piece<T>> parts) =>
        calendar.TryFit(demand, problem.Work[demand.Job].Margin(Tolerance.Snap), pausing, toBeat, parts);

    private void Book(Calendar<T>[] calendars, Attempt<T> attempt, int job, List<Piece<T>> parts)
    {
        stop.ThrowIfCancellationRequested();
        if (parts.Count == 0)
        {
            attempt.Unplaced ??= job;
        }

        foreach (var piece in parts)
        {
            calendars[Array.IndexOf(problem.Fastest, piece.Machine)].Book(piece);
            attempt.Add(problem, piece);
        }
    }
}
