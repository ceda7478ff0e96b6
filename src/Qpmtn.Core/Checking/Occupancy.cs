namespace Qpmtn.Core.Checking;

/// <summary>The entries of one machine, or of one job, which come by start and must not overlap.</summary>
internal struct Occupancy
{
    private Entry? _furthest;

    public void Add(in Entry entry, FaultKind kind, Faults faults)
    {
        if (_furthest is not { } other)
        {
            _furthest = entry;
            return;
        }

        double until = Math.Min(other.End, entry.End);
        if (until.IsAfter(entry.Start))
        {
            faults.Add(new Fault(kind, entry.Job, until - entry.Start, entry, other));
        }

        if (entry.End > other.End)
        {
            _furthest = entry;
        }
    }
}
