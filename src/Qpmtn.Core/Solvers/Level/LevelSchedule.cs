using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;
using Qpmtn.Core.Placement;

namespace Qpmtn.Core.Solvers.Level;

/// <summary>
/// The Level algorithm's phases as real segments, one job a machine.
///
/// There are about n^2/2 segments, so they are made as they are read, after a <see cref="LevelSurvey{T}"/>.
/// </summary>
internal sealed class LevelSchedule<T>
    where T : struct, IScalar<T>
{
    private readonly LevelPhases<T> _phases;
    private readonly LevelSurvey<T> _survey;
    private readonly Problem<T> _problem;
    private readonly int[] _partCounts;

    private LevelSchedule(LevelSurvey<T> survey)
    {
        _survey = survey;
        _phases = survey.Phases;
        _problem = survey.Phases.Problem;
        _partCounts = survey.PartCounts();
    }

    public long Count => _partCounts.Sum(parts => (long)parts);

    /// <summary>Whether some piece is too short for doubles to show.</summary>
    public bool HasSlivers => _survey.HasSlivers;

    public static LevelSchedule<T> Of(Problem<T> problem, CancellationToken stop) =>
        new(LevelSurvey<T>.Of(new LevelPhases<T>(problem, stop)));

    public Schedule ToSchedule()
    {
        return new Schedule(Segments(), Count, _survey.Makespan.ToDouble());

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
        var carriedOn = Array.ConvertAll(_survey.CarriedOn, list => new Queue<(int Phase, T End)>(list ?? []));
        var covered = new T[_problem.Speed.Length];
        foreach (var (phase, runs) in Sharing<T>.ByPhase(_phases))
        {
            var turns = new Heap<Turn>(runs.Count);
            runs.ForEach(run => turns.Push(new Turn(run, 0, run.TimeOf(0, phase))));
            while (turns.Count > 0)
            {
                var (run, index, start) = turns.Pop();
                T end = run.TimeOf(index + 1, phase);
                bool isLastTurn = index + 1 == run.Count;
                if (!isLastTurn)
                {
                    turns.Push(new Turn(run, index + 1, end));
                }

                bool isPartOfEarlierPiece = index == 0 && run.OpensPhase && start < covered[run.Machine];
                if (isPartOfEarlierPiece)
                {
                    continue;
                }

                var later = carriedOn[run.Machine];
                if (isLastTurn && run.ClosesPhase && later.Count > 0 && later.Peek().Phase == phase.Number)
                {
                    end = later.Dequeue().End;
                    covered[run.Machine] = end;
                }

                T work = (end - start) * _problem.Speed[run.Machine];
                yield return new Piece<T>(_phases.Jobs[run.First + index], run.Machine, start, end, work);
            }
        }
    }

    private readonly record struct Turn(Run<T> Run, int Index, T Start) : IComparable<Turn>
    {
        public int CompareTo(Turn other)
        {
            int byStart = Start.CompareTo(other.Start);
            if (byStart != 0)
            {
                return byStart;
            }

            if (Run.Machine != other.Run.Machine)
            {
                return Run.Machine - other.Run.Machine;
            }

            return Run.From.CompareTo(other.Run.From);
        }
    }
}
