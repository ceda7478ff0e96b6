using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;

namespace Qpmtn.Core.Checking;

/// <summary>
/// Checks a schedule from its jobs, machines and times alone. It shares no logic with the solvers, so
/// "valid, and ends at the bound" is an independent proof that a schedule is optimal.
///
/// Times may be off by what saving them with 15 digits loses. <see cref="WorkRules"/> says how far work may be off.
///
/// Cost: O(s) for s segments that come in order, else O(s log s), and O(log windows) for each. Jobs come in no order,
/// so state kept for each would miss the cache. Most have one part, and those are judged on the spot.
/// </summary>
internal sealed class Checker
{
    private const byte Several = 2;

    /// <summary>Work is looked up for this many entries at once, so that the waits for memory overlap.</summary>
    private const int BlockLength = 256;

    private readonly Problem<Real> _problem;
    private readonly IReadOnlyList<Entry> _entries;
    private readonly Faults _faults = new();
    private readonly TimeRules _times;
    private readonly WorkRules _work;
    private readonly List<Entry> _parts = [];
    private readonly List<int> _ofSplitJobs = [];
    private Occupancy[] _machines = [];

    private Checker(Problem<Real> problem, IReadOnlyList<Entry> entries, CheckOptions options, DownTimes downtime)
    {
        _problem = problem;
        _entries = entries;
        _times = new TimeRules(problem, options, downtime, _faults);
        _work = new WorkRules(problem, options, _faults);
    }

    public static List<Fault> Check(Problem<Real> problem, IReadOnlyList<Entry> schedule, CancellationToken stop) =>
        Check(problem, schedule, CheckOptions.None, stop);

    public static List<Fault> Check(
        Problem<Real> problem,
        IReadOnlyList<Entry> schedule,
        CheckOptions options,
        CancellationToken stop
    )
    {
        stop.ThrowIfCancellationRequested();
        var checker = new Checker(problem, Entry.ByStart(schedule), options, DownTimes.Of(problem.Downtime));
        byte[] partCounts = checker.CountParts();
        checker.CheckEntries(partCounts, stop);
        checker.CheckSplitJobs(stop);
        checker.ReportMissingJobs(partCounts);
        return checker._faults.InOrder();
    }

    /// <summary>For each known job, whether it has no part, one or several.</summary>
    private byte[] CountParts()
    {
        byte[] counts = new byte[_problem.Work.Length];
        for (int index = 0; index < _entries.Count; index++)
        {
            int job = _entries[index].Job;
            if (job < counts.Length && counts[job] < Several)
            {
                counts[job]++;
            }
        }

        return counts;
    }

    private void CheckEntries(byte[] partCounts, CancellationToken stop)
    {
        var block = new Entry[BlockLength];
        var soleWork = new double?[BlockLength];
        for (int first = 0; first < _entries.Count; first += BlockLength)
        {
            stop.ThrowIfCancellationRequested();
            int count = Math.Min(BlockLength, _entries.Count - first);
            for (int index = 0; index < count; index++)
            {
                block[index] = _entries[first + index];
            }

            for (int index = 0; index < count; index++)
            {
                int job = block[index].Job;
                bool isSolePart = job < partCounts.Length && partCounts[job] == 1;
                soleWork[index] = isSolePart ? _problem.Work[job].ToDouble() : null;
            }

            for (int index = 0; index < count; index++)
            {
                CheckTimes(block[index]);
                if (soleWork[index] is { } work)
                {
                    CheckSolePart(block[index], work);
                }
                else
                {
                    _ofSplitJobs.Add(first + index);
                }
            }
        }
    }

    private void CheckTimes(in Entry entry)
    {
        _times.CheckNames(entry);
        _times.CheckInterval(entry);
        _times.CheckSetup(entry);
        _times.CheckRelease(entry);
        _times.CheckDeadline(entry);
        _times.CheckDowntime(entry);
        if (entry.Machine >= _machines.Length)
        {
            Array.Resize(ref _machines, 2 * (entry.Machine + 1));
        }

        _machines[entry.Machine].Add(entry, FaultKind.MachineOverlap, _faults);
    }

    private void CheckSolePart(in Entry entry, double work)
    {
        _parts.Clear();
        _parts.Add(entry);
        _work.CheckJob(_parts, work);
    }

    /// <summary>Unknown jobs are among these, since they too may overlap themselves.</summary>
    private void CheckSplitJobs(CancellationToken stop)
    {
        foreach (var job in _ofSplitJobs.GroupBy(index => _entries[index].Job))
        {
            stop.ThrowIfCancellationRequested();
            Occupancy occupancy = default;
            _parts.Clear();
            foreach (int index in job)
            {
                _parts.Add(_entries[index]);
                occupancy.Add(_entries[index], FaultKind.JobOverlap, _faults);
            }

            if (job.Key < _problem.Work.Length)
            {
                _work.CheckJob(_parts, _problem.Work[job.Key].ToDouble());
            }
        }
    }

    private void ReportMissingJobs(byte[] partCounts)
    {
        for (int job = 0; job < partCounts.Length; job++)
        {
            if (partCounts[job] == 0)
            {
                _work.ReportMissing(job);
            }
        }
    }
}
