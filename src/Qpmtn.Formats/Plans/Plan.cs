using Qpmtn.Core.Checking;
using Qpmtn.Core.Model;
using Qpmtn.Formats.Time;

namespace Qpmtn.Formats.Plans;

/// <summary>Segments from any source, with their names numbered.</summary>
internal sealed class Plan
{
    private static readonly int[] UnitLengths = [1, 60, 3600, 86_400];

    // The earliest start and the latest end whose instants are known.
    private (double Time, DateTime Utc)? _first;
    private (double Time, DateTime Utc)? _last;

    public NameIndex Jobs { get; } = new();

    public NameIndex Machines { get; } = new();

    public List<Entry> Entries { get; } = [];

    /// <summary>The plan's own clock, if its segments have clock times. Their spacing tells the time unit.</summary>
    public Clock? Clock(int? unitSeconds = null)
    {
        if (_first is not { } first || _last is not { } last)
        {
            return null;
        }

        double seconds = (last.Utc - first.Utc).TotalSeconds;
        double span = last.Time - first.Time;
        int unit = unitSeconds ?? UnitLengths.OrderBy(length => Math.Abs((span * length) - seconds)).First();
        var origin = new Clock(first.Utc, unit, TimeZoneInfo.Utc).At(-first.Time);
        return new Clock(origin.UtcDateTime, unit, TimeZoneInfo.Local);
    }

    public void Add(string job, string machine, double start, double end, double? work, double? offset)
    {
        Limits.Segments.Check(Entries.Count + 1L);
        Entries.Add(new Entry(Jobs.Add(job), Machines.Add(machine), start, end, work, offset));
    }

    /// <summary>
    /// The same segments with these names numbered first, so that any later number is a name that was not among them.
    /// </summary>
    public Plan Renumbered(string[] jobs, string[] machines)
    {
        var plan = new Plan();
        Array.ForEach(jobs, name => plan.Jobs.Add(name));
        Array.ForEach(machines, name => plan.Machines.Add(name));
        List<int> job = Jobs.Names.ConvertAll(plan.Jobs.Add);
        List<int> machine = Machines.Names.ConvertAll(plan.Machines.Add);
        plan.Entries.Capacity = Entries.Count;
        plan.Entries.AddRange(
            Entries.Select(entry => entry with { Job = job[entry.Job], Machine = machine[entry.Machine] })
        );
        return plan;
    }

    /// <summary>Notes the instants at which an entry starts and ends.</summary>
    public void Date(int index, DateTime startUtc, DateTime endUtc)
    {
        var entry = Entries[index];
        if (_first is null || entry.Start < _first.Value.Time)
        {
            _first = (entry.Start, startUtc);
        }

        if (_last is null || entry.End > _last.Value.Time)
        {
            _last = (entry.End, endUtc);
        }
    }
}
