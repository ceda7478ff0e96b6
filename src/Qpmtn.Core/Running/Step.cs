namespace Qpmtn.Core.Running;

/// <summary>A segment as far as running it goes. A job's steps go by Part, a machine's by Start.</summary>
internal readonly record struct Step(int Job, int Machine, double Start, int Part, DateTime? NotBeforeUtc = null);

/// <summary>These steps wait for one another in a circle.</summary>
internal sealed class DeadlockException(int[] steps) : Exception
{
    public int[] Steps => steps;
}
