using System.Diagnostics;
using Qpmtn.Core.Numbers;

namespace Qpmtn.Core.Solvers.Restricted;

/// <summary>The sum of each coefficient times its column's variable is at most the limit.</summary>
internal sealed record Constraint<T>(List<(int Column, T Coefficient)> Terms, T Limit)
    where T : struct, IScalar<T>
{
    public T Slack(T[] values)
    {
        var slack = new Sum<T>(Limit);
        foreach (var (column, coefficient) in Terms)
        {
            if (!values[column].IsZero)
            {
                slack.Add(-(coefficient * values[column]));
            }
        }

        return slack.Value;
    }
}

/// <summary>
/// A basis of a linear program, with its inverse and the values of its variables. The variables are the columns,
/// followed by one slack for each constraint. Each basic variable has a position, which is its row of the inverse.
///
/// Cost: O(r^2) a pivot for r constraints, and far less in practice, since zeros are skipped.
/// </summary>
internal sealed class Basis<T>(int columnCount)
    where T : struct, IScalar<T>
{
    private const int NonBasic = -1;

    private readonly List<Constraint<T>> _constraints = [];
    private readonly List<(int Row, T Coefficient)>[] _columns =
    [
        .. Enumerable.Range(0, columnCount).Select(_ => new List<(int, T)>()),
    ];

    private readonly List<int> _positionOf = [.. Enumerable.Repeat(NonBasic, columnCount)];
    private readonly List<int> _variableAt = [];
    private readonly List<T> _valueAt = [];

    // The rows of the inverse have room for constraints that are still to come.
    private readonly List<T[]> _inverse = [];
    private readonly List<double?> _normAt = [];
    private int _capacity;
    private T[] _tableauRow = [];

    public IReadOnlyList<Constraint<T>> Constraints => _constraints;

    public int Size => _constraints.Count;

    public int VariableCount => _positionOf.Count;

    /// <summary>Roughly how many numbers the pivots have computed so far.</summary>
    public long Steps { get; private set; }

    public bool Contains(int variable) => _positionOf[variable] != NonBasic;

    public int PositionOf(int variable) => _positionOf[variable];

    public int VariableAt(int position) => _variableAt[position];

    public T ValueAt(int position) => _valueAt[position];

    /// <summary>The Euclidean length of a row of the inverse.</summary>
    public double NormAt(int position) => _normAt[position] ??= Norm(_inverse[position]);

    public T ValueOf(int variable) => Contains(variable) ? _valueAt[_positionOf[variable]] : Scalar<T>.Zero;

    public T[] ColumnValues() => [.. Enumerable.Range(0, columnCount).Select(ValueOf)];

    public int[] BasicColumns() => [.. Enumerable.Range(0, columnCount).Where(Contains)];

    /// <summary>The constraints whose slacks are not basic.</summary>
    public int[] TightRows() => [.. Enumerable.Range(0, Size).Where(row => !Contains(columnCount + row))];

    public int CountTerms(int column) => _columns[column].Count;

    /// <summary>Returns to the basis of all slacks, each at the position of its row.</summary>
    public void Reset()
    {
        Array.ForEach(BasicColumns(), column => _positionOf[column] = NonBasic);
        for (int row = 0; row < Size; row++)
        {
            Array.Clear(_inverse[row], 0, Size);
            _inverse[row][row] = Scalar<T>.Of(1);
            _normAt[row] = null;
            _valueAt[row] = _constraints[row].Limit;
            _variableAt[row] = columnCount + row;
            _positionOf[columnCount + row] = row;
        }
    }

    /// <summary>Adds a constraint, whose slack joins the basis.</summary>
    public void Add(Constraint<T> constraint)
    {
        int row = Size;
        if (row == _capacity)
        {
            Grow();
        }

        var inverseRow = new T[_capacity];
        inverseRow[row] = Scalar<T>.Of(1);
        T slack = constraint.Limit;
        foreach (var (column, coefficient) in constraint.Terms)
        {
            _columns[column].Add((row, coefficient));
            if (Contains(column))
            {
                Subtract(inverseRow, coefficient, NonZeros(_inverse[_positionOf[column]]));
                slack -= coefficient * ValueOf(column);
            }
        }

        _constraints.Add(constraint);
        _inverse.Add(inverseRow);
        _normAt.Add(null);
        _valueAt.Add(slack);
        _variableAt.Add(VariableCount);
        _positionOf.Add(row);
    }

    /// <summary>
    /// How fast the variable at a position falls as each variable rises. The next call overwrites the array.
    /// </summary>
    public T[] TableauRow(int position)
    {
        Array.Clear(_tableauRow, 0, VariableCount);
        foreach (var (row, weight) in NonZeros(_inverse[position]))
        {
            _tableauRow[columnCount + row] = weight;
            foreach (var (column, coefficient) in _constraints[row].Terms)
            {
                _tableauRow[column] += weight * coefficient;
            }
        }

        return _tableauRow;
    }

    /// <summary>How fast the variable at each position falls as one variable rises.</summary>
    public T[] TableauColumn(int variable)
    {
        (int Row, T Coefficient)[] entries =
            variable < columnCount ? [.. _columns[variable]] : [(variable - columnCount, Scalar<T>.Of(1))];
        var rates = new T[Size];
        for (int position = 0; position < rates.Length; position++)
        {
            T[] inverseRow = _inverse[position];
            foreach (var (row, coefficient) in entries)
            {
                if (!inverseRow[row].IsZero)
                {
                    rates[position] = Difference(rates[position], -(inverseRow[row] * coefficient));
                }
            }
        }

        return rates;
    }

    /// <summary>Puts a variable, whose tableau column is given, in the place of the one at a position.</summary>
    public void Pivot(int position, int entering, T[] rates)
    {
        Debug.Assert(!Contains(entering), "The entering variable is not yet basic.");
        var pivotRow = NonZeros(_inverse[position]);
        for (int index = 0; index < pivotRow.Length; index++)
        {
            pivotRow[index].Value /= rates[position];
            _inverse[position][pivotRow[index].Index] = pivotRow[index].Value;
        }

        _valueAt[position] /= rates[position];
        _normAt[position] = null;
        for (int other = 0; other < Size; other++)
        {
            if (other != position && !rates[other].IsZero)
            {
                Subtract(_inverse[other], rates[other], pivotRow);
                _valueAt[other] -= rates[other] * _valueAt[position];
                _normAt[other] = null;
                Steps += pivotRow.Length;
            }
        }

        Steps += VariableCount;
        _positionOf[_variableAt[position]] = NonBasic;
        _positionOf[entering] = position;
        _variableAt[position] = entering;
    }

    /// <summary>One step of iterative refinement, which takes the pivots' rounding errors out of the values.</summary>
    public void Refine()
    {
        if (Scalar<T>.IsExact)
        {
            return;
        }

        T[] values = ColumnValues();
        var residuals = NonZeros([.. _constraints.Select((each, row) => each.Slack(values) - SlackOf(row))]);
        for (int position = 0; position < Size; position++)
        {
            T[] inverseRow = _inverse[position];
            T correction = Scalar<T>.Zero;
            foreach (var (row, residual) in residuals)
            {
                correction += inverseRow[row] * residual;
            }

            _valueAt[position] += correction;
        }

        T SlackOf(int row) => ValueOf(columnCount + row);
    }

    private static double Norm(T[] row)
    {
        double squares = 0;
        foreach (T entry in row)
        {
            double value = entry.ToDouble();
            squares += value * value;
        }

        return Math.Sqrt(squares);
    }

    private static void Subtract(T[] row, T factor, (int Index, T Value)[] other)
    {
        foreach (var (index, value) in other)
        {
            row[index] = Difference(row[index], factor * value);
        }
    }

    /// <summary>What is left of a cancellation is made zero, which keeps the inverse sparse.</summary>
    private static T Difference(T left, T right)
    {
        T difference = left - right;
        bool cancels = !Scalar<T>.IsExact && Scalar.Abs(difference) < left.Margin(Tolerance.Noise);
        return cancels ? Scalar<T>.Zero : difference;
    }

    private (int Index, T Value)[] NonZeros(T[] row)
    {
        List<(int, T)> nonZeros = [];
        for (int index = 0; index < Size; index++)
        {
            if (!row[index].IsZero)
            {
                nonZeros.Add((index, row[index]));
            }
        }

        return [.. nonZeros];
    }

    private void Grow()
    {
        _capacity += 16 + (_capacity / 2);
        _tableauRow = new T[columnCount + _capacity];
        for (int position = 0; position < Size; position++)
        {
            T[] row = _inverse[position];
            Array.Resize(ref row, _capacity);
            _inverse[position] = row;
        }
    }
}
