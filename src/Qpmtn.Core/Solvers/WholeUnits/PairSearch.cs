using Qpmtn.Core.Numbers;
using Qpmtn.Core.Placement;

namespace Qpmtn.Core.Solvers.WholeUnits;

/// <summary>
/// A local search for an assignment of whole jobs that ends just before the best known.
///
/// Each step takes two machines, half the time a late one, and a few jobs of each. It shares those out again in the
/// way that leaves the least load above the two capacities, choosing at random among equal ways. So spare room
/// wanders among the machines that are on time until a late one can use it. When none is late, the target moves on.
/// When nothing has helped for long, one pair is shared out blindly.
/// </summary>
internal sealed class PairSearch(Incumbent best, CancellationToken stop)
{
    private const int MaxJobsFromEach = 6;
    private const int MaxSplits = 1 << (2 * MaxJobsFromEach);
    private const int IdlePairsPerMachine = 200;

    // Budgets, in steps that each take about as long as weighing one way to share.
    private const long MaxSteps = 80_000_000;
    private const long StepsToPickAPair = 50;
    private const long StepsToReloadAJob = 3;
    private const long StepsPerJobAndMachine = 100_000;

    // Within this share of the floor there is little to gain, so the budget falls with the gap, down to a minimum.
    private const double SmallGap = 1e-4;
    private const double MinBudgetShare = 0.02;

    private readonly Packing _packing = best.Packing;
    private readonly int[] _choice = (int[])best.Choice.Clone();
    private readonly List<int>[] _jobs = best.Packing.JobsByMachine(best.Choice);
    private readonly SeededRandom _random = new();
    private readonly List<int> _late = [];
    private readonly List<int> _taken = [];

    // A way is a set of the taken jobs, by its bits. These hold its load on either machine, and the best ways.
    private readonly double[] _onFirst = new double[MaxSplits];
    private readonly double[] _onSecond = new double[MaxSplits];
    private readonly int[] _ties = new int[MaxSplits];
    private double[] _load = [];
    private long _steps;

    public void Run()
    {
        while (!best.IsProven && _steps < MaxSteps && TryBeatBest())
        {
            best.Offer(_choice);
        }
    }

    private bool TryBeatBest()
    {
        _load = _packing.Loads(_choice);
        _steps += StepsToReloadAJob * (_choice.Length + _load.Length);
        _late.Clear();
        _late.AddRange(Enumerable.Range(0, _load.Length).Where(machine => Excess(machine) > 0));

        long lastStep = Math.Min(_steps + BudgetPerTarget(), MaxSteps);
        long idlePairs = 0;
        while (_late.Count > 0 && _steps < lastStep)
        {
            stop.ThrowIfCancellationRequested();
            var (first, second) = PickPair();
            double toBeat = Excess(first) + Excess(second) - RoundingError(first, second);
            bool atRandom = ++idlePairs > IdlePairsPerMachine * _load.Length;
            Redistribute(first, second, atRandom);
            if (atRandom || Excess(first) + Excess(second) < toBeat)
            {
                idlePairs = 0;
            }
        }

        return _late.Count == 0;
    }

    /// <summary>The steps to spend on one target.</summary>
    private long BudgetPerTarget()
    {
        long bySize = Math.Min(StepsPerJobAndMachine * _choice.Length * _load.Length, MaxSteps);
        double share = Math.Max(Math.Min(best.Gap / SmallGap, 1), MinBudgetShare);
        return (long)(share * bySize);
    }

    private double Excess(int machine) => Math.Max(_load[machine] - best.Capacity[machine], 0);

    /// <summary>The difference in load that only rounding makes.</summary>
    private double RoundingError(int first, int second) =>
        (best.Capacity[first] + best.Capacity[second]) * Tolerance.Noise;

    private (int First, int Second) PickPair()
    {
        _steps += StepsToPickAPair;
        bool takesLate = _random.Next(2) == 0;
        int first = takesLate ? _late[_random.Next(_late.Count)] : _random.Next(_load.Length);
        int second = (first + 1 + _random.Next(_load.Length - 1)) % _load.Length;
        return (first, second);
    }

    private void Redistribute(int first, int second, bool atRandom)
    {
        _taken.Clear();
        TakeFrom(first);
        TakeFrom(second);
        int split = atRandom ? _random.Next(1 << _taken.Count) : BestSplit(first, second);
        for (int bit = 0; bit < _taken.Count; bit++)
        {
            bool inSplit = ((split >> bit) & 1) == 1;
            var (chosen, other) = inSplit ? (first, second) : (second, first);
            Give(_taken[bit], _packing.Permits(_taken[bit], chosen) ? chosen : other);
        }

        NoteIfLate(first);
        NoteIfLate(second);
    }

    private void TakeFrom(int machine)
    {
        var own = _jobs[machine];
        for (int count = Math.Min(own.Count, MaxJobsFromEach); count > 0; count--)
        {
            int index = _random.Next(own.Count);
            _taken.Add(own[index]);
            _load[machine] -= _packing.SizeOn(machine, own[index]);
            own[index] = own[^1];
            own.RemoveAt(own.Count - 1);
        }
    }

    private void Give(int job, int machine)
    {
        _jobs[machine].Add(job);
        _choice[job] = machine;
        _load[machine] += _packing.SizeOn(machine, job);
    }

    private void NoteIfLate(int machine)
    {
        _late.Remove(machine);
        if (Excess(machine) > 0)
        {
            _late.Add(machine);
        }
    }

    /// <summary>The taken jobs that the first machine should get. The second gets the others.</summary>
    private int BestSplit(int first, int second)
    {
        int splits = 1 << _taken.Count;
        _steps += splits;
        ListOverloads(first, _onFirst);
        ListOverloads(second, _onSecond);

        double roundingError = RoundingError(first, second);
        double min = double.PositiveInfinity;
        int ties = 0;
        for (int split = 0; split < splits; split++)
        {
            double excess = PositivePart(_onFirst[split]) + PositivePart(_onSecond[splits - 1 - split]);
            if (excess < min - roundingError)
            {
                min = excess;
                ties = 0;
            }

            if (excess <= min + roundingError)
            {
                _ties[ties++] = split;
            }
        }

        return _ties[_random.Next(ties)];
    }

    /// <summary>Without a branch, which would be mispredicted half the time.</summary>
    private static double PositivePart(double value) => (value + Math.Abs(value)) / 2;

    /// <summary>For each way, how far its jobs would take a machine above its capacity.</summary>
    private void ListOverloads(int machine, double[] overloads)
    {
        overloads[0] = _load[machine] - best.Capacity[machine];
        for (int bit = 0; bit < _taken.Count; bit++)
        {
            int job = _taken[bit];
            double size = _packing.Permits(job, machine) ? _packing.SizeOn(machine, job) : double.PositiveInfinity;
            int known = 1 << bit;
            for (int split = 0; split < known; split++)
            {
                overloads[known + split] = overloads[split] + size;
            }
        }
    }
}
