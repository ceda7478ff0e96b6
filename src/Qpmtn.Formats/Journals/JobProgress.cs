using Qpmtn.Core.Numbers;
using Qpmtn.Core.Running;

namespace Qpmtn.Formats.Journals;

/// <summary>A job, and the ranges of it that have succeeded. Ranges count from its first offset.</summary>
internal sealed class JobProgress(JobIdentity identity)
{
    private readonly List<WorkRange> _completed = [];

    public JobIdentity Identity { get; set; } = identity;

    /// <summary>Sorted, disjoint and merged.</summary>
    public IReadOnlyList<WorkRange> Completed => _completed;

    /// <summary>The highest part number among the successful calls.</summary>
    public int Parts { get; private set; }

    /// <summary>A job without work still needs one call, which completes an empty range.</summary>
    public bool IsFinished => _completed is [{ Start: 0 } all] && all.End == Identity.Work;

    public double WorkDone => _completed.Sum(range => range.End - range.Start);

    /// <summary>Where the first work lies that is not done.</summary>
    public double FirstGap => _completed is [{ Start: 0 } first, ..] ? first.End : 0;

    /// <summary>Adds a range; false if it is outside the job, or any of it was complete already.</summary>
    public bool TryComplete(WorkRange range, int part)
    {
        int next = Search.First(_completed.Count, index => _completed[index].End > range.Start);
        bool isInside = range.Start >= 0 && range.Start <= range.End && range.End <= Identity.Work;
        bool overlaps = next < _completed.Count && _completed[next].Start < range.End;
        if (!isInside || overlaps || IsFinished)
        {
            return false;
        }

        _completed.Insert(next, range);
        MergeWithNext(next);
        MergeWithNext(next - 1);
        Parts = Math.Max(Parts, part);
        return true;
    }

    private void MergeWithNext(int index)
    {
        if (index >= 0 && index + 1 < _completed.Count && _completed[index].End == _completed[index + 1].Start)
        {
            _completed[index] = _completed[index] with { End = _completed[index + 1].End };
            _completed.RemoveAt(index + 1);
        }
    }
}
