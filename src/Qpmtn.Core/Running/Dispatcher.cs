namespace Qpmtn.Core.Running;

/// <summary>The lock and the clock around <see cref="StepQueues"/>. Safe for one thread a machine.</summary>
internal sealed class Dispatcher(IReadOnlyList<Step> steps, int machineCount)
{
    // The clock may be set while we wait, so it is read again at least this often.
    private const int LongestWaitMilliseconds = 1000;

    private readonly object _gate = new();
    private readonly StepQueues _queues = new(StepOrder.Of(steps, machineCount));

    public IReadOnlyList<int> Order => _queues.Order;

    /// <summary>Waits for a machine's next step; null once it has none left.</summary>
    public int? Take(int machine)
    {
        lock (_gate)
        {
            while (_queues.Next(machine) is { } next)
            {
                var now = DateTime.UtcNow;
                if (_queues.TryTake(machine, now) is { } step)
                {
                    return step;
                }

                double wait = (next.NotBeforeUtc - now)?.TotalMilliseconds ?? 0;
                Monitor.Wait(
                    _gate,
                    wait is > 0 and < LongestWaitMilliseconds ? (int)wait + 1 : LongestWaitMilliseconds
                );
            }

            return null;
        }
    }

    public int? TryTake(int machine, DateTime nowUtc) => Change(() => _queues.TryTake(machine, nowUtc));

    public List<int> Finish(int step, bool succeeded) => Change(() => _queues.Finish(step, succeeded));

    public List<int> Decline(int step) => Change(() => _queues.Decline(step));

    public List<int> Halt() => Change(_queues.Halt);

    private TResult Change<TResult>(Func<TResult> change)
    {
        lock (_gate)
        {
            Monitor.PulseAll(_gate);
            return change();
        }
    }
}
