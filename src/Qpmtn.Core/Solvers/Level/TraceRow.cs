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
        select Of(phases, phase, running, exact);

    private static TraceRow Of<T>(LevelPhases<T> phases, Phase<T> phase, RunningGroup<T> running, bool exact)
        where T : struct, IScalar<T>
    {
        T startLevel = running.LevelAt(phase.Start);
        T endLevel = running.LevelAt(phase.End);
        ExactLevels? fractions = null;
        if (exact)
        {
            fractions = new ExactLevels(
                phase.Start.ToRational(),
                phase.End.ToRational(),
                startLevel.ToRational(),
                endLevel.ToRational(),
                running.Rate.ToRational()
            );
        }

        return new TraceRow(
            phase.Number,
            phase.Start.ToDouble(),
            phase.End.ToDouble(),
            new ArraySegment<int>(phases.Jobs, running.First, running.JobCount),
            new ArraySegment<int>(phases.Problem.Fastest, running.First, running.MachineCount),
            startLevel.ToDouble(),
            endLevel.ToDouble(),
            running.Rate.ToDouble(),
            fractions
        );
    }
}

internal sealed record ExactLevels(Rational Start, Rational End, Rational StartLevel, Rational EndLevel, Rational Rate);
