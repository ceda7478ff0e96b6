using Qpmtn.Formats.Messages;
using static Qpmtn.Formats.Messages.Printable;

namespace Qpmtn.Running;

/// <summary>What can go wrong with a run.</summary>
internal static class RunErrors
{
    public static InputException Deadlock(IEnumerable<string> jobs) =>
        new(
            ErrorId.PlanWouldDeadlock,
            $"The plan would deadlock: parts of {Some(jobs)} wait for one another, as their Part numbers go against their Start times. Make the plan anew, or correct those columns."
        );

    public static InputException UsingVariableNotFound(string name) =>
        new(
            ErrorId.UsingVariableNotFound,
            $"The script block reads $using:{Clean(name)}, which is not set. Set the variable first.",
            name
        );

    public static InputException SegmentFailed(
        string job,
        string machine,
        string reason,
        object segment,
        Exception? cause
    ) =>
        new(ErrorId.SegmentFailed, $"The job {Quote(job)} failed on {Quote(machine)}: {Clean(reason)}", segment, cause);
}
