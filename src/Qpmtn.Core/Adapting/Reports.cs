using Qpmtn.Core.Running;

namespace Qpmtn.Core.Adapting;

/// <summary>A range of a job. The job's next range starts at exactly Offset + Work.</summary>
/// <param name="Job">The job's position.</param>
/// <param name="Machine">The machine's position.</param>
/// <param name="Offset">The job's work before this call.</param>
/// <param name="Work">The work of this call.</param>
/// <param name="Part">One more than the job's successful calls so far.</param>
/// <param name="Remaining">The job's work after this call, which is 0 on its last.</param>
internal sealed record Slice(int Job, int Machine, double Offset, double Work, int Part, double Remaining)
    : Call(Job, Machine);

/// <summary>How a run stands.</summary>
/// <param name="WorkDone">The work of the successful calls, those of earlier runs included.</param>
/// <param name="TotalWork">The work of all jobs.</param>
/// <param name="Speeds">Each machine's speed: null until it is measured, and 0 while it is rested or out.</param>
/// <param name="ExpectedEnd">In seconds from the start of the run; null while there is no telling.</param>
internal sealed record Forecast(double WorkDone, double TotalWork, IReadOnlyList<double?> Speeds, double? ExpectedEnd);

/// <summary>A job gets no more calls. Its work from the offset on is not done.</summary>
/// <param name="Job">The job's position.</param>
/// <param name="Offset">Where the range that failed starts.</param>
/// <param name="Tries">How often that range was tried.</param>
/// <param name="IsStuck">Whether its last call could not be stopped, and still holds it.</param>
internal sealed record JobGivenUp(int Job, double Offset, int Tries, bool IsStuck) : Notice;

/// <summary>A machine fails at work that others can do. From now on it only gets a trial now and then.</summary>
internal sealed record MachineRested(int Machine, int Failures) : Notice;

internal sealed record MachineRecovered(int Machine) : Notice;

/// <summary>A job is expected to end this many seconds after its deadline.</summary>
internal sealed record DeadlineAtRisk(int Job, double Delay) : Notice;

/// <summary>Every machine keeps failing or is lost, so the run ends with these jobs unfinished.</summary>
internal sealed record NoMachineWorks(IReadOnlyList<int> Jobs, double WorkLeft) : Notice;

/// <summary>No machine will be up for long enough to go on with these jobs, so the run ends without them.</summary>
internal sealed record NoUpTimeLeft(IReadOnlyList<int> Jobs, double WorkLeft) : Notice;
