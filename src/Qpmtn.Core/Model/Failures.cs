using Qpmtn.Core.Numbers;

namespace Qpmtn.Core.Model;

// The core reports by position and value. Names and wording belong to the layers above it.

internal sealed class LimitException(Limit limit, long amount, string? where) : Exception
{
    public Limit Limit => limit;

    public long Amount => amount;

    public string? Where => where;
}

/// <summary>A total or a time is too large or too small for a double.</summary>
internal sealed class OutOfRangeException(Magnitude magnitude) : Exception
{
    public Magnitude Magnitude => magnitude;
}

internal enum Magnitude
{
    TotalWork,
    TotalSpeed,
    Makespan,
}

/// <summary>
/// No schedule exists, or none was found. The verdict took account of the time up to <see cref="Reach"/>.
/// </summary>
internal abstract class NoScheduleException(double reach) : Exception
{
    public double Reach => reach;
}

/// <summary>These jobs cannot all be on time unless every deadline moves by the extension.</summary>
internal sealed class DeadlinesException(int[] jobs, Rational extension, double reach) : NoScheduleException(reach)
{
    public int[] Jobs => jobs;

    public Rational Extension => extension;
}

/// <summary>The machines go down permanently with this much work undone, whatever the schedule.</summary>
internal sealed class CapacityException(double leftOver, double reach) : NoScheduleException(reach)
{
    public double LeftOver => leftOver;
}

/// <summary>A heuristic could not fit this job in. A plan may exist all the same.</summary>
internal sealed class NoPlanFoundException(int job, double reach) : NoScheduleException(reach)
{
    public int Job => job;
}

/// <summary>Doubles cannot keep the promised tolerance here. The planner then solves exactly and rounds.</summary>
internal sealed class PrecisionException : Exception;
