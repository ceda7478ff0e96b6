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
///   max(s(g) - L, 0) x(c,g), plus L k T, is at least P(c,k).
/// - A class of j jobs has at most j T of time. This is not needed, but it does the work of many speeds L at once.
///
/// The last two kinds are added only when they are violated.
///
/// With time windows, each period has its own groups and its own L, its length takes the place of T, and the length
/// of the last is minimised. Rows and columns are scaled by powers of two, which costs no rounding.
/// </summary>
internal sealed class AllocationProgram<T>
    where T : struct, IScalar<T>
{
    private const int LengthColumn = 0;
    private const int MaxExponent = 1000;

    private readonly ReducedProblem<T> _problem;
    private readonly Simplex<T> _simplex;

    // A class has a column for each of its groups, from its first column on. A column counts in its own unit of time.
    private readonly int[] _firstColumn;
    private readonly List<T> _units;

    // The constraints of the groups come first, and then these.
    private readonly List<Cut> _cuts = [];

    private AllocationProgram(ReducedProblem<T> problem, bool hasBudget, CancellationToken stop)
    {
        _problem = problem;
        _units = [PowerOfTwoAbove(EstimateMakespan(problem))];
        _firstColumn = new int[problem.Classes.Length];
        var columnsOf = Array.ConvertAll(problem.Groups, _ => new List<int>());
        for (int jobClass = 0; jobClass < problem.Classes.Length; jobClass++)
        {
            _firstColumn[jobClass] = _units.Count;
            foreach (int index in problem.GroupsOf[jobClass])
            {
                var group = problem.Groups[index];
                columnsOf[index].Add(_units.Count);
                _units.Add(Scalar.Min(PowerOfTwoAbove(problem.Classes[jobClass].Work / group.Speed), UnitOf(group)));
            }
        }

        _simplex = new Simplex<T>(_units.Count, hasBudget, stop);
        foreach (var (group, columns) in problem.Groups.Zip(columnsOf, ValueTuple.Create))
        {
            _simplex.Basis.Add(TimeConstraint(columns, group.Period, group.Machines.Length));
        }

        for (int jobClass = 0; jobClass < problem.Classes.Length; jobClass++)
        {
            Add(new WorkCut(jobClass, problem.Classes[jobClass].Jobs.Length, NoLevels()));
        }
    }

    /// <summary>Null if no length of the last period is enough.</summary>
    public static Allocation<T>? Solve(ReducedProblem<T> problem, bool hasBudget, CancellationToken stop)
    {
        var program = new AllocationProgram<T>(problem, hasBudget, stop);
        if (Scalar<T>.IsExact)
        {
            program.StartFrom(new AllocationProgram<Real>(problem.InDoubles(), hasBudget, stop));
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

        // Of the cuts that doubles have added, only the tight ones are needed.
        int sharedRows = _simplex.Basis.Size;
        List<int> tightRows = [];
        foreach (int row in guide._simplex.Basis.TightRows())
        {
            if (row >= sharedRows)
            {
                Add(guide._cuts[row - _problem.Groups.Length]);
            }

            tightRows.Add(row < sharedRows ? row : _simplex.Basis.Size - 1);
        }

        _simplex.StartFrom(guide._simplex.Basis.BasicColumns(), [.. tightRows]);
    }

    private T UnitOf(MachineGroup<T> group) => UnitOf(group.Period, group.Machines.Length);

    private T UnitOf(int period, int count) => PowerOfTwoAbove(_problem.Length(period, _units[LengthColumn]) * count);

    private int[] NoLevels() => [.. Enumerable.Repeat(WorkCut.NoLevel, _problem.Starts.Length)];

    private T SpeedOf(int level) => level == WorkCut.NoLevel ? Scalar<T>.Zero : _problem.Groups[level].Speed;

    private IEnumerable<(int Column, MachineGroup<T> Group)> ColumnsOf(int jobClass) =>
        _problem.GroupsOf[jobClass].Select((group, index) => (_firstColumn[jobClass] + index, _problem.Groups[group]));

    private void Add(Cut cut)
    {
        _cuts.Add(cut);
        _simplex.Basis.Add(cut is WorkCut work ? WorkConstraint(work) : TimeConstraint((TimeCut)cut));
    }

    private Constraint<T> TimeConstraint(TimeCut cut)
    {
        var columns = ColumnsOf(cut.Class).Where(each => each.Group.Period == cut.Period);
        return TimeConstraint(columns.Select(each => each.Column), cut.Period, _problem.Classes[cut.Class].Jobs.Length);
    }

    /// <summary>Some columns together have at most so many times the length of a period.</summary>
    private Constraint<T> TimeConstraint(IEnumerable<int> columns, int period, int count)
    {
        T unit = UnitOf(period, count);
        T time = _problem.Length(period, _units[LengthColumn]) * count / unit;
        List<(int, T)> terms = [.. columns.Select(column => (column, _units[column] / unit))];
        return period == _problem.LastPeriod ? new([(LengthColumn, -time), .. terms], default) : new(terms, time);
    }

    private Constraint<T> WorkConstraint(WorkCut cut)
    {
        var jobs = _problem.Classes[cut.Class];
        T work = cut.Count == jobs.Jobs.Length ? jobs.Work : jobs.LargestWork[cut.Count - 1];
        T unit = PowerOfTwoAbove(work);
        List<(int, T)> terms = [];
        foreach (var (column, group) in ColumnsOf(cut.Class))
        {
            AddTerm(column, group.Speed - SpeedOf(cut.Levels[group.Period]));
        }

        AddTerm(LengthColumn, SpeedOf(cut.Levels[^1]) * cut.Count);
        for (int period = 0; period < _problem.LastPeriod; period++)
        {
            work -= SpeedOf(cut.Levels[period]) * cut.Count * _problem.Length(period, last: default);
        }

        return new Constraint<T>(terms, -work / unit);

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
        T lastLength = values[LengthColumn] * _units[LengthColumn];
        var classes = Enumerable.Range(0, _problem.Classes.Length);
        List<Cut> cuts = [.. classes.SelectMany(each => ViolatedCuts(each, TimeOf(each, values), lastLength))];
        cuts.ForEach(Add);
        return cuts.Count > 0;
    }

    private T[] TimeOf(int jobClass, T[] values) =>
        [.. ColumnsOf(jobClass).Select(each => values[each.Column] * _units[each.Column])];

    private IEnumerable<Cut> ViolatedCuts(int jobClass, T[] time, T lastLength)
    {
        var jobs = _problem.Classes[jobClass];
        var rows = _problem.Rows(jobClass, time, lastLength).ToLookup(share => share.Row);
        if (MostOverloaded(jobs, rows) is not { } count)
        {
            return [];
        }

        // Time in a row past the last job is of no use.
        var periods = rows[jobs.Jobs.Length].Select(share => _problem.Groups[share.Group].Period).Distinct();
        var timeCuts = periods.Select(period => new TimeCut(jobClass, period)).Except(_cuts);

        // In each period, L is the speed of the first time that the jobs' rows cannot hold.
        int[] levels = NoLevels();
        foreach (var share in rows[count].Reverse())
        {
            levels[_problem.Groups[share.Group].Period] = share.Group;
        }

        return [.. timeCuts, new WorkCut(jobClass, count, levels)];
    }

    /// <summary>The k for which the first k rows hold the least share of the k largest jobs; null if all fit.</summary>
    private int? MostOverloaded(JobClass<T> jobs, ILookup<int, Share<T>> rows)
    {
        Sum<T> capacity = default;
        T min = Scalar<T>.Of(1) - Scalar<T>.Of(1).Margin(Tolerance.Snap / 10);
        int? count = null;
        for (int row = 0; row < jobs.LargestWork.Length; row++)
        {
            foreach (var share in rows[row])
            {
                capacity.Add(share.Time * _problem.Groups[share.Group].Speed);
            }

            if (capacity.Value < min * jobs.LargestWork[row])
            {
                min = capacity.Value / jobs.LargestWork[row];
                count = row + 1;
            }
        }

        return count;
    }

    private Allocation<T> ToAllocation()
    {
        T[] values = _simplex.Values();
        T[] prices = _simplex.Prices();
        var groups = _problem.Groups;
        T minPrice = Scalar<T>.Of(1).Margin(Tolerance.Noise);
        WorkCut[] critical = [.. _cuts.Where((_, index) => prices[groups.Length + index] > minPrice).OfType<WorkCut>()];
        return new Allocation<T>(
            _problem,
            values[LengthColumn] * _units[LengthColumn],
            [.. _problem.Classes.Select((_, jobClass) => TimeOf(jobClass, values))],
            [.. groups.Select((group, row) => prices[row] * _units[LengthColumn] / UnitOf(group))],
            critical.SelectMany(JobsOf),
            critical.SelectMany(cut => MachinesOf(cut, values))
        );
    }

    private IEnumerable<int> JobsOf(WorkCut cut)
    {
        var jobs = _problem.Classes[cut.Class];
        return cut.Count == jobs.Jobs.Length ? jobs.Jobs : jobs.Largest.Take(cut.Count);
    }

    private IEnumerable<int> MachinesOf(WorkCut cut, T[] values) =>
        from each in ColumnsOf(cut.Class)
        where values[each.Column].IsPositive && each.Group.Speed >= SpeedOf(cut.Levels[each.Group.Period])
        from machine in each.Group.Machines
        select machine;
}
