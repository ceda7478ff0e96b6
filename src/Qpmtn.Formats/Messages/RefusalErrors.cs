using static Qpmtn.Formats.Messages.Printable;

namespace Qpmtn.Formats.Messages;

/// <summary>Why a problem has no plan.</summary>
internal static class RefusalErrors
{
    public static InputException DeadlinesCannotBeMet(IReadOnlyList<string> jobs, string extension, object target)
    {
        string conflict = jobs.Count == 1 ? $"the job {Some(jobs)} cannot" : $"the jobs {Some(jobs)} cannot all";
        return new(
            ErrorId.DeadlinesCannotBeMet,
            $"No schedule meets the deadlines: {conflict} be on time. "
                + $"Move every deadline later by {extension}, or add machines.",
            target
        );
    }

    public static InputException NotEnoughCapacity(double leftOver, Scale scale) =>
        new(
            ErrorId.NotEnoughCapacity,
            $"The machines go down permanently with {scale.LongWork(leftOver)} of the work left over, "
                + "whatever the schedule. Shorten the downtime, add a machine, or take out that much work.",
            leftOver
        );

    public static InputException NoPlanFound(string job, string option) =>
        new(
            ErrorId.NoPlanFound,
            $"No plan was found with {option}: the job {Quote(job)} did not fit its time window. "
                + "The search is a heuristic, so a plan may exist all the same. "
                + "Allow finer cuts, or widen the windows.",
            job
        );
}
