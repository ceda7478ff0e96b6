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
                + "their Start times. Make the plan anew, or correct those columns."
        );

    public static InputException UsingVariableNotFound(string name) =>
        new(
            ErrorId.UsingVariableNotFound,
            $"The script block reads $using:{Clean(name)}, which is not set. Set the variable first.",
            name
        );

    public static InputException SegmentFailed(string job, string machine, object segment, ErrorRecord cause) =>
        new(
            ErrorId.SegmentFailed,
            $"The job {Quote(job)} failed on {Quote(machine)}: {Reason(cause)}",
            segment,
            cause.Exception
        );

    public static InputException BeginFailed(string machine, ErrorRecord cause) =>
        new(
            ErrorId.MachineFailed,
            $"The machine {Quote(machine)} could not begin, and takes no part: {Reason(cause)}",
            machine,
            cause.Exception
        );

    public static InputException EndFailed(string machine, ErrorRecord cause) =>
        new(
            ErrorId.MachineFailed,
            $"-EndMachine failed on {Quote(machine)}: {Reason(cause)}",
            machine,
            cause.Exception
        );

    public static InputException DownForGood(string machine, int segments) =>
        new(
            ErrorId.MachineFailed,
            $"The machine {Quote(machine)} is down for good with {Figures.Count(segments, "segment")} left. "
                + "Plan what did not succeed anew, or shorten the downtime.",
            machine
        );

    public static InputException JobFailed(string job, double offset, int tries, ErrorRecord? cause) =>
        new(
            ErrorId.JobFailed,
            $"The job {Quote(job)} is given up at the offset {Plain(offset)}, "
                + $"after {Figures.Count(tries, "failed call")}. The last said: {Reason(cause)}",
            job,
            cause?.Exception
        );

    public static InputException NoMachineWorks(IEnumerable<string> jobs, ErrorRecord? cause, string? journal) =>
        new(
            ErrorId.NoMachineWorks,
            $"No machine works, so the run ends with work left for {Some(jobs)}. {HowToGoOn(journal)} "
                + $"The last failure said: {Reason(cause)}",
            journal,
            cause?.Exception
        );

    public static InputException NoUpTimeLeft(IEnumerable<string> jobs, double workLeft, Scale scale) =>
        new(
            ErrorId.NotEnoughCapacity,
            $"No machine will be up for long enough to go on with {Some(jobs)}, which have {scale.LongWork(workLeft)} "
                + "of work left. Shorten the downtime, add a machine, or allow finer cuts.",
            workLeft
        );

    /// <summary>A failure that a script did not report itself.</summary>
    public static ErrorRecord Unreported(Exception cause, ErrorCategory category = ErrorCategory.NotSpecified) =>
        new(cause, nameof(ErrorId.SegmentFailed), category, null);

    public static ErrorRecord ExitStatement(int code) =>
        Unreported(new RuntimeException($"The script block ended with exit {code}."));

    public static ErrorRecord UnreadExitCode(string message) =>
        Unreported(new RuntimeException($"{message} If that is no failure, test $LASTEXITCODE after it."));

    public static ErrorRecord TimedOut(double seconds) =>
        Unreported(
            new TimeoutException($"It was stopped at the timeout of {Figures.Duration(seconds)}."),
            ErrorCategory.OperationTimeout
        );

    public static ErrorRecord Stuck(double seconds) =>
        Unreported(
            new TimeoutException(
                $"It passed the timeout of {Figures.Duration(seconds)} and could not be stopped, "
                    + "so it may still be at work."
            ),
            ErrorCategory.OperationTimeout
        );

    public static ErrorRecord Stopped() =>
        Unreported(new OperationCanceledException("It was stopped before its end."), ErrorCategory.OperationStopped);

    public static string Reason(ErrorRecord? cause) => Clean(cause?.ToString() ?? "nothing.");

    private static string HowToGoOn(string? journal)
    {
        if (journal is null)
        {
            return "No journal could be written to go on from.";
        }

        // Not shortened, since it is there to be typed.
        return $"To go on, run the same command with -Journal '{Clean(journal).Replace("'", "''")}'.";
    }
}
