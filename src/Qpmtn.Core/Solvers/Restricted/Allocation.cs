using Qpmtn.Core.Numbers;

namespace Qpmtn.Core.Solvers.Restricted;

/// <summary>An optimal division of the machines' time among the classes, with its proof.</summary>
/// <param name="Problem">The classes and groups.</param>
/// <param name="LastLength">The length of the last period.</param>
/// <param name="Time">For each class, its time on each of its groups, summed over the group's machines.</param>
/// <param name="Prices">For each group, the dual price of a unit of time on one of its machines.</param>
/// <param name="CriticalJobs">The jobs of the constraints that have a price.</param>
/// <param name="CriticalMachines">The machines that those constraints count on.</param>
internal sealed record Allocation<T>(
    ReducedProblem<T> Problem,
    T LastLength,
    T[][] Time,
    T[] Prices,
    IEnumerable<int> CriticalJobs,
    IEnumerable<int> CriticalMachines
)
    where T : struct, IScalar<T>
{
    public T Makespan { get; init; } = Problem.Starts[^1] + LastLength;
}
