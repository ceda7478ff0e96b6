using System.Diagnostics;
using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;

namespace Qpmtn.Core.Solvers.Restricted;

/// <summary>A program that has a budget of steps has used it up.</summary>
internal sealed class BudgetException : Exception;

/// <summary>
/// Minimises the variable of column 0, over variables that are not negative and constraints that are added only
/// when they are violated. The program must be scaled so that its values are near 1 or below.
///
/// The dual simplex method restores feasibility. It works on costs that are raised at random, which makes any basis
/// dual feasible and breaks the many ties. The primal method then finishes on the true costs. The dual method
/// chooses by steepest edge, and both use the ratio test of Harris. Past a number of pivots, doubles give up, and
/// fractions change to Bland's rule, which cannot cycle.
/// </summary>
internal sealed class Simplex<T>(int columnCount, bool hasBudget, CancellationToken stop)
    where T : struct, IScalar<T>
{
    private const int Objective = 0;
    private const double MinPivotShare = 1e-9;
    private const int MaxRestarts = 2;
    private const int MaxPivotsPerConstraint = 100;

    // A cost is raised by between 2^16 and 2^17 parts of a whole. Each pass has a larger whole than the last, so that
    // it does not undo what the primal method has just gained.
    private const int PerturbationParts = 1 << 16;
    private static readonly long[] PerturbationDivisors = [1L << 36, 1L << 46, 1L << 53];

    private static readonly long Budget = Scalar<T>.IsExact ? 5_000_000 : 500_000_000;
    private static readonly T Noise = Scalar<T>.Of(1).Margin(10 * Tolerance.Noise);
    private static readonly T Negligible = Scalar<T>.Of(1).Margin(Tolerance.Saved);
    private static readonly T MaxError = Scalar<T>.Of(1).Margin(Tolerance.Snap);

    private readonly SeededRandom _random = new();
    private readonly List<Candidate> _candidates = [];
    private int _passes;
    private long _pivots;
    private long _lastInversion;

    public Basis<T> Basis { get; } = new(columnCount);

    private bool IsStalling => _pivots > (long)MaxPivotsPerConstraint * Basis.Size;

    /// <summary>The value of each column. One that only rounding sets apart from zero is zero.</summary>
    public T[] Values() => Array.ConvertAll(Basis.ColumnValues(), value => value > Negligible ? value : Scalar<T>.Zero);

    /// <summary>The dual values: how fast the objective would fall if each constraint's limit rose.</summary>
    public T[] Prices() => [.. ReducedCosts().Skip(columnCount).Select(NotNegative)];

    /// <summary>
    /// Makes some columns basic in place of the slacks of the tight constraints, as far as they are independent.
    /// Sparse columns go first, which keeps the inverse sparse for longest.
    /// </summary>
    public void StartFrom(int[] columns, int[] tightRows)
    {
        Basis.Reset();
        List<int> open = [.. tightRows];
        foreach (int column in columns.OrderBy(Basis.CountTerms))
        {
            stop.ThrowIfCancellationRequested();
            T[] rates = Basis.TableauColumn(column);
            var usable = open.FindAll(position => !rates[position].IsZero);
            if (usable.Count > 0)
            {
                int largest = usable.OrderByDescending(position => Scalar.Abs(rates[position])).First();
                Basis.Pivot(largest, column, rates);
                open.Remove(largest);
            }
        }

        Basis.Refine();
    }

    /// <summary>False if there is no solution. In doubles, that verdict is not proven.</summary>
    /// <param name="addViolated">Adds constraints that the values violate, and says whether there were any.</param>
    public bool TrySolve(Func<T[], bool> addViolated)
    {
        for (int restarts = 0; ; restarts++)
        {
            bool isFeasible = TryOptimize(addViolated);
            Debug.Assert(!Scalar<T>.IsExact || !isFeasible || Error().IsZero, "The prices prove the values optimal.");
            if (Scalar<T>.IsExact || (isFeasible ? Error() < MaxError : restarts > 0))
            {
                return isFeasible;
            }

            if (restarts == MaxRestarts)
            {
                throw new PrecisionException();
            }

            Reinvert();
        }
    }

    private static T NotNegative(T value) => value.IsPositive ? value : Scalar<T>.Zero;

    /// <summary>A rate that is far smaller than the largest may be no more than a rounding error.</summary>
    private static T MinPivotAmong(T[] rates)
    {
        T largest = Scalar<T>.Zero;
        foreach (T rate in rates)
        {
            largest = Scalar.Max(largest, rate.Margin(MinPivotShare));
        }

        return largest;
    }

    private bool TryOptimize(Func<T[], bool> addViolated)
    {
        while (TryMakeFeasible(addViolated))
        {
            if (!TryImprove())
            {
                return true;
            }
        }

        return false;
    }

    private bool TryMakeFeasible(Func<T[], bool> addViolated)
    {
        long divisor = PerturbationDivisors[Math.Min(_passes++, PerturbationDivisors.Length - 1)];
        List<T> costs = [.. ReducedCosts().Select((cost, variable) => Perturbed(cost, variable, divisor))];
        while (true)
        {
            while (Leaving() is { } position)
            {
                if (!TryDualPivot(position, costs))
                {
                    return false;
                }
            }

            Basis.Refine();
            if (Leaving() is not null)
            {
                continue;
            }

            if (!addViolated(Values()))
            {
                return true;
            }

            // A violated constraint has a negative slack, unless rounding has spoilt the inverse.
            _ = Leaving() ?? throw new PrecisionException();
            costs.AddRange(new T[Basis.VariableCount - costs.Count]);
        }
    }

    private T Perturbed(T cost, int variable, long divisor)
    {
        if (Basis.Contains(variable))
        {
            return Scalar<T>.Zero;
        }

        T raise = Scalar<T>.Of(PerturbationParts + _random.Next(PerturbationParts)) / divisor;
        return NotNegative(cost) + raise;
    }

    private double Steepness(int position) => -Basis.ValueAt(position).ToDouble() / Basis.NormAt(position);

    /// <summary>The position of the negative variable with the steepest dual edge; null if none is negative.</summary>
    private int? Leaving()
    {
        int? best = null;
        T threshold = -Noise;
        for (int position = 0; position < Basis.Size; position++)
        {
            if (Basis.ValueAt(position) < threshold && (best is not { } other || Precedes(position, other)))
            {
                best = position;
            }
        }

        return best;

        bool Precedes(int one, int other) =>
            IsStalling ? Basis.VariableAt(one) < Basis.VariableAt(other) : Steepness(one) > Steepness(other);
    }

    private bool TryDualPivot(int position, List<T> costs)
    {
        T[] row = Basis.TableauRow(position);
        T threshold = -MinPivotAmong(row);
        _candidates.Clear();
        for (int variable = 0; variable < costs.Count; variable++)
        {
            if (row[variable] < threshold && !Basis.Contains(variable))
            {
                _candidates.Add(new Candidate(variable, costs[variable], -row[variable]));
            }
        }

        if (RatioTest() is not { } entering)
        {
            return false;
        }

        T step = entering.Room / entering.Rate;
        for (int variable = 0; variable < costs.Count; variable++)
        {
            if (!row[variable].IsZero)
            {
                costs[variable] = NotNegative(costs[variable] + (step * row[variable]));
            }
        }

        costs[entering.Variable] = Scalar<T>.Zero;
        Pivot(position, entering.Variable, Basis.TableauColumn(entering.Variable));
        return true;
    }

    /// <summary>Makes primal pivots until the basis is optimal, and says whether there were any.</summary>
    private bool TryImprove()
    {
        long before = _pivots;
        while (Entering() is { } entering)
        {
            T[] rates = Basis.TableauColumn(entering);
            T threshold = MinPivotAmong(rates);
            _candidates.Clear();
            for (int position = 0; position < rates.Length; position++)
            {
                if (rates[position] > threshold)
                {
                    T room = NotNegative(Basis.ValueAt(position));
                    _candidates.Add(new Candidate(Basis.VariableAt(position), room, rates[position]));
                }
            }

            // The objective cannot fall below zero, so only rounding leaves no candidate.
            var leaving = RatioTest() ?? throw new PrecisionException();
            Pivot(Basis.PositionOf(leaving.Variable), entering, rates);
        }

        return _pivots > before;
    }

    /// <summary>The variable with the most negative reduced cost; null if none is negative.</summary>
    private int? Entering()
    {
        T[] costs = ReducedCosts();
        int? best = null;
        T threshold = -Noise;
        for (int variable = 0; variable < costs.Length && (best is null || !IsStalling); variable++)
        {
            if (costs[variable] < threshold)
            {
                best = variable;
                threshold = costs[variable];
            }
        }

        return best;
    }

    /// <summary>Of the candidates that run out of room first, give or take rounding, the largest pivot.</summary>
    private Candidate? RatioTest()
    {
        if (_candidates.Count == 0)
        {
            return null;
        }

        var first = _candidates[0];
        T maxStep = (first.Room + Noise) / first.Rate;
        foreach (var candidate in _candidates)
        {
            maxStep = Scalar.Min(maxStep, (candidate.Room + Noise) / candidate.Rate);
        }

        Candidate? best = null;
        foreach (var candidate in _candidates)
        {
            if (candidate.Room / candidate.Rate <= maxStep && (best is not { } other || Precedes(candidate, other)))
            {
                best = candidate;
            }
        }

        return best;

        bool Precedes(Candidate one, Candidate other) =>
            IsStalling ? one.Variable < other.Variable : one.Rate > other.Rate;
    }

    private void Pivot(int position, int entering, T[] rates)
    {
        stop.ThrowIfCancellationRequested();
        if (hasBudget && Basis.Steps > Budget)
        {
            throw new BudgetException();
        }

        if (!Scalar<T>.IsExact && (IsStalling || rates[position].IsZero))
        {
            throw new PrecisionException();
        }

        Basis.Pivot(position, entering, rates);
        _pivots++;
        if (!Scalar<T>.IsExact && _pivots > _lastInversion + (2 * Basis.Size))
        {
            Reinvert();
        }
    }

    /// <summary>Computes the inverse again, without the rounding errors that have built up in it.</summary>
    private void Reinvert()
    {
        StartFrom(Basis.BasicColumns(), Basis.TightRows());
        _lastInversion = _pivots;
    }

    private T[] ReducedCosts()
    {
        var costs = new T[Basis.VariableCount];
        if (!Basis.Contains(Objective))
        {
            costs[Objective] = Scalar<T>.Of(1);
            return costs;
        }

        T[] row = Basis.TableauRow(Basis.PositionOf(Objective));
        for (int variable = 0; variable < costs.Length; variable++)
        {
            costs[variable] = Basis.Contains(variable) ? Scalar<T>.Zero : -row[variable];
        }

        return costs;
    }

    /// <summary>
    /// The worst violation of a constraint plus the duality gap. Both come from the constraints and not from the
    /// inverse, so no error of the pivots can hide in them.
    /// </summary>
    private T Error()
    {
        T[] values = Values();
        T[] prices = Prices();
        var costs = new T[columnCount];
        costs[Objective] = Scalar<T>.Of(1);
        T violation = Scalar<T>.Zero;
        var gap = new Sum<T>(values[Objective]);
        for (int row = 0; row < prices.Length; row++)
        {
            var constraint = Basis.Constraints[row];
            violation = Scalar.Max(-constraint.Slack(values), violation);
            gap.Add(prices[row] * constraint.Limit);
            constraint.Terms.ForEach(term => costs[term.Column] += prices[row] * term.Coefficient);
        }

        // A column whose cost is still negative could lower the objective by that cost times its largest value.
        T scale = Scalar.Max(values[Objective], Scalar<T>.Of(1));
        Array.ForEach(costs, cost => gap.Add(NotNegative(-cost) * scale));
        return (violation + Scalar.Abs(gap.Value)) / scale;
    }

    /// <summary>A variable whose value or reduced cost, the room, is used up at a rate.</summary>
    private readonly record struct Candidate(int Variable, T Room, T Rate);
}
