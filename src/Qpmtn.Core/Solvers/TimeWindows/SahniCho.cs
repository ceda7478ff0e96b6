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
/// The same can be done on capacities alone. slack[k] is the least, over all sets of the jobs so far, of
/// what the machines can give that set and k more jobs, less the set's work. slack[0] ends below zero
/// when some set is overloaded, and the choices that led there name it.
///
/// Cost: O(m) for each demand and each downtime window.
/// </summary>
internal sealed class SahniCho<T> : IFit<T>
    where T : struct, IScalar<T>
{
    private readonly Problem<T> _problem;
    private readonly Demand<T>[] _demands;
    private readonly Direction _time;
    private readonly T[] _due;
    private readonly int[] _byDue;

    private SahniCho(Problem<T> problem, Demand<T>[] demands, Direction time, T[] due)
    {
        _problem = problem;
        _demands = demands;
        _time = time;
        _due = due;
        _byDue = Ranking.Ascending(due);
    }

    public long Cost => Feasibility.Steps(_problem, _demands.Length);

    public static SahniCho<T> Forwards(Problem<T> problem, Demand<T>[] demands, T horizon)
    {
        var time = new Direction(problem.Timeline, demands.FirstOrDefault().Release, IsMirrored: false);
        return new(problem, demands, time, Array.ConvertAll(demands, demand => demand.Due(horizon)));
    }

    public static SahniCho<T> Backwards(Problem<T> problem, Demand<T>[] demands, T horizon)
    {
        var time = new Direction(problem.Timeline.Mirror(horizon), -horizon, IsMirrored: true);
        return new(problem, demands, time, Array.ConvertAll(demands, demand => -demand.Release));
    }

    public List<Piece<T>>? TryPlace(CancellationToken stop)
    {
        var pieces = new List<Piece<T>>(_demands.Length);
        var lanes = new Lanes<T>(_problem.Speed, pieces);
        T now = _time.Start;
        foreach (int index in _byDue)
        {
            stop.ThrowIfCancellationRequested();
            while (now < _due[index])
            {
                var stretch = _time.Timeline.FirstBetween(now, _due[index]);
                lanes.Extend(stretch);
                now = stretch.End;
            }

            var demand = _demands[index];
            if (!lanes.Place(demand.Job, demand.Work, _problem.Work[demand.Job].Margin(Tolerance.Snap)).IsZero)
            {
                return null;
            }
        }

        if (_time.IsMirrored)
        {
            Mirror(pieces);
        }

        return pieces;
    }

    public bool Fits(CancellationToken stop)
    {
        var slack = new T[_problem.MachinesUsableBy(_demands) + 1];
        T now = _time.Start;
        foreach (int index in _byDue)
        {
            stop.ThrowIfCancellationRequested();
            now = AddCapacity(slack, now, _due[index]);
            var demand = _demands[index];
            T work = demand.Work - _problem.Work[demand.Job].Margin(Tolerance.Noise);
            for (int k = 0; k < slack.Length; k++)
            {
                slack[k] = Scalar.Min(slack[k], slack[Math.Min(k + 1, slack.Length - 1)] - work);
            }

            if (slack[0] < Scalar<T>.Zero)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>The positions of the demands in the most overloaded set.</summary>
    public int[] MostOverloaded(CancellationToken stop)
    {
        int max = _problem.MachinesUsableBy(_demands);
        var slack = new T[max + 1];
        bool[,] joins = new bool[_demands.Length, max + 1];
        T now = _time.Start;
        foreach (int index in _byDue)
        {
            stop.ThrowIfCancellationRequested();
            now = AddCapacity(slack, now, _due[index]);
            var demand = _demands[index];
            for (int k = 0; k <= max; k++)
            {
                T with = slack[Math.Min(k + demand.Width, max)] - demand.Work;
                if (with < slack[k])
                {
                    slack[k] = with;
                    joins[index, k] = true;
                }
            }
        }

        List<int> overloaded = [];
        int later = 0;
        foreach (int index in Enumerable.Reverse(_byDue))
        {
            if (joins[index, later])
            {
                overloaded.Add(index);
                later = Math.Min(later + _demands[index].Width, max);
            }
        }

        overloaded.Sort();
        return [.. overloaded];
    }

    private static void Mirror(List<Piece<T>> pieces)
    {
        for (int index = 0; index < pieces.Count; index++)
        {
            var piece = pieces[index];
            pieces[index] = piece with { Start = -piece.End, End = -piece.Start };
        }
    }

    /// <summary>Adds to each slack[k] what the k fastest machines do up to a deadline. Gives the time then.</summary>
    private T AddCapacity(T[] slack, T now, T due)
    {
        while (now < due)
        {
            var (_, end, up) = _time.Timeline.FirstBetween(now, due);
            T length = end - now;
            T rate = Scalar<T>.Zero;
            for (int k = 1; k < slack.Length; k++)
            {
                if (k <= up.Length)
                {
                    rate += _problem.Speed[up[k - 1]];
                }

                slack[k] += rate * length;
            }

            now = end;
        }

        return now;
    }

    /// <summary>Time as the method sees it: forwards from the release, or backwards from the horizon.</summary>
    private sealed record Direction(Timeline<T> Timeline, T Start, bool IsMirrored);
}
