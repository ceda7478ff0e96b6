using Qpmtn.Core.Model;
using Qpmtn.Core.Running;

namespace Qpmtn.Core.Adapting;

/// <summary>
/// Decides what a failed call means. It counts against its host's circuit breaker, and keeps its job off that host
/// for a time that doubles with each failure. So a job that works on some hosts only comes to be scheduled as if it
/// were allowed only there.
///
/// A job is given up when it has failed on every live host, both before and after that host did other work.
/// </summary>
internal sealed class FailureHandler(
    Workload workload,
    Fleet fleet,
    Backlog backlog,
    Rounds rounds,
    List<Notice> notices
)
{
    /// <summary>The accepted chance that failures at random cost a run a job.</summary>
    private const double AcceptedRisk = 1e-5;

    private const int MaxDefaultAttempts = 20;

    /// <summary>The range of a call that timed out is retried with this share of its work.</summary>
    private const double ShareAfterTimeout = 0.125;

    /// <summary>A call that fails after this share of the timeout is taken to have timed out.</summary>
    private const double TimeoutAccuracy = 0.9;

    /// <summary>The longest wait between two probes, as a share of the run.</summary>
    private const double ProbeIntervalShare = 0.08;

    private int _successes;
    private int _recoveries;

    /// <summary>The job must be under <see cref="Backlog.Update"/>.</summary>
    public void RecordSuccess(MachineState machine, RunningCall call, double now)
    {
        var host = machine.Host;
        if (host.IsReportedSuspended)
        {
            notices.Add(new MachineRecovered(host.Slots[0].Index));
        }

        host.RecordSuccess(call.Start);
        machine.Failures = 0;
        _successes++;

        // A job that succeeds where it had failed is not bound to any host.
        if (call.Job.Exclusions?.ContainsKey(host) == true)
        {
            call.Job.Exclusions = null;
        }

        if (call.Range.Failures is not { } failures)
        {
            return;
        }

        _recoveries++;
        foreach (var other in failures.Keys.Where(other => other.LastSuccess < failures[other].First && other != host))
        {
            other.Faults++;
            ReportIfSuspended(other, now);
        }
    }

    /// <summary>The job must be under <see cref="Backlog.Update"/>.</summary>
    public void RecordFailure(MachineState machine, RunningCall call, Status status, double now)
    {
        var (host, job, range) = (machine.Host, call.Job, call.Range);
        bool isProbe = !machine.IsHealthy;
        bool isProbeOfSoundRange = isProbe && range.Failures is null;
        host.HasFailedProbe |= isProbeOfSoundRange;

        // A range that has failed only elsewhere says little about this host.
        if (isProbe || range.Failures is null || range.Failures.ContainsKey(host))
        {
            CountAgainst(machine, now);
        }

        // A probe was likely to fail, so it counts against a sound range only where every call must be counted.
        if (isProbeOfSoundRange && workload.MaxAttempts is null && status != Status.Stuck)
        {
            Exclude(job, range, host, isProbe, now);
            return;
        }

        range.RecordFailure(host, now);
        range.NotBefore = now + RetryDelay(range.FailureCount);
        bool hasTimedOut = status == Status.Stuck || now - call.Start >= TimeoutAccuracy * workload.Timeout;
        if (hasTimedOut)
        {
            range.MaxWork = ShareAfterTimeout * range.Work;
        }

        Exclude(job, range, host, isProbe, now);
        bool isAtCap = range.Attempts >= workload.MaxAttempts;
        if (!job.IsOver && (isAtCap || IsHopeless(job, range, now)))
        {
            job.IsOver = true;
            int attempts = isAtCap ? range.Attempts : range.FailureCount;
            notices.Add(new JobGivenUp(job.Index, range.Start, attempts, status == Status.Stuck));
        }
    }

    public void RecordFailedConnection(MachineState machine, double now)
    {
        machine.ConnectingSince = null;
        Trip(machine.Connection, now);
        if (machine.Host.Prober == machine && machine.Host.Breaker.State == Circuit.HalfOpen)
        {
            Trip(machine.Host.Breaker, now);
        }
    }

    /// <summary>Probes are spaced in proportion to the run only while other machines have work.</summary>
    public void HurryIfIdle(double now)
    {
        if (!fleet.Machines.Exists(machine => machine.IsHealthy && machine.Host.ReadyGroups().Any()))
        {
            fleet.Hosts.ForEach(host => host.Breaker.Hurry(now));
            fleet.Machines.ForEach(machine => machine.Connection.Hurry(now));
        }
    }

    /// <summary>An estimate may be far too long, so no wait between probes exceeds the time run.</summary>
    private double RunTime(double now) => Math.Min(rounds.RunTime, now / ProbeIntervalShare);

    private void Trip(CircuitBreaker breaker, double now) =>
        breaker.RecordFailure(now, ProbeIntervalShare * RunTime(now));

    private void CountAgainst(MachineState machine, double now)
    {
        Trip(machine.Host.Breaker, now);

        // One slot's connection may be broken while the others keep the circuit closed.
        machine.MustReconnect |= ++machine.Failures >= Host.FailureThreshold;
        ReportIfSuspended(machine.Host, now);
    }

    /// <summary>A few bad jobs in a row open a circuit too, which is no news until they succeed elsewhere.</summary>
    private void ReportIfSuspended(Host host, double now)
    {
        if (host is { IsReportedSuspended: false, Faults: > 1, HasFailedProbe: true })
        {
            host.IsReportedSuspended = true;
            double retryIn = Math.Max(host.Breaker.RetryAt - now, 0);
            notices.Add(new MachineSuspended(host.Slots[0].Index, host.Breaker.Failures) { RetryIn = retryIn });
        }
    }

    /// <summary>The user's delay stops doubling after the retries that they asked for, or the first few.</summary>
    private double RetryDelay(int failures) =>
        Backoff.Delay(workload.RetryDelay, Math.Min(failures, Math.Max(workload.RetryCount, Host.FailureThreshold)));

    /// <summary>Keeps a job off a host for a backoff. A suspended host is held back by its breaker alone.</summary>
    private void Exclude(JobState job, PendingRange range, Host host, bool isProbe, double now)
    {
        var exclusions = job.Exclusions ??= [];
        int failures = exclusions.Values.Sum(each => each.Count) + 1;
        double first = Math.Max(CircuitBreaker.FirstDelay, failures > 1 ? rounds.Shortest(callCost: 0) : 0);
        double max = Math.Max(RunTime(now), CircuitBreaker.Delay(int.MaxValue, now));
        double delay = isProbe ? 0 : Backoff.Delay(first, failures, max);
        exclusions[host] = (job.ExclusionOf(host).Count + 1, now + delay);

        bool IsLeft(Host other) =>
            other.Slots.Exists(slot => slot.IsHealthy && fleet.IsUp(slot, now)) && job.ExclusionOf(other).Until <= now;

        if (!Array.Exists(backlog.AllowedHosts(job), IsLeft))
        {
            // It has been everywhere, so every host gets another turn after a backoff.
            double again = now + CircuitBreaker.Delay(range.FailuresOn(host).Count, now);
            foreach (var (other, on) in exclusions.Select(pair => (pair.Key, pair.Value)).ToList())
            {
                exclusions[other] = (on.Count, Math.Min(on.Until, again));
            }
        }
    }

    private bool IsHopeless(JobState job, PendingRange range, double now)
    {
        int attempts = AttemptsToRuleOutChance();
        return range.FailureCount - workload.RetryCount >= attempts
            && range.Failures!.Values.Any(failures => failures.BlamesJob)
            && Array.TrueForAll(backlog.AllowedHosts(job), HasHadItsChance);

        bool HasHadItsChance(Host host)
        {
            if (host.Slots.TrueForAll(IsGone))
            {
                return true;
            }

            var failures = range.FailuresOn(host);
            return host.Breaker.IsDeadSince(0)
                ? failures.Count > 0
                : failures.BlamesJob && failures.Count >= attempts / Host.FailureThreshold;
        }

        bool IsGone(MachineState slot) => slot.Connection.IsDeadSince(0) || double.IsInfinity(fleet.UpFrom(slot, now));
    }

    /// <summary>The more failures have proved transient in this run, the more attempts it takes.</summary>
    private int AttemptsToRuleOutChance()
    {
        // A run starts as if one call in four had failed. The rate stays below 1, since a recovery is a success.
        double failureRate = (_recoveries + 1.0) / (_successes + 4);
        double needed = Math.Ceiling(Math.Log(AcceptedRisk / backlog.Jobs.Length) / Math.Log(failureRate));
        return (int)Math.Min(Math.Max(needed, Host.FailureThreshold), MaxDefaultAttempts);
    }
}
