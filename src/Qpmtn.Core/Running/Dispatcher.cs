namespace Qpmtn.Core.Running;

/// <summary>A segment as far as running it goes. A job's steps go by Part, a machine's by Start.</summary>
internal readonly record struct Step(int Job, int Machine, double Start, int Part, DateTime? NotBeforeUtc = null);

/// <summary>These steps wait for one another in a circle.</summary>
internal sealed class DeadlockException(int[] steps) : Exception
{
    public int[] Steps => steps;
}

/// <summary>
/// Decides which step each machine runs next. Safe for one thread a machine.
///
/// A step waits for the one before it on its machine to end, and for the one before it in its job to
/// succeed. Each step thus has at most two to wait for, and a plan can deadlock only if these waits
/// form a circle, which a dry run finds before anything starts.
/// </summary>
internal sealed class Dispatcher
{
    private const int None = -1;

    private readonly object _gate = new();
    private readonly IReadOnlyList<Step> _steps;
    private readonly Queue<int>[] _queues;
    private readonly int[] _earlierPart;
    private readonly int[] _laterPart;
    private readonly State[] _states;

    public Dispatcher(IReadOnlyList<Step> steps, int machineCount)
    {
        (_steps, _states) = (steps, new State[steps.Count]);
        _queues = [.. Enumerable.Range(0, machineCount).Select(_ => new Queue<int>())];
        _earlierPart = [.. steps.Select(_ => None)];
        _laterPart = [.. _earlierPart];
        int[] byStart =
        [
            .. Enumerable.Range(0, steps.Count).OrderBy(step => steps[step].Start).ThenBy(step => steps[step].Part),
        ];
        foreach (int step in byStart)
        {
            _queues[steps[step].Machine].Enqueue(step);
        }

        foreach (var parts in byStart.OrderBy(step => steps[step].Part).GroupBy(step => steps[step].Job))
        {
            foreach (var (earlier, later) in parts.Zip(parts.Skip(1), (earlier, later) => (earlier, later)))
            {
                (_laterPart[earlier], _earlierPart[later]) = (later, earlier);
            }
        }

        Order = DryRun();
    }

    private enum State
    {
        Waiting,
        Running,
        Succeeded,
        Over,
    }

    /// <summary>One order in which all steps could run.</summary>
    public IReadOnlyList<int> Order { get; }

    /// <summary>Waits for a machine's next step; null once it has none left.</summary>
    public int? Take(int machine)
    {
        lock (_gate)
        {
            while (true)
            {
                var now = DateTime.UtcNow;
                if (TryTake(machine, now) is { } step)
                {
                    return step;
                }

                if (_queues[machine].Count == 0)
                {
                    return null;
                }

                // The clock may be set while we wait, so it is read again at least once a second.
                double wait = (_steps[_queues[machine].Peek()].NotBeforeUtc - now)?.TotalMilliseconds ?? 0;
                Monitor.Wait(_gate, wait is > 0 and < 1000 ? (int)wait + 1 : 1000);
            }
        }
    }

    /// <summary>A machine's next step, if it may start now.</summary>
    public int? TryTake(int machine, DateTime nowUtc)
    {
        lock (_gate)
        {
            var queue = _queues[machine];
            while (queue.Count > 0 && _states[queue.Peek()] == State.Over)
            {
                queue.Dequeue();
            }

            if (
                queue.Count == 0
                || _steps[queue.Peek()].NotBeforeUtc > nowUtc
                || (_earlierPart[queue.Peek()] is not None and var earlier && _states[earlier] != State.Succeeded)
            )
            {
                return null;
            }

            _states[queue.Peek()] = State.Running;
            return queue.Dequeue();
        }
    }

    /// <summary>Ends a step, and gives the steps that are skipped because it failed.</summary>
    public List<int> Finish(int step, bool succeeded)
    {
        lock (_gate)
        {
            _states[step] = succeeded ? State.Succeeded : State.Over;
            return Skip(succeeded ? [] : PartsFrom(step));
        }
    }

    /// <summary>Gives up a step that has not started, and gives it with the steps that are skipped for that.</summary>
    public List<int> Decline(int step)
    {
        lock (_gate)
        {
            return Skip(PartsFrom(step));
        }
    }

    /// <summary>Starts nothing more, and gives the steps that are skipped for that.</summary>
    public List<int> Halt()
    {
        lock (_gate)
        {
            return Skip(Order);
        }
    }

    private IEnumerable<int> PartsFrom(int step)
    {
        for (; step != None; step = _laterPart[step])
        {
            yield return step;
        }
    }

    private List<int> Skip(IEnumerable<int> steps)
    {
        List<int> skipped = [.. steps.Where(step => _states[step] == State.Waiting)];
        skipped.ForEach(step => _states[step] = State.Over);
        Monitor.PulseAll(_gate);
        return skipped;
    }

    private List<int> DryRun()
    {
        var queues = Array.ConvertAll(_queues, queue => new Queue<int>(queue));
        bool[] done = new bool[_steps.Count];
        List<int> order = [];
        while (order.Count < _steps.Count)
        {
            Queue<int>? soonest = null;
            foreach (
                var queue in queues.Where(queue =>
                    queue.Count > 0 && (_earlierPart[queue.Peek()] is var earlier && (earlier == None || done[earlier]))
                )
            )
            {
                soonest =
                    soonest is null || _steps[queue.Peek()].Start < _steps[soonest.Peek()].Start ? queue : soonest;
            }

            order.Add(
                soonest?.Dequeue()
                    ?? throw new DeadlockException([
                        .. queues.Where(queue => queue.Count > 0).Select(queue => queue.Peek()),
                    ])
            );
            done[order[^1]] = true;
        }

        return order;
    }
}
