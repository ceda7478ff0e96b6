using Qpmtn.Core.Numbers;

namespace Qpmtn.Core.Model;

internal enum Bottleneck
{
    TotalCapacity,
    LargestJobs,
    TimeWindows,
    AllowedMachines,
}

/// <summary>The least makespan, and why nothing ends sooner.</summary>
/// <param name="Makespan">The least makespan. With both windows and allowed machines, it may be less.</param>
/// <param name="Bottleneck">The kind of reason.</param>
/// <param name="CriticalJobs">The jobs that set it; null for all of them.</param>
/// <param name="CriticalMachines">The machines that those jobs keep busy.</param>
/// <param name="Largest">The largest jobs, one for each term.</param>
/// <param name="Terms">The terms of the maximum, which take no account of windows or allowed machines.</param>
internal sealed record Bound<T>(
    T Makespan,
    Bottleneck Bottleneck,
    int[]? CriticalJobs,
    int[] CriticalMachines,
    int[] Largest,
    Term<T>[] Terms
)
    where T : struct, IScalar<T>;

/// <summary>
/// The work of the Count largest jobs (of all jobs, in the last term) and the speed of the Count fastest machines.
/// </summary>
internal readonly record struct Term<T>(int Count, T Work, T Speed)
    where T : struct, IScalar<T>
{
    public T Time => Work / Speed;
}
