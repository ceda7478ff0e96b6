using Qpmtn.Core.Numbers;

namespace Qpmtn.Core.Model;

/// <summary>A release time with a deadline, as a key by which to group jobs.</summary>
internal readonly record struct JobWindow<T>(T Release, T? Deadline)
    where T : struct, IScalar<T>
{
    public bool Equals(JobWindow<T> other) =>
        Release.Is(other.Release)
        && Deadline.HasValue == other.Deadline.HasValue
        && Deadline.GetValueOrDefault().Is(other.Deadline.GetValueOrDefault());

    public override int GetHashCode() => (Release.ToDouble(), Deadline.GetValueOrDefault().ToDouble()).GetHashCode();
}
