using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;

namespace Qpmtn.Core.Checking;

/// <summary>What one entry must keep to, whatever the others do.</summary>
internal sealed class TimeRules(Problem<Real> problem, CheckOptions options, DownTimes downtime, Faults faults)
{
    public void CheckNames(in Entry entry)
    {
        double length = entry.End - entry.Start;
        faults.AddIf(entry.Job >= problem.Work.Length, FaultKind.UnknownJob, entry, length);
        faults.AddIf(entry.Machine >= problem.Speed.Length, FaultKind.UnknownMachine, entry, length);
        if (problem.Allowed is { } allowed && entry.Job < problem.Work.Length && entry.Machine < problem.Speed.Length)
        {
            faults.AddIf(!allowed.Permits(entry.Job, entry.Machine), FaultKind.MachineNotAllowed, entry, length);
        }
    }

    public void CheckInterval(in Entry entry)
    {
        faults.AddIf(entry.Start < 0, FaultKind.NegativeTime, entry, -entry.Start);
        faults.AddIf(entry.End < entry.Start, FaultKind.EndsBeforeStart, entry, entry.Start - entry.End);
    }

    public void CheckSetup(in Entry entry)
    {
        if (options.SetupTimes is null || entry.Machine >= problem.Speed.Length || entry.End < entry.Start)
        {
            return;
        }

        double setup = options.SetupTime(entry.Machine);
        double ready = entry.Start + setup;
        faults.AddIf(ready.IsAfter(entry.End), FaultKind.ShorterThanSetup, entry, ready - entry.End, setup);
    }

    public void CheckRelease(in Entry entry, double earliness = 0)
    {
        if (!problem.HasJobWindows || entry.Job >= problem.Work.Length)
        {
            return;
        }

        double release = problem.ReleaseOf(entry.Job).ToDouble();
        bool early = release > 0 && release.IsAfter(entry.Start + earliness);
        faults.AddIf(early, FaultKind.BeforeRelease, entry, release - entry.Start, release);
    }

    public void CheckDeadline(in Entry entry, double lateness = 0)
    {
        if (entry.Job >= problem.Work.Length || problem.DeadlineOf(entry.Job)?.ToDouble() is not { } deadline)
        {
            return;
        }

        bool late = entry.End.IsAfter(deadline + lateness);
        faults.AddIf(late, FaultKind.AfterDeadline, entry, entry.End - deadline, deadline);
    }

    public void CheckDowntime(in Entry entry, double earliness = 0, double lateness = 0)
    {
        double from = entry.Start + earliness;
        double to = entry.End - lateness;
        bool isDown = downtime.Between(entry.Machine, from, to) > 0;

        // The graces leave nothing of a short call, which is at fault if it lies deep inside a window.
        if (!isDown && earliness > 0 && to <= from)
        {
            isDown = downtime.Covers(entry.Machine, Math.Min(to, entry.Start), Math.Max(from, entry.End));
        }

        if (isDown)
        {
            double down = downtime.Between(entry.Machine, entry.Start, entry.End);
            faults.Add(new Fault(FaultKind.DuringDowntime, entry.Job, down, entry));
        }
    }
}
