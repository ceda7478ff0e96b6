namespace Qpmtn.Core.Running;

/// <summary>A segment as far as running it goes. A job's steps go by Part, a machine's by Start.</summary>
/// <param name="Job">The job's position.</param>
/// <param name="Machine">The machine's position.</param>
/// <param name="Start">The planned start, which gives only the order.</param>
/// <param name="Part">Its number among the job's steps.</param>
/// <param name="NotBefore">The earliest real start, in seconds from the start of the run.</param>
internal readonly record struct Step(int Job, int Machine, double Start, int Part, double NotBefore = 0);

/// <summary>One attempt at a step.</summary>
internal sealed record StepCall(int Job, int Machine, int Step) : Call(Job, Machine);

/// <summary>The latest attempt at a step is final, whether it succeeded or failed.</summary>
internal sealed record StepEnded(int Step, bool Succeeded) : Notice;

/// <summary>A step has failed, and is tried again after a delay in seconds. Retries count from 1.</summary>
internal sealed record StepRetried(int Step, int Retry, double Delay) : Notice;

internal sealed record StepSkipped(int Step) : Notice;

/// <summary>A machine is out for the rest of the run, so these steps have failed without an attempt.</summary>
internal sealed record StepsStranded(int Machine, IReadOnlyList<int> Steps, bool ByDowntime) : Notice;

/// <summary>These steps wait for one another in a circle.</summary>
internal sealed class DeadlockException(int[] steps) : Exception
{
    public int[] Steps => steps;
}
