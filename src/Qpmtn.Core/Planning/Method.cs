using Qpmtn.Core.Numbers;

namespace Qpmtn.Core.Planning;

/// <summary>How a schedule is to be made. At most one of the first three is set.</summary>
/// <param name="Level">By the Level algorithm, which takes no setup times.</param>
/// <param name="WholeJobs">No job is cut.</param>
/// <param name="Granularity">Jobs are cut only after multiples of this.</param>
/// <param name="Setup">For each machine, the time that it spends at the start of every segment.</param>
/// <param name="WholeRanges">Jobs of whole work get whole offsets and amounts, at the same times.</param>
internal readonly record struct Method<T>(
    bool Level = false,
    bool WholeJobs = false,
    T? Granularity = null,
    T[]? Setup = null,
    bool WholeRanges = false
)
    where T : struct, IScalar<T>;
