namespace Qpmtn.Core.Running;

/// <summary>Decides which step each machine runs next. It is plain logic, and is told the time.</summary>
internal sealed class StepQueues(StepOrder order)
{
    private readonly Queue<int>[] _queues = order.NewQueues();
    private readonly State[] _states = new State[order.Steps.Count];

    private enum State
    {
        Waiting,
        Running,
        Succeeded,
        Over,
    }

    public IReadOnlyList<int> Order => order.Sequence;

    /// <summary>The step that a machine runs next, whether or not it may start yet.</summary>
    public Step? Next(int machine)
    {
        var queue = _queues[machine];
        while (queue.Count > 0 && _states[queue.Peek()] == State.Over)
        {
            queue.Dequeue();
        }

        return queue.Count > 0 ? order.Steps[queue.Peek()] : null;
    }

    /// <summary>A machine's next step, if it may start now.</summary>
    public int? TryTake(int machine, DateTime nowUtc)
    {
        if (Next(machine) is not { } next || next.NotBeforeUtc > nowUtc)
        {
            return null;
        }

        int step = _queues[machine].Peek();
        if (order.EarlierPart(step) is { } earlier && _states[earlier] != State.Succeeded)
        {
            return null;
        }

        _states[step] = State.Running;
        return _queues[machine].Dequeue();
    }

    /// <summary>Ends a step, and gives the steps that are skipped because it failed.</summary>
    public List<int> Finish(int step, bool succeeded)
    {
        if (succeeded)
        {
            _states[step] = State.Succeeded;
            return [];
        }

        _states[step] = State.Over;
        return Skip(order.PartsFrom(step));
    }

    /// <summary>Gives up a step that has not started, and gives it with the steps that are skipped for that.</summary>
    public List<int> Decline(int step) => Skip(order.PartsFrom(step));

    /// <summary>Starts nothing more, and gives the steps that are skipped for that.</summary>
    public List<int> Halt() => Skip(Order);

    private List<int> Skip(IEnumerable<int> steps)
    {
        List<int> skipped = [.. steps.Where(step => _states[step] == State.Waiting)];
        skipped.ForEach(step => _states[step] = State.Over);
        return skipped;
    }
}
