using Qpmtn.Core.Model;

namespace Qpmtn.Core.Running;

/// <summary>The lock and the waiting around a policy. Safe for one thread a machine.</summary>
/// <param name="policy">What decides.</param>
/// <param name="clock">The time in seconds from the start of the run.</param>
/// <param name="notify">Is given each notice in order, before any call that comes after it starts.</param>
/// <param name="halts">Whether nothing more is to start after a notice.</param>
/// <param name="longestWait">The computer may sleep while we wait, so the clock is read again after this long.</param>
internal sealed class Dispatcher(
    IPolicy policy,
    Func<double> clock,
    Action<Notice> notify,
    Func<Notice, bool> halts,
    double longestWait = 1
)
{
    private readonly object _gate = new();
    private readonly Dictionary<int, double> _waitingUntil = [];
    private int _running;

    public bool IsOver => Read(_ => policy.IsOver);

    /// <summary>While nothing runs, the time at which something is next due to.</summary>
    public double? IdleUntil =>
        Read<double?>(_ =>
        {
            double soonest = _waitingUntil.Values.DefaultIfEmpty(double.PositiveInfinity).Min();
            return _running > 0 || double.IsInfinity(soonest) ? null : soonest;
        });

    /// <summary>Waits for a machine's next call. Null if it is to reconnect first, or else the run is over.</summary>
    public Call? Take(int machine, out bool reconnect)
    {
        lock (_gate)
        {
            reconnect = false;
            while (!policy.IsOver)
            {
                double now = clock();
                reconnect = policy.TryReconnect(machine, now);
                var call = reconnect ? null : policy.TryStart(machine, now);
                if (PassOnNotices() || call is not null)
                {
                    Monitor.PulseAll(_gate);
                }

                if (reconnect)
                {
                    return null;
                }

                if (call is not null)
                {
                    _running++;
                    return call;
                }

                if (!policy.IsOver)
                {
                    Wait(machine, now);
                }
            }

            Monitor.PulseAll(_gate);
            return null;
        }
    }

    public void End(Call call, Status status) =>
        Change(now =>
        {
            _running--;
            policy.End(call, status, now);
        });

    /// <summary>Ends a call and halts in one step, so that nothing can start in between.</summary>
    public void EndAndHalt(Call call, Status status)
    {
        lock (_gate)
        {
            End(call, status);
            Halt();
        }
    }

    public void Release(Call call) => Change(now => policy.Release(call, now));

    public void FailConnection(int machine) => Change(now => policy.FailConnection(machine, now));

    public void Halt() => Change(_ => policy.Halt());

    /// <summary>Asks the policy something, given the time, while it stands still.</summary>
    public TResult Read<TResult>(Func<double, TResult> ask)
    {
        lock (_gate)
        {
            var answer = ask(clock());
            if (PassOnNotices())
            {
                Monitor.PulseAll(_gate);
            }

            return answer;
        }
    }

    private void Wait(int machine, double now)
    {
        double until = policy.NextChance(machine, now);
        double seconds = Math.Min(Math.Max(until - now, 0), longestWait);
        _waitingUntil[machine] = until;
        Monitor.Wait(_gate, (int)(1000 * seconds) + 1);
        _waitingUntil.Remove(machine);
    }

    private void Change(Action<double> change)
    {
        lock (_gate)
        {
            change(clock());
            PassOnNotices();
            Monitor.PulseAll(_gate);
        }
    }

    /// <summary>Whether there were any.</summary>
    private bool PassOnNotices()
    {
        var notices = policy.TakeNotices();
        foreach (var notice in notices)
        {
            notify(notice);
        }

        if (notices.Any(halts))
        {
            policy.Halt();
            PassOnNotices();
        }

        return notices.Count > 0;
    }
}
