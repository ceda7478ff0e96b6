using Qpmtn.Core.Numbers;

namespace Qpmtn.Core.Solvers.Level;

/// <summary>One running group in one phase. Its lists are views, so a row costs the same for any group.</summary>
internal sealed record TraceRow(
    int Phase,
    double Start,
    double End,
    ArraySegment<int> Jobs,
    ArraySegment<int> Machines,
    double StartLevel,
    double EndLevel,
    double Rate,
    ExactLevels? Exact
)
{
    public static IEnumerable<TraceRow> Of<T>(LevelPhases<T> phases, bool exact)
        where T : struct, IScalar<T> =>
        from phase in phases.Read()
        from running in phase.Groups
        let first = running.LevelAt(phase.Start)
        let last = running.LevelAt(phase.End)
        select new TraceRow(
            phase.Number,
            phase.Start.ToDouble(),
            phase.End.ToDouble(),
            new ArraySegment<int>(phases.Jobs, running.First, running.JobCount),
            new ArraySegment<int>(phases.Problem.Fastest, running.First, running.MachineCount),
            first.ToDouble(),
            last.ToDouble(),
            running.Rate.ToDouble(),
            exact
                ? new ExactLevels(
                    phase.Start.ToRational(),
                    phase.End.ToRational(),
                    first.ToRational(),
                    last.ToRational(),
                    running.Rate.ToRational()
                )
                : null
        );
}

internal sealed record ExactLevels(Rational Start, Rational End, Rational StartLevel, Rational EndLevel, Rational Rate);
