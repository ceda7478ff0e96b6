using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;
using Qpmtn.Core.Placement;

namespace Qpmtn.Core.Solvers.Level;

/// <summary>
/// How a group's jobs take turns on its machines for one phase, in time from 0 to 1. It is a small problem
/// of equal jobs for <see cref="Lanes{T}"/>, so each job runs once and only 2(m-1) cuts are added.
/// Jobs that follow one another whole are placed as one run, which keeps the cost at O(m) for any group.
/// </summary>
internal static class Sharing
{
    public static Run<T>[] Of<T>(Problem<T> problem, RunningGroup<T> group)
        where T : struct, IScalar<T>
    {
        List<Piece<T>> pieces = [];
        List<Run<T>> runs = [];
        var lanes = new Lanes<T>(problem.Speed, pieces);
        int[] machines = [.. new ArraySegment<int>(problem.Fastest, group.First, group.MachineCount)];
        lanes.Extend(new Stretch<T>(Scalar<T>.Zero, Scalar<T>.Of(1), machines));
        int placed = 0;
        while (placed < group.JobCount)
        {
            // The last job to fit is placed alone, since it may have to end exactly on the slot's edge.
            double fitting = Math.Min(lanes.CountFitting(group.Rate), group.JobCount - placed);
            int count = (int)Math.Max(fitting - 1, 1);
            pieces.Clear();
            T missing = lanes.Place(group.First + placed, group.Rate * count, group.Rate.Margin(Tolerance.Snap));
            bool isRunCut = count > 1 && pieces.Count > 1;
            if (!missing.IsZero || isRunCut)
            {
                throw new PrecisionException();
            }

            runs.AddRange(pieces.Select(piece => new Run<T>(piece.Job, count, piece.Machine, piece.Start, piece.End)));
            placed += count;
        }

        return [.. runs];
    }

    /// <summary>Each phase with the runs of all its groups.</summary>
    public static IEnumerable<(Phase<T> Phase, List<Run<T>> Runs)> ByPhase<T>(LevelPhases<T> phases)
        where T : struct, IScalar<T>
    {
        // Most groups outlast a phase, and share their machines the same way again.
        var known = new (int JobCount, Run<T>[] Runs)[phases.Problem.Fastest.Length];
        foreach (var phase in phases.Read())
        {
            List<Run<T>> runs = [];
            foreach (var group in phase.Groups)
            {
                if (known[group.First].JobCount != group.JobCount)
                {
                    known[group.First] = (group.JobCount, Of(phases.Problem, group));
                }

                runs.AddRange(known[group.First].Runs);
            }

            yield return (phase, runs);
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
