using Qpmtn.Core.Numbers;
using Qpmtn.Core.Placement;

namespace Qpmtn.Core.Solvers.WholeUnits;

/// <summary>
/// Proofs that whole jobs cannot all end by some time, which let a search stop.
///
/// - Divisor: a machine's load is a multiple of the <see cref="LoadDivisor"/>, so its capacity rounds down to one.
/// - Bands: even if jobs could be shared out in fractions, they must fit. A machine that loses more work to each
///   job should then take larger jobs, so the machines, by falling overhead, take bands of the jobs by falling size.
/// - Counting: of the k largest jobs, a machine holds no more than it could of the smallest of them.
/// - Size: nor does it hold more of their work than that many of the largest have.
///
/// Cost: O(m log n) a test, and a fixed budget for the k that are tried.
/// </summary>
internal sealed class PackingBounds
{
    private const int MaxCountingSteps = 100_000;

    private readonly Packing _packing;
    private readonly double _divisor;
    private readonly int[] _byOverhead;

    // The work of the jobs from each one on. Summed from the small end, so that no small job is rounded away.
    private readonly double[] _workFrom;

    private PackingBounds(Packing packing, double divisor, int[] byOverhead, double[] workFrom)
    {
        _packing = packing;
        _divisor = divisor;
        _byOverhead = byOverhead;
        _workFrom = workFrom;
    }

    private int JobCount => _packing.Work.Length;

    public static PackingBounds Of(Packing packing)
    {
        double[] workFrom = new double[packing.Work.Length + 1];
        Sum<Real> sum = default;
        for (int job = packing.Work.Length - 1; job >= 0; job--)
        {
            sum.Add(new Real(packing.Work[job]));
            workFrom[job] = sum.Value.ToDouble();
        }

        var machines = Enumerable.Range(0, packing.Speed.Length);
        int[] byOverhead = [.. machines.OrderByDescending(machine => packing.Overhead[machine])];
        return new PackingBounds(packing, LoadDivisor.Of(packing), byOverhead, workFrom);
    }

    public double WorkFrom(int job) => _workFrom[job];

    /// <summary>The most load with which each machine ends by a time, with a margin for rounding.</summary>
    public double[] Capacities(double time) =>
        Array.ConvertAll(_packing.Speed, speed => RoundedDown(time * speed) * (1 + Tolerance.Noise));

    /// <summary>False proves that no assignment ends by this time. True proves nothing.</summary>
    public bool MayEndBy(double time)
    {
        double[] capacity = Capacities(time);
        return Bands(capacity)[^1] == JobCount && LargestJobsFit(capacity);
    }

    /// <summary>The bands for a time, with each job that two machines would share given whole to the first.</summary>
    public int[] BandedChoice(double time)
    {
        double[] ends = Bands(Capacities(time));
        int[] choice = new int[JobCount];
        int rank = 0;
        for (int job = 0; job < JobCount; job++)
        {
            while (ends[rank] <= job && rank + 1 < ends.Length)
            {
                rank++;
            }

            choice[job] = _byOverhead[rank];
        }

        return choice;
    }

    private double RoundedDown(double load) => _divisor > 0 ? Math.Floor(load / _divisor) * _divisor : load;

    /// <summary>The load of the jobs from one up to another, on a machine.</summary>
    private double Load(int from, int to, int machine) =>
        _workFrom[from] - _workFrom[to] + ((to - from) * _packing.Overhead[machine]);

    /// <summary>
    /// For the machines by falling overhead, how many jobs are done when each is full. It may be a fraction.
    /// </summary>
    private double[] Bands(double[] capacity)
    {
        double[] ends = new double[capacity.Length];
        double done = 0;
        for (int rank = 0; rank < ends.Length; rank++)
        {
            done = BandEnd(done, _byOverhead[rank], capacity[_byOverhead[rank]]);
            ends[rank] = done;
        }

        return ends;
    }

    private double BandEnd(double start, int machine, double capacity)
    {
        int first = (int)start;
        if (first == JobCount || double.IsInfinity(_packing.Overhead[machine]))
        {
            return start;
        }

        double room = capacity + ((start - first) * _packing.SizeOn(machine, first));
        int whole = Search.First(JobCount - first, count => Load(first, first + count + 1, machine) > room);
        int next = first + whole;
        if (next == JobCount)
        {
            return next;
        }

        return next + Math.Min((room - Load(first, next, machine)) / _packing.SizeOn(machine, next), 1);
    }

    private bool LargestJobsFit(double[] capacity)
    {
        int[] held = new int[capacity.Length];
        int max = Math.Min(JobCount, MaxCountingSteps / capacity.Length);
        for (int count = 1; count <= max; count++)
        {
            int places = 0;
            double room = 0;
            for (int machine = 0; machine < held.Length; machine++)
            {
                while (held[machine] < count && Load(count - held[machine] - 1, count, machine) <= capacity[machine])
                {
                    held[machine]++;
                }

                places += held[machine];
                room += Math.Min(capacity[machine], WorkFrom(0) - WorkFrom(held[machine]));
            }

            if (places < count || room * (1 + Tolerance.Noise) < WorkFrom(0) - WorkFrom(count))
            {
                return false;
            }
        }

        return true;
    }
}
