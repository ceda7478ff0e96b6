using Qpmtn.Core.Numbers;

namespace Qpmtn.Core.Planning;

/// <summary>How a schedule is to be made. At most one of these is set.</summary>
internal readonly record struct Method<T>(bool Level = false, bool WholeJobs = false, T? Granularity = null)
    where T : struct, IScalar<T>
{
    public Method<Rational> ToExact() => new(Level, WholeJobs, Granularity?.ToRational());
}
