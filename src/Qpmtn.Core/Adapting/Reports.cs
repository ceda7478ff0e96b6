using Qpmtn.Core.Running;

namespace Qpmtn.Core.Adapting;

/// <summary>A range of a job. The range after it starts at exactly Offset + Work.</summary>
/// <param name="Job">The job's position.</param>
/// <param name="Machine">The machine's position.</param>
/// <param name="Offset">The job's work before this range.</param>
/// <param name="Work">The work of this call.</param>
/// <param name="Part">One more than the job's successful calls so far or, if unordered, its started calls.</param>
/// <param name="Remaining">The job's work after this range, which is 0 on the range that holds its end.</param>
internal sealed record Slice(int Job, int Machine, double Offset, double Work, int Part, double Remaining)
    : Call(Job, Machine);

/// <summary>How a run stands.</summary>
/// <param name="WorkDone">The work of the successful calls, those of earlier runs included.</param>
/// <param name="TotalWork">The work of all jobs.</param>
/// <param name="Speeds">Each machine's speed: null until it is measured, and 0 while it is suspended or out.</param>
/// <param name="ExpectedEnd">In seconds from the start of the run; null while it is unknown.</param>
internal sealed record Forecast(double WorkDone, double TotalWork, IReadOnlyList<double?> Speeds, double? ExpectedEnd)
{
    /// <summary>The running calls that are far overdue.</summary>
    public IReadOnlyList<Slice> Overdue { get; init; } = [];
}

/// <summary>A job gets no more calls, and its work from the offset on is not all done.</summary>
/// <param name="Job">The job's position.</param>
/// <param name="Offset">Where the range that failed starts.</param>
/// <param name="Attempts">The attempts at that range; 0 if none of the job's machines was there to make one.</param>
/// <param name="IsStuck">Whether its last call could not be stopped, and still holds it.</param>
internal sealed record JobGivenUp(int Job, double Offset, int Attempts, bool IsStuck) : Notice;

/// <summary>A host fails at work that others can do, and gets only probes until one succeeds.</summary>
internal sealed record MachineSuspended(int Machine, int Failures) : Notice
{
    /// <summary>The seconds to its next probe.</summary>
    public double RetryIn { get; init; }
}

internal sealed record MachineRecovered(int Machine) : Notice;

/// <summary>A call has run for far more seconds than were expected.</summary>
internal sealed record CallOverdue(Slice Slice, double Elapsed, double Expected) : Notice;

/// <summary>This share of the machines' speed stands idle, since each job runs on one machine at a time.</summary>
internal sealed record CapacityIdle(double Share) : Notice;

/// <summary>A job is expected to end this many seconds after its deadline.</summary>
internal sealed record DeadlineAtRisk(int Job, double Delay) : Notice;

/// <summary>Every machine keeps failing or cannot connect, so the run ends with these jobs unfinished.</summary>
internal sealed record NoMachineWorks(IReadOnlyList<int> Jobs, double WorkLeft) : Notice;

/// <summary>No machine will be up for long enough to continue these jobs, so the run ends without them.</summary>
internal sealed record NoUpTimeLeft(IReadOnlyList<int> Jobs, double WorkLeft) : Notice;

/// <summary>A choice for a machine, and its reason.</summary>
/// <param name="Machine">The machine's position.</param>
/// <param name="Action">What it is to do.</param>
/// <param name="Reason">Why.</param>
/// <param name="Slice">The call that it concerns, if any.</param>
/// <param name="Seconds">How long that call or a wait should take, if that is known.</param>
internal sealed record Decision(int Machine, string Action, string Reason, Slice? Slice, double? Seconds) : Notice
{
    /// <summary>The decision as one line, given how to write a job, a machine, work and seconds.</summary>
    public string Describe(
        Func<int, string> job,
        Func<int, string> machine,
        Func<double, string> work,
        Func<double, string> seconds
    )
    {
        string range = Slice is null ? "" : $" {work(Slice.Work)} of {job(Slice.Job)}";
        string time = Seconds is { } expected ? $" (about {seconds(expected)})" : "";
        return $"{machine(Machine)} {Action}{range}{time}: {Reason}.";
    }
}
