using Qpmtn.Core.Model;

namespace Qpmtn.Core.Running;

/// <summary>
/// Follows a fixed plan: each machine takes its steps in order, and waits for the job's earlier part, for the
/// step's own time and for the end of any downtime. A step that fails keeps its place until its retries are spent.
/// Its machine reconnects before each retry, and a connection that fails is retried as a step is.
///
/// Invariant: every step is named by exactly one of StepEnded, StepSkipped and StepsStranded, unless it was done
/// before the run.
/// </summary>
internal sealed class PlanPolicy(StepOrder order, Outages outages, RetryRule retries = default) : IPolicy
{
    private readonly Queue<int>[] _queues = order.NewQueues();
    private readonly State[] _states = new State[order.Steps.Count];
    private readonly Dictionary<int, (int Count, double Due)> _retried = [];
    private readonly Dictionary<int, (int Count, double Due)> _failedConnections = [];
    private readonly HashSet<int> _disconnected = [];
    private readonly HashSet<int> _mustReconnect = [];
    private List<Notice> _notices = [];
    private int _open = order.Steps.Count;
    private bool _halted;

    private enum State
    {
        Waiting,
        Running,
        Succeeded,
        GivenUp,
    }

    /// <summary>No step starts at or after this time.</summary>
    public double Until { get; init; } = double.PositiveInfinity;

    public bool IsOver => _open == 0;

    public bool IsWaiting(int step) => _states[step] == State.Waiting;

    /// <summary>Takes note of a step that succeeded in an earlier run.</summary>
    public void MarkDone(int step) => Close(step, State.Succeeded);

    /// <summary>Skips a step that has not started, and the later parts of its job.</summary>
    public void Decline(int step) => Skip(order.PartsFrom(step));

    public bool TryReconnect(int machine, double now)
    {
        bool isDue = now < Until && NextStep(machine) is { } step && EarliestStart(step, now) <= now;
        if (!isDue || !_mustReconnect.Remove(machine))
        {
            return false;
        }

        _disconnected.Remove(machine);
        return true;
    }

    public Call? TryStart(int machine, double now)
    {
        if (now >= Until)
        {
            Halt();
        }

        if (NextStep(machine) is not { } step)
        {
            return null;
        }

        double start = EarliestStart(step, now);
        if (double.IsInfinity(start))
        {
            Strand(machine, byDowntime: true);
            return null;
        }

        if (start >= Until)
        {
            Skip(_queues[machine].Where(IsWaiting).SelectMany(order.PartsFrom));
            return null;
        }

        bool followsUnfinished = order.EarlierPart(step) is { } earlier && _states[earlier] != State.Succeeded;
        if (start > now || followsUnfinished || _disconnected.Contains(machine))
        {
            return null;
        }

        _failedConnections.Remove(machine);
        _states[step] = State.Running;
        return new StepCall(order.Steps[step].Job, machine, step);
    }

    public double NextChance(int machine, double now)
    {
        double start = NextStep(machine) is { } step ? EarliestStart(step, now) : now;

        // What is not held back by the clock waits for an event.
        double chance = start > now ? start : double.PositiveInfinity;
        return now < Until ? Math.Min(chance, Until) : chance;
    }

    public void End(Call call, Status status, double now)
    {
        int step = ((StepCall)call).Step;
        if (status == Status.Succeeded)
        {
            Close(step, State.Succeeded);
            _notices.Add(new StepEnded(step, Succeeded: true));
            return;
        }

        // A retry beside a call that is stuck would run the job twice at once.
        _retried.TryGetValue(step, out var earlier);
        if (status == Status.Stuck || _halted || earlier.Count == retries.Count)
        {
            Fail(step);
            Skip(order.PartsFrom(step));
            return;
        }

        int retry = earlier.Count + 1;
        double delay = retries.DelayBefore(retry);
        _states[step] = State.Waiting;
        _retried[step] = (retry, now + delay);
        _mustReconnect.Add(call.Machine);
        _notices.Add(new StepRetried(step, retry, delay));
    }

    /// <summary>The job's later parts were skipped when it stuck, so that their machines could continue.</summary>
    public void Release(Call call, double now) { }

    public void FailConnection(int machine, double now)
    {
        _failedConnections.TryGetValue(machine, out var earlier);
        if (earlier.Count == retries.Count)
        {
            Strand(machine, byDowntime: false);
            return;
        }

        int retry = earlier.Count + 1;
        _failedConnections[machine] = (retry, now + retries.DelayBefore(retry));
        _disconnected.Add(machine);
        _mustReconnect.Add(machine);
    }

    public void Halt()
    {
        if (!_halted)
        {
            _halted = true;
            Skip(order.Sequence);
        }
    }

    public IReadOnlyList<Notice> TakeNotices()
    {
        if (_notices.Count == 0)
        {
            return [];
        }

        var notices = _notices;
        _notices = [];
        return notices;
    }

    private int? NextStep(int machine)
    {
        var queue = _queues[machine];
        while (queue.Count > 0 && _states[queue.Peek()] is State.Succeeded or State.GivenUp)
        {
            queue.Dequeue();
        }

        return queue.Count > 0 && IsWaiting(queue.Peek()) ? queue.Peek() : null;
    }

    private double EarliestStart(int step, double now)
    {
        double due = Math.Max(now, order.Steps[step].NotBefore);
        if (_retried.TryGetValue(step, out var retry))
        {
            due = Math.Max(due, retry.Due);
        }

        int machine = order.Steps[step].Machine;
        if (_failedConnections.TryGetValue(machine, out var connection))
        {
            due = Math.Max(due, connection.Due);
        }

        return outages.IsEmpty ? due : outages.UpFrom(machine, due);
    }

    private void Strand(int machine, bool byDowntime)
    {
        List<int> stranded = [];
        _notices.Add(new StepsStranded(machine, stranded, byDowntime));
        foreach (int step in _queues[machine].Where(IsWaiting))
        {
            stranded.Add(step);
            Close(step, State.GivenUp);
            Skip(order.PartsFrom(step));
        }
    }

    private void Skip(IEnumerable<int> steps)
    {
        foreach (int step in steps.Where(IsWaiting))
        {
            if (_retried.ContainsKey(step))
            {
                Fail(step);
                continue;
            }

            Close(step, State.GivenUp);
            _notices.Add(new StepSkipped(step));
        }
    }

    private void Fail(int step)
    {
        Close(step, State.GivenUp);
        _notices.Add(new StepEnded(step, Succeeded: false));
    }

    private void Close(int step, State state)
    {
        _states[step] = state;
        _open--;
    }
}
