using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;

namespace Qpmtn.Core.Solvers.Restricted;

/// <summary>
/// The linear program for the least makespan T with allowed machines. Let x(c,g) be the time of class c on group g,
/// whose machines have speed s(g), and P(c,k) the work of the class's k largest jobs.
///
/// - A group of n machines has at most n T of time.
/// - A class gets its work: the sum of s(g) x(c,g) is at least that.
/// - Its k largest jobs can use only the fastest k T of its time. So for every speed L, the sum of
///   max(s(g) - L, 0) x(c,g), plus L k T, is at least P(c,k). These cuts are added only when they are violated.
///
/// With time windows, each period has its own groups and its own L, its length takes the place of T, and the length
/// of the last is minimised. Rows and columns are scaled by powers of two, which costs no rounding.
/// </summary>
internal sealed class AllocationProgram<T>
    where T : struct, IScalar<T>
{
    /// <summary>In place of a group: the speed L is zero.</summary>
    private const int NoLevel = -1;

    private const int LengthColumn = 0;
    private const int MaxExponent = 1000;

    private readonly ReducedProblem<T> _problem;
    private readonly Simplex<T> _simplex;

    // A class has a column for each of its groups, from its first column on. A column counts in its own unit of time.
    private readonly int[] _firstColumn;
    private readonly List<T> _units;

    // The constraints of the groups come first, and then these.
    private readonly List<Cut> _cuts = [];

    private AllocationProgram(ReducedProblem<T> problem, CancellationToken stop)
    {
        _problem = problem;
        _units = [PowerOfTwoAbove(EstimateMakespan(problem))];
        _firstColumn = new int[problem.Classes.Length];
        var capacities = Array.ConvertAll(problem.Groups, CapacityConstraint);
        for (int jobClass = 0; jobClass < problem.Classes.Length; jobClass++)
        {
            _firstColumn[jobClass] = _units.Count;
            foreach (int index in problem.GroupsOf[jobClass])
            {
                var group = problem.Groups[index];
                T unit = Scalar.Min(PowerOfTwoAbove(problem.Classes[jobClass].Work / group.Speed), UnitOf(group));
                capacities[index].Terms.Add((_units.Count, unit / UnitOf(group)));
                _units.Add(unit);
            }
        }

        _simplex = new Simplex<T>(_units.Count, stop);
        Array.ForEach(capacities, _simplex.Basis.Add);
        for (int jobClass = 0; jobClass < problem.Classes.Length; jobClass++)
        {
            int[] levels = [.. Enumerable.Repeat(NoLevel, problem.Starts.Length)];
            Add(new Cut(jobClass, problem.Classes[jobClass].Jobs.Length, levels));
        }
    }

    /// <summary>Null if no length of the last period is enough.</summary>
    public static Allocation<T>? Solve(ReducedProblem<T> problem, CancellationToken stop)
    {
        var program = new AllocationProgram<T>(problem, stop);
        if (Scalar<T>.IsExact)
        {
            program.StartFrom(new AllocationProgram<Real>(problem.InDoubles(), stop));
        }

        return program.TrySolve() ? program.ToAllocation() : null;
    }

    /// <summary>A lower bound of the right order of magnitude, which is all that scaling needs.</summary>
    private static T EstimateMakespan(ReducedProblem<T> problem)
    {
        T estimate = problem.Starts[^1];
        if (estimate.IsPositive)
        {
            return estimate;
        }

        for (int jobClass = 0; jobClass < problem.Classes.Length; jobClass++)
        {
            var jobs = problem.Classes[jobClass];
            var groups = Array.ConvertAll(problem.GroupsOf[jobClass], group => problem.Groups[group]);
            T speed = Sum<T>.Of(groups.Select(group => group.Speed * group.Machines.Length));
            estimate = Scalar.Max(estimate, Scalar.Max(jobs.Work / speed, jobs.LargestWork[0] / groups[0].Speed));
        }

        return estimate;
    }

    private static T PowerOfTwoAbove(T value)
    {
        double exponent = Math.Ceiling(Math.Log(value.ToDouble(), 2));
        return value.FromDouble(Math.Pow(2, Math.Max(-MaxExponent, Math.Min(exponent, MaxExponent))));
    }

    private bool TrySolve() => _simplex.TrySolve(AddViolatedCuts);

    /// <summary>Pivots in fractions are expensive, so they start from the basis that doubles find.</summary>
    private void StartFrom(AllocationProgram<Real> guide)
    {
        try
        {
            guide.TrySolve();
        }
        catch (PrecisionException)
        {
            // The basis that doubles have reached is still a good start.
        }

        var basis = guide._simplex.Basis;
        int sharedRows = _simplex.Basis.Size;
        for (int row = sharedRows; row < basis.Size; row++)
        {
            if (IsTight(row))
            {
                var (jobClass, count, levels) = guide._cuts[row - _problem.Groups.Length];
                Add(new Cut(jobClass, count, levels));
            }
        }

        // The length is in nearly every constraint. It goes last, so that the inverse stays sparse until then.
        var columns = Enumerable.Range(0, _units.Count).Reverse().Where(basis.Contains);
        _simplex.StartFrom(columns, row => row >= sharedRows || IsTight(row));

        bool IsTight(int row) => !basis.Contains(_units.Count + row);
    }

    private T UnitOf(MachineGroup<T> group) =>
        PowerOfTwoAbove(_problem.Length(group.Period, _units[LengthColumn]) * group.Machines.Length);

    /// <summary>The constraint of a group, as yet without the classes that use it.</summary>
    private Constraint<T> CapacityConstraint(MachineGroup<T> group)
    {
        T time = _problem.Length(group.Period, _units[LengthColumn]) * group.Machines.Length / UnitOf(group);
        return group.Period == _problem.LastPeriod ? new([(LengthColumn, -time)], Scalar<T>.Zero) : new([], time);
    }

    private T SpeedOf(int level) => level == NoLevel ? Scalar<T>.Zero : _problem.Groups[level].Speed;

    private T WorkOf(Cut cut)
    {
        var jobs = _problem.Classes[cut.Class];
        return cut.Count == jobs.Jobs.Length ? jobs.Work : jobs.LargestWork[cut.Count - 1];
    }

    private void Add(Cut cut)
    {
        T work = WorkOf(cut);
        T unit = PowerOfTwoAbove(work);
        List<(int, T)> terms = [];
        int column = _firstColumn[cut.Class];
        foreach (var group in _problem.GroupsOf[cut.Class].Select(index => _problem.Groups[index]))
        {
            AddTerm(column++, group.Speed - SpeedOf(cut.Levels[group.Period]));
        }

        AddTerm(LengthColumn, SpeedOf(cut.Levels[^1]) * cut.Count);
        for (int period = 0; period < _problem.LastPeriod; period++)
        {
            work -= SpeedOf(cut.Levels[period]) * cut.Count * _problem.Length(period, last: default);
        }

        _cuts.Add(cut);
        _simplex.Basis.Add(new Constraint<T>(terms, -work / unit));

        void AddTerm(int column, T speed)
        {
            if (speed.IsPositive)
            {
                terms.Add((column, -speed * _units[column] / unit));
            }
        }
    }

    private bool AddViolatedCuts(T[] values)
    {
        int before = _cuts.Count;
        T lastLength = values[LengthColumn] * _units[LengthColumn];
        for (int jobClass = 0; jobClass < _problem.Classes.Length; jobClass++)
        {
            if (MostViolatedCut(jobClass, TimeOf(jobClass, values), lastLength) is { } cut)
            {
                Add(cut);
            }
        }

        return _cuts.Count > before;
    }

    private T[] TimeOf(int jobClass, T[] values)
    {
        var columns = Enumerable.Range(_firstColumn[jobClass], _problem.GroupsOf[jobClass].Length);
        return [.. columns.Select(column => values[column] * _units[column])];
    }

    private Cut? MostViolatedCut(int jobClass, T[] time, T lastLength)
    {
        T[] needed = _problem.Classes[jobClass].LargestWork;
        var shares = _problem.Rows(jobClass, time, lastLength).ToLookup(share => share.Row);
        Sum<T> capacity = default;
        T worst = Scalar<T>.Of(1) - Scalar<T>.Of(1).Margin(10 * Tolerance.Noise);
        int? worstRow = null;
        for (int row = 0; row < needed.Length; row++)
        {
            foreach (var share in shares[row])
            {
                capacity.Add(share.Time * _problem.Groups[share.Group].Speed);
            }

            if (capacity.Value < worst * needed[row])
            {
                worst = capacity.Value / needed[row];
                worstRow = row;
            }
        }

        if (worstRow is not { } last)
        {
            return null;
        }

        // In each period, L is the speed of the first time that those rows cannot hold.
        int[] levels = [.. Enumerable.Repeat(NoLevel, _problem.Starts.Length)];
        foreach (var share in shares[last + 1].Reverse())
        {
            levels[_problem.Groups[share.Group].Period] = share.Group;
        }

        return new Cut(jobClass, last + 1, levels);
    }

    private Allocation<T> ToAllocation()
    {
        T[] values = _simplex.Values();
        T[] prices = _simplex.Prices();
        var groups = _problem.Groups;
        T minPrice = Scalar<T>.Of(1).Margin(Tolerance.Noise);
        Cut[] critical = [.. _cuts.Where((_, index) => prices[groups.Length + index] > minPrice)];
        return new Allocation<T>(
            _problem,
            values[LengthColumn] * _units[LengthColumn],
            [.. _problem.Classes.Select((_, jobClass) => TimeOf(jobClass, values))],
            [.. groups.Select((group, row) => prices[row] * _units[LengthColumn] / UnitOf(group))],
            critical.SelectMany(JobsOf),
            critical.SelectMany(MachinesOf)
        );
    }

    private IEnumerable<int> JobsOf(Cut cut)
    {
        var jobs = _problem.Classes[cut.Class];
        return cut.Count == jobs.Jobs.Length ? jobs.Jobs : jobs.Largest.Take(cut.Count);
    }

    private IEnumerable<int> MachinesOf(Cut cut) =>
        _problem
            .GroupsOf[cut.Class]
            .Select(index => _problem.Groups[index])
            .Where(group => group.Speed >= SpeedOf(cut.Levels[group.Period]))
            .SelectMany(group => group.Machines);

    /// <summary>The constraint on so many of a class's largest jobs. In each period, L is a group's speed.</summary>
    private sealed record Cut(int Class, int Count, int[] Levels);
}
