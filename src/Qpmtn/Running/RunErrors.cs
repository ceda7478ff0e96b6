using Qpmtn.Formats.Messages;
using static Qpmtn.Formats.Messages.Printable;

namespace Qpmtn.Running;

/// <summary>What can go wrong with a run.</summary>
internal static class RunErrors
{
    public static InputException Deadlock(IEnumerable<string> jobs) =>
        new(
            ErrorId.PlanWouldDeadlock,
            $"The plan would deadlock: parts of {Some(jobs)} wait for one another, as their Part numbers go against "
                + "their Start times. Make the plan again, or correct those columns."
        );

    public static InputException BlankUntil() =>
        new(ErrorId.InvalidTime, "The parameter -Until is blank. Give a time such as '06:00', a date or a duration.");

    public static RunException SegmentFailed(string job, string machine, object segment, ErrorRecord cause) =>
        new(
            ErrorId.SegmentFailed,
            $"The job {Quote(job)} failed on {Quote(machine)}: {Reason(cause)}",
            segment,
            cause.Exception
        );

    public static RunException BeginFailed(string machine, ErrorRecord cause) =>
        new(
            ErrorId.MachineFailed,
            $"-BeginMachine failed on {Quote(machine)}, so its segments cannot run: {Reason(cause)}",
            machine,
            cause.Exception
        );

    public static RunException EndFailed(string machine, ErrorRecord cause) =>
        new(
            ErrorId.MachineFailed,
            $"-EndMachine failed on {Quote(machine)}: {Reason(cause)}",
            machine,
            cause.Exception
        );

    public static RunException DownPermanently(string machine, int segments) =>
        new(
            ErrorId.MachineFailed,
            $"The machine {Quote(machine)} is down permanently with {Figures.Count(segments, "segment")} left. "
                + "Plan the remaining work again, or shorten the downtime.",
            machine
        );

    public static RunException JobFailed(string job, double offset, int attempts, ErrorRecord? cause)
    {
        string why = attempts > 0 ? $"after {Figures.Count(attempts, "attempt")}" : "since none of its machines works";
        string message =
            $"The job {Quote(job)} has failed at offset {Plain(offset)} {why}. Last error: {Reason(cause)}";
        return new(ErrorId.JobFailed, message, job, cause?.Exception);
    }

    public static RunException NoMachineWorks(IEnumerable<string> jobs, ErrorRecord? cause, string? journal) =>
        new(
            ErrorId.NoMachineWorks,
            $"No machine works, so the run ends with work left for {Some(jobs)}. {RunMessages.HowToResume(journal)} "
                + $"Last error: {Reason(cause)}",
            journal,
            cause?.Exception
        );

    public static RunException NoUpTimeLeft(IEnumerable<string> jobs, double workLeft, Scale scale) =>
        new(
            ErrorId.NotEnoughCapacity,
            $"No machine will be up for long enough to continue {Some(jobs)}, which have {scale.LongWork(workLeft)} "
                + "of work left. Shorten the downtime, add a machine, or allow finer cuts.",
            workLeft
        );

    public static string Reason(ErrorRecord? cause) => Clean(cause?.ToString() ?? "none.");
}
