using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;
using Qpmtn.Core.Placement;

namespace Qpmtn.Core.Solvers.Level;

/// <summary>
/// How a group's jobs take turns on its machines for one phase, in time from 0 to 1. It is a small problem
/// of equal jobs for <see cref="Lanes{T}"/>, so each job runs once and only 2(m-1) cuts are added.
/// Jobs that follow one another whole are placed as one run, which keeps the cost at O(m) for any group.
/// </summary>
internal sealed class Sharing<T>
    where T : struct, IScalar<T>
{
    private readonly Problem<T> _problem;
    private readonly List<Piece<T>> _pieces = [];
    private readonly Lanes<T> _lanes;

    // Most groups outlast a phase, and share their machines the same way again. These are by first rank.
    private readonly (int JobCount, List<Run<T>>? Runs)[] _known;

    private Sharing(Problem<T> problem)
    {
        _problem = problem;
        _lanes = new Lanes<T>(problem.Speed, _pieces);
        _known = new (int, List<Run<T>>?)[problem.Fastest.Length];
    }

    /// <summary>Each phase with the runs of all its groups. The list is filled again for the next phase.</summary>
    public static IEnumerable<(Phase<T> Phase, List<Run<T>> Runs)> ByPhase(LevelPhases<T> phases)
    {
        var sharing = new Sharing<T>(phases.Problem);
        List<Run<T>> runs = [];
        foreach (var phase in phases.Read())
        {
            runs.Clear();
            foreach (var group in phase.Groups)
            {
                runs.AddRange(sharing.RunsOf(group));
            }

            yield return (phase, runs);
        }
    }

    private List<Run<T>> RunsOf(RunningGroup<T> group)
    {
        ref var known = ref _known[group.First];
        known.Runs ??= [];
        if (known.JobCount != group.JobCount)
        {
            known.JobCount = group.JobCount;
            known.Runs.Clear();
            Share(group, known.Runs);
        }

        return known.Runs;
    }

    private void Share(RunningGroup<T> group, List<Run<T>> runs)
    {
        _lanes.Clear();
        for (int rank = group.First; rank < group.First + group.MachineCount; rank++)
        {
            int machine = _problem.Fastest[rank];
            var lane = _lanes.NewLane();
            lane.Append(machine, _problem.Speed[machine], Scalar<T>.Zero, Scalar<T>.Of(1));
            _lanes.Add(lane);
        }

        int placed = 0;
        while (placed < group.JobCount)
        {
            // The last job to fit is placed alone, since it may have to end exactly on the slot's edge.
            double fitting = Math.Min(_lanes.CountFitting(group.Rate), group.JobCount - placed);
            int count = (int)Math.Max(fitting - 1, 1);
            _pieces.Clear();
            T missing = _lanes.Place(group.First + placed, group.Rate * count, group.Rate.Margin(Tolerance.Snap));
            bool isRunCut = count > 1 && _pieces.Count > 1;
            if (!missing.IsZero || isRunCut)
            {
                throw new PrecisionException();
            }

            foreach (var piece in _pieces)
            {
                runs.Add(new Run<T>(piece.Job, count, piece.Machine, piece.Start, piece.End));
            }

            placed += count;
        }
    }
}

/// <summary>Jobs from rank First on, in equal turns on one machine between two shares of a phase.</summary>
internal readonly record struct Run<T>(int First, int Count, int Machine, T From, T To)
    where T : struct, IScalar<T>
{
    public bool OpensPhase { get; } = !From.IsPositive;

    public bool ClosesPhase { get; } = To >= Scalar<T>.Of(1);

    /// <summary>When a turn begins; the turn after the last begins at the run's end.</summary>
    public T TimeOf(int turn, Phase<T> phase)
    {
        if (turn == Count && ClosesPhase)
        {
            return phase.End;
        }

        return Scalar.Min(phase.Start + ((phase.End - phase.Start) * ShareAt(turn)), phase.End);
    }

    private T ShareAt(int turn)
    {
        if (turn == 0)
        {
            return From;
        }

        if (turn == Count)
        {
            return To;
        }

        return Scalar.Min(From + ((To - From) * turn / Count), To);
    }
}
