using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;
using Qpmtn.Core.Placement;

namespace Qpmtn.Core.Solvers.TimeWindows;

/// <summary>
/// Jobs that are released together and have deadlines (Sahni and Cho, 1980). Release times alone are
/// the same problem with time running backwards.
///
/// Jobs are placed by earliest deadline, on <see cref="Lanes{T}"/> that have grown just up to that deadline.
/// Placement leaves the j largest lanes as large as any schedule could, for every j, so it fails only
/// when no schedule exists.
///
/// Cost: O(n log n + (n + windows) m).
/// </summary>
internal sealed class SahniCho<T>
    where T : struct, IScalar<T>
{
    private readonly Problem<T> _problem;
    private readonly Timeline<T> _timeline;
    private readonly T _start;
    private readonly bool _mirrored;
    private readonly (int Job, T Work, T Due)[] _jobs;

    private SahniCho(
        Problem<T> problem,
        Timeline<T> timeline,
        T start,
        bool mirrored,
        IEnumerable<(int Job, T Work, T Due)> jobs
    )
    {
        _problem = problem;
        _timeline = timeline;
        _start = start;
        _mirrored = mirrored;
        _jobs = [.. jobs.OrderBy(job => job.Due)];
    }

    public static SahniCho<T> Forwards(Problem<T> problem, Demand<T>[] demands, T horizon) =>
        new(
            problem,
            problem.Timeline,
            demands.FirstOrDefault().Release,
            mirrored: false,
            demands.Select(demand => (demand.Job, demand.Work, demand.Due(horizon)))
        );

    public static SahniCho<T> Backwards(Problem<T> problem, Demand<T>[] demands, T horizon) =>
        new(
            problem,
            problem.Timeline.Mirror(horizon),
            -horizon,
            mirrored: true,
            demands.Select(demand => (demand.Job, demand.Work, -demand.Release))
        );

    public List<Piece<T>>? TryPlace(CancellationToken stop)
    {
        List<Piece<T>> pieces = [];
        var lanes = new Lanes<T>(_problem.Speed, pieces);
        for (int index = 0; index < _jobs.Length; index++)
        {
            stop.ThrowIfCancellationRequested();
            foreach (var stretch in Before(index))
            {
                lanes.Extend(stretch);
            }

            var (job, work, _) = _jobs[index];
            if (!lanes.Place(job, work, _problem.Work[job].Margin(Tolerance.Snap)).IsZero)
            {
                return null;
            }
        }

        if (_mirrored)
        {
            return pieces.ConvertAll(piece => piece with { Start = -piece.End, End = -piece.Start });
        }

        return pieces;
    }

    /// <summary>
    /// The same placement on capacities alone. slack[k] is the least, over all sets of the jobs so far, of
    /// what the machines can give that set and k more jobs, less the set's work. slack[0] ends below zero
    /// when some set is overloaded, and the choices that led there name it.
    /// </summary>
    public int[] MostOverloaded(CancellationToken stop)
    {
        int most = Math.Min(_problem.Fastest.Length, _jobs.Length);
        var slack = new T[most + 1];
        bool[,] joins = new bool[_jobs.Length, most + 1];
        for (int index = 0; index < _jobs.Length; index++)
        {
            stop.ThrowIfCancellationRequested();
            foreach (var stretch in Before(index))
            {
                AddCapacity(slack, stretch);
            }

            for (int k = 0; k <= most; k++)
            {
                T with = slack[Math.Min(k + 1, most)] - _jobs[index].Work;
                if (with < slack[k])
                {
                    slack[k] = with;
                    joins[index, k] = true;
                }
            }
        }

        List<int> overloaded = [];
        for (int index = _jobs.Length - 1; index >= 0; index--)
        {
            if (joins[index, Math.Min(overloaded.Count, most)])
            {
                overloaded.Add(_jobs[index].Job);
            }
        }

        return [.. overloaded.OrderBy(job => job)];
    }

    /// <summary>Adds to each slack[k] what the k fastest machines do in a stretch.</summary>
    private void AddCapacity(T[] slack, Stretch<T> stretch)
    {
        T length = stretch.End - stretch.Start;
        T rate = Scalar<T>.Zero;
        for (int k = 1; k < slack.Length; k++)
        {
            if (k <= stretch.Up.Length)
            {
                rate += _problem.Speed[stretch.Up[k - 1]];
            }

            slack[k] += rate * length;
        }
    }

    /// <summary>The time that a job's deadline adds to that of the job before it.</summary>
    private IEnumerable<Stretch<T>> Before(int index)
    {
        T from = _start;
        if (index > 0)
        {
            from = Scalar.Max(_start, _jobs[index - 1].Due);
        }

        return _timeline.Between(from, _jobs[index].Due);
    }
}
