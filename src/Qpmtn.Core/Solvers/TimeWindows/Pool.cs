using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;
using Qpmtn.Core.Placement;

namespace Qpmtn.Core.Solvers.TimeWindows;

/// <summary>
/// The smaller jobs of one window, which are solved as c equal stand-ins while the m - c largest stay apart.
///
/// The stand-ins have the jobs' total work, and no job is larger than a stand-in. So the jobs fit in the time
/// that the stand-ins are given. And no job that stays apart is smaller than one, so a most overloaded set
/// holds all stand-ins or none. With them it holds m of the window, which can use every machine, just as
/// all the window's jobs can. So the stand-ins fit exactly when the jobs do.
/// </summary>
internal sealed class Pool<T>(Problem<T> problem, Demand<T> surrogates, List<Demand<T>> members)
    where T : struct, IScalar<T>
{
    /// <summary>The stand-ins as one demand. They are numbered on from its job number.</summary>
    public Demand<T> Surrogates => surrogates;

    /// <summary>The jobs, the largest last: it can best bear the rounding that the others leave.</summary>
    public List<Demand<T>> Members => members;

    /// <summary>
    /// Pools as many as it can of a window's jobs, which outnumber the machines. The rest stay apart.
    /// </summary>
    public static Pool<T> Of(Problem<T> problem, List<Demand<T>> jobs, int firstSurrogate, List<Demand<T>> apart)
    {
        int[] largest = LowerBound.Largest([.. jobs.Select(job => job.Work)], problem.Fastest.Length);
        bool[] isLarge = new bool[jobs.Count];
        Array.ForEach(largest, index => isLarge[index] = true);

        var members = new List<Demand<T>>(jobs.Count);
        members.AddRange(jobs.Where((_, index) => !isLarge[index]));
        var work = new Sum<T>(Sum<T>.Of(members.Select(member => member.Work)));

        // Each large job that joins brings a stand-in with it. It may join while it is no larger than one.
        int width = 0;
        foreach (var job in Enumerable.Reverse(largest).Select(index => jobs[index]))
        {
            if (job.Work * width <= work.Value)
            {
                members.Add(job);
                work.Add(job.Work);
                width++;
            }
            else
            {
                apart.Add(job);
            }
        }

        return new Pool<T>(problem, jobs[0] with { Job = firstSurrogate, Work = work.Value, Width = width }, members);
    }

    /// <summary>
    /// Adds the jobs' pieces in the time that the stand-ins were given; false if rounding leaves one short.
    /// </summary>
    public bool TryPlace(IEnumerable<Piece<T>> given, List<Piece<T>> pieces, CancellationToken stop)
    {
        (int, T)[] jobs = [.. members.Select(member => (member.Job, member.Work))];
        return new ReservedTime<T>(problem, jobs, surrogates.Work).TryPlace(given, pieces, stop);
    }
}
