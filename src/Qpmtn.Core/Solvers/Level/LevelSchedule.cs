using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;
using Qpmtn.Core.Placement;

namespace Qpmtn.Core.Solvers.Level;

/// <summary>
/// The Level algorithm's phases as real segments, one job a machine.
///
/// There are about n^2/2 segments, so they are made as they are read. Yet the first must already know how
/// many parts its job has, and how far it reaches if it carries on into later phases. A first pass
/// over the runs of <see cref="Sharing"/> learns both in O(n m), without visiting single segments.
/// </summary>
internal sealed class LevelSchedule<T>
    where T : struct, IScalar<T>
{
    private readonly LevelPhases<T> _phases;
    private readonly Problem<T> _problem;
    private readonly int[] _partCounts;

    // For each machine, the phases whose last piece carries on, and where it ends.
    private readonly List<(int Phase, T End)>?[] _carriedOn;
    private T _makespan;

    public LevelSchedule(Problem<T> problem, CancellationToken stop)
    {
        (_problem, _phases) = (problem, new LevelPhases<T>(problem, stop));
        _carriedOn = new List<(int, T)>?[problem.Speed.Length];
        _partCounts = Array.ConvertAll(problem.Work, _ => 1);
        int[] changes = Survey();
        for (int rank = 0, parts = 0; rank < _phases.Jobs.Length; rank++)
        {
            _partCounts[_phases.Jobs[rank]] = parts += changes[rank];
        }

        Count = _partCounts.Sum(parts => (long)parts);
    }

    public long Count { get; }

    /// <summary>Whether some piece is too short for doubles to show.</summary>
    public bool HasSlivers { get; private set; }

    public Schedule ToSchedule()
    {
        return new Schedule(Segments(), Count, _makespan.ToDouble());

        IEnumerable<Segment> Segments()
        {
            var numbering = new Numbering<T>(_problem.Work, _partCounts);
            foreach (var piece in Pieces())
            {
                yield return numbering.Next(piece);
            }
        }
    }

    public IEnumerable<Piece<T>> Pieces()
    {
        var empty = new Queue<Piece<T>>(new List<Piece<T>>().WithEmptyJobs(_problem));
        foreach (var piece in Turns())
        {
            while (empty.Count > 0 && (piece.Start.IsPositive || piece.Machine >= empty.Peek().Machine))
            {
                yield return empty.Dequeue();
            }

            yield return piece;
        }

        while (empty.Count > 0)
        {
            yield return empty.Dequeue();
        }
    }

    private IEnumerable<Piece<T>> Turns()
    {
        var carriedOn = Array.ConvertAll(_carriedOn, list => list is null ? null : new Queue<(int Phase, T End)>(list));
        var covered = new T[_problem.Speed.Length];
        foreach (var (phase, runs) in SharedPhases())
        {
            var turns = new Heap<Turn>(runs.Count);
            runs.ForEach(run => turns.Push(new Turn(run, 0, run.TimeOf(0, phase))));
            while (turns.Count > 0)
            {
                var (run, index, start) = turns.Pop();
                T end = run.TimeOf(index + 1, phase);
                if (index + 1 < run.Count)
                {
                    turns.Push(new Turn(run, index + 1, end));
                }

                if (index == 0 && run.OpensPhase && start < covered[run.Machine])
                {
                    continue;
                }

                if (
                    index + 1 == run.Count
                    && run.ClosesPhase
                    && carriedOn[run.Machine] is { Count: > 0 } later
                    && later.Peek().Phase == phase.Number
                )
                {
                    covered[run.Machine] = end = later.Dequeue().End;
                }

                yield return new Piece<T>(
                    _phases.Jobs[run.First + index],
                    run.Machine,
                    start,
                    end,
                    (end - start) * _problem.Speed[run.Machine]
                );
            }
        }
    }

    /// <summary>Finds the pieces that carry on, and by how much each rank's number of parts differs from the one before.</summary>
    private int[] Survey()
    {
        int[] changes = new int[_phases.Jobs.Length + 1];
        var lastOn = new (int Rank, int Since, int Until)[_problem.Speed.Length];
        foreach (var (phase, runs) in SharedPhases())
        {
            _makespan = Problem<T>.InRange(phase.End, Magnitude.Makespan);
            double shortest = 8 * Tolerance.Rounding / (1 - (phase.Start.ToDouble() / phase.End.ToDouble()));
            foreach (var run in runs.OrderByDescending(run => run.OpensPhase))
            {
                HasSlivers |= (run.To.ToDouble() - run.From.ToDouble()) / run.Count < shortest;
                changes[run.First]++;
                changes[run.First + run.Count]--;
                ref var last = ref lastOn[run.Machine];
                bool continues =
                    run.OpensPhase
                    && last.Until == phase.Number
                    && last.Rank == run.First
                    && run.TimeOf(1, phase) > phase.Start;
                if (continues)
                {
                    changes[run.First]--;
                    changes[run.First + 1]++;
                    CarryOn(run.Machine, last.Since, run.TimeOf(1, phase));
                }

                if (run.ClosesPhase)
                {
                    last = (
                        run.First + run.Count - 1,
                        continues && run.Count == 1 ? last.Since : phase.Number,
                        phase.Number + 1
                    );
                }
            }
        }

        return changes;
    }

    private void CarryOn(int machine, int since, T end)
    {
        var list = _carriedOn[machine] ??= [];
        if (list.Count > 0 && list[^1].Phase == since)
        {
            list.RemoveAt(list.Count - 1);
        }

        list.Add((since, end));
    }

    private IEnumerable<(Phase<T> Phase, List<Run<T>> Runs)> SharedPhases()
    {
        // Most groups outlast a phase, and share their machines the same way again.
        var known = new (int JobCount, Run<T>[] Runs)[_problem.Fastest.Length];
        foreach (var phase in _phases.Read())
        {
            List<Run<T>> runs = [];
            foreach (var group in phase.Groups)
            {
                if (known[group.First].JobCount != group.JobCount)
                {
                    known[group.First] = (group.JobCount, Sharing.Of(_problem, group));
                }

                runs.AddRange(known[group.First].Runs);
            }

            yield return (phase, runs);
        }
    }

    private readonly record struct Turn(Run<T> Run, int Index, T Start) : IComparable<Turn>
    {
        public int CompareTo(Turn other) =>
            Start.CompareTo(other.Start) is not 0 and var byStart ? byStart
            : Run.Machine != other.Run.Machine ? Run.Machine - other.Run.Machine
            : Run.From.CompareTo(other.Run.From);
    }
}
