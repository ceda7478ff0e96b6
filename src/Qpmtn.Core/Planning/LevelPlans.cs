using System.Diagnostics;
using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;
using Qpmtn.Core.Placement;
using Qpmtn.Core.Solvers.Level;

namespace Qpmtn.Core.Planning;

/// <summary>
/// The Level algorithm's schedule and trace. Both are made as they are read, so whether doubles will do must be
/// known before the first row goes out.
/// </summary>
internal static class LevelPlans
{
    /// <summary>Rounding holds all segments at once. Past this many, those too short for doubles are kept.</summary>
    private const int MaxSegmentsHeld = 1_000_000;

    public static Schedule Schedule<T>(Problem<T> problem, CancellationToken stop)
        where T : struct, IScalar<T>
    {
        CheckSize(problem);
        var level = LevelSchedule<T>.Of(problem, stop);
        if (!Scalar<T>.IsExact && level.HasSlivers && level.Count <= MaxSegmentsHeld)
        {
            throw new PrecisionException();
        }

        return level.ToSchedule();
    }

    public static Schedule RoundedSchedule<T>(Problem<Rational> exact, T[] work, CancellationToken stop)
        where T : struct, IScalar<T>
    {
        var level = LevelSchedule<Rational>.Of(exact, stop);
        if (level.Count <= MaxSegmentsHeld)
        {
            return level.Pieces().Rounded(work).ToSchedule(work);
        }

        var schedule = level.ToSchedule();
        return schedule with { Segments = schedule.Segments.Select(segment => segment with { Exact = null }) };
    }

    public static IEnumerable<TraceRow> Trace<T>(Problem<T> problem, CancellationToken stop)
        where T : struct, IScalar<T>
    {
        CheckSize(problem);
        var phases = new LevelPhases<T>(problem, stop);
        if (!Scalar<T>.IsExact)
        {
            // A dry run, which throws if doubles cannot follow the levels.
            _ = phases.Read().LastOrDefault();
        }

        return TraceRow.Of(phases, Scalar<T>.IsExact);
    }

    public static IEnumerable<TraceRow> RoundedTrace(Problem<Rational> exact, CancellationToken stop) =>
        TraceRow.Of(new LevelPhases<Rational>(exact, stop), exact: false);

    private static void CheckSize<T>(Problem<T> problem)
        where T : struct, IScalar<T>
    {
        Debug.Assert(!problem.IsRestricted && !problem.HasWindows, "The Level algorithm takes plain problems only.");
        int machinesUsed = LowerBound.Of(problem).Terms.Length;
        Limits.LevelJobsByMachines.Check((long)problem.Work.Length * machinesUsed);
    }
}
