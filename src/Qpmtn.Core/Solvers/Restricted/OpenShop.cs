using System.Diagnostics;
using Qpmtn.Core.Numbers;

namespace Qpmtn.Core.Solvers.Restricted;

/// <summary>
/// Schedules operations that each need one row and one machine for a time, so that none of those does two at once.
/// It succeeds if none has more to do than the period is long (Gonzalez and Sahni, Journal of the ACM 23(4), 1976).
///
/// Rows and machines are the nodes of a bipartite graph, and the running operations are a matching. A node is
/// critical once it has no idle time left.
///
/// Invariant: every critical node is matched. The shortest alternating path restores that, and so interrupts the
/// fewest operations.
///
/// Cost: O(e^2) for e operations.
/// </summary>
internal sealed class OpenShop<T>
    where T : struct, IScalar<T>
{
    private readonly List<(int Operation, T Start, T End)> _runs = [];
    private readonly Operation[] _operations;
    private readonly Node[] _nodes;
    private readonly T _end;
    private readonly T _noise;
    private T _now;

    private OpenShop(IReadOnlyList<(int Row, int Machine, T Time)> operations, T start, T end)
    {
        _now = start;
        _end = end;
        _noise = (end - start).Margin(Tolerance.Noise);
        var rows = operations.Select(each => each.Row).Distinct().ToDictionary(row => row, _ => new Node(end));
        var machines = operations
            .Select(each => each.Machine)
            .Distinct()
            .ToDictionary(each => each, _ => new Node(end));
        _nodes =
        [
            .. rows.OrderBy(pair => pair.Key).Concat(machines.OrderBy(pair => pair.Key)).Select(pair => pair.Value),
        ];

        // Short operations go first, since early times have the finest resolution in doubles.
        _operations =
        [
            .. operations
                .Select((each, index) => new Operation(index, rows[each.Row], machines[each.Machine], each.Time))
                .OrderBy(operation => operation.Left),
        ];
        foreach (var operation in _operations)
        {
            operation.Row.Add(operation);
            operation.Machine.Add(operation);
        }
    }

    /// <summary>When each operation runs. In doubles, one may fall short by rounding.</summary>
    public static List<(int Operation, T Start, T End)> Solve(
        IReadOnlyList<(int Row, int Machine, T Time)> operations,
        T start,
        T end,
        CancellationToken stop
    )
    {
        var shop = new OpenShop<T>(operations, start, end);
        while (shop._now < end)
        {
            stop.ThrowIfCancellationRequested();
            shop.Match();
            shop.Advance();
        }

        Debug.Assert(!Scalar<T>.IsExact || shop._nodes.All(node => node.Waiting.Count == 0), "All is done in time.");
        return shop._runs;
    }

    private bool IsCritical(Node node) => node.LatestStart <= _now + _noise;

    /// <summary>Whether a node that is running could not afford to stop.</summary>
    private bool MustRun(Node node) => node.LatestStart - node.Running!.Since <= _noise;

    private void Match()
    {
        foreach (var node in _nodes)
        {
            if (node.IsIdle && IsCritical(node))
            {
                Cover(node);
            }
        }

        foreach (var operation in _operations)
        {
            if (operation.Left.IsPositive && operation.Row.Running is null && operation.Machine.Running is null)
            {
                Start(operation);
            }
        }
    }

    /// <summary>Searches breadth first for a partner that is idle, or whose own partner can wait.</summary>
    private void Cover(Node critical)
    {
        Dictionary<Node, Operation> reachedBy = [];
        Queue<Node> frontier = new([critical]);
        while (frontier.Count > 0)
        {
            var current = frontier.Dequeue();
            foreach (var operation in current.Waiting.OrderBy(each => each.Other(current).Running is not null))
            {
                var partner = operation.Other(current);
                if (reachedBy.ContainsKey(partner))
                {
                    continue;
                }

                reachedBy[partner] = operation;
                if (partner.Running?.Other(partner) is not { } displaced || !MustRun(displaced))
                {
                    Flip(partner, reachedBy);
                    return;
                }

                frontier.Enqueue(displaced);
            }
        }

        // Only rounding leaves no path, and only at the very end.
        Debug.Assert(!Scalar<T>.IsExact, "Some matching covers every critical node.");
    }

    /// <summary>Swaps the running and the waiting operations along the path that ends at a node.</summary>
    private void Flip(Node last, Dictionary<Node, Operation> reachedBy)
    {
        Interrupt(last.Running);
        for (var partner = last; partner is not null; )
        {
            var operation = reachedBy[partner];
            var current = operation.Other(partner);
            partner = current.Running?.Other(current);
            Interrupt(current.Running);
            Start(operation);
        }
    }

    /// <summary>Moves on to when an operation ends or an idle node becomes critical.</summary>
    private void Advance()
    {
        T next = _end;
        foreach (var node in _nodes)
        {
            if (node.Running is { } operation)
            {
                next = Scalar.Min(next, operation.Finish);
            }
            else if (node.IsIdle && !IsCritical(node))
            {
                next = Scalar.Min(next, node.LatestStart);
            }
        }

        _now = next + _noise < _end ? next : _end;
        foreach (var node in _nodes)
        {
            if (node.Running is { } operation && (_now.Is(_end) || operation.IsDoneAt(_now)))
            {
                Interrupt(operation);
            }
        }
    }

    private void Start(Operation operation)
    {
        operation.Since = _now;
        operation.Finish = _now + operation.Left;
        operation.Row.Running = operation;
        operation.Machine.Running = operation;
    }

    private void Interrupt(Operation? operation)
    {
        if (operation is null)
        {
            return;
        }

        T done = _now - operation.Since;
        if (done.IsPositive)
        {
            _runs.Add((operation.Index, operation.Since, _now));
        }

        operation.Left = operation.IsDoneAt(_now) ? Scalar<T>.Zero : operation.Left - done;
        operation.Row.Release(done);
        operation.Machine.Release(done);
    }

    private sealed class Operation(int index, Node row, Node machine, T time)
    {
        private readonly T _margin = time.Margin(10 * Tolerance.Noise);

        public int Index => index;

        public Node Row => row;

        public Node Machine => machine;

        /// <summary>The time that was left when the operation last started or stopped.</summary>
        public T Left { get; set; } = time;

        public T Since { get; set; }

        public T Finish { get; set; }

        public bool IsDoneAt(T moment) => Finish <= moment + _margin;

        public Node Other(Node node) => node == row ? machine : row;
    }

    private sealed class Node(T end)
    {
        /// <summary>The operations that are not finished.</summary>
        public List<Operation> Waiting { get; } = [];

        public Operation? Running { get; set; }

        /// <summary>The end of the period, less what was left to do when the node last started or stopped.</summary>
        public T LatestStart { get; private set; } = end;

        public bool IsIdle => Running is null && Waiting.Count > 0;

        public void Add(Operation operation)
        {
            Waiting.Add(operation);
            LatestStart -= operation.Left;
        }

        public void Release(T done)
        {
            if (Running!.Left.IsZero)
            {
                Waiting.Remove(Running);
            }

            LatestStart += done;
            Running = null;
        }
    }
}
