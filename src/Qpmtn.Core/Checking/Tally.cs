namespace Qpmtn.Core.Checking;

/// <summary>
/// What the segments of one machine, or of one job, add up to. Partners are its jobs, or its machines.
/// </summary>
internal record struct Tally(int Segments, int DistinctCount, double Start, double End, double Busy, double? Work)
{
    public static Tally[] ByMachine(IReadOnlyList<Entry> entries, int machineCount, CancellationToken stop) =>
        Of(entries, machineCount, entry => (entry.Machine, entry.Job), stop);

    public static Tally[] ByJob(IReadOnlyList<Entry> entries, int jobCount, CancellationToken stop) =>
        Of(entries, jobCount, entry => (entry.Job, entry.Machine), stop);

    public static double Makespan(IReadOnlyList<Entry> entries) =>
        entries.Select(entry => entry.End).DefaultIfEmpty().Max();

    private static Tally[] Of(
        IReadOnlyList<Entry> entries,
        int count,
        Func<Entry, (int Owner, int Partner)> sides,
        CancellationToken stop
    )
    {
        int[] parts = new int[entries.Select(entry => entry.Job).DefaultIfEmpty().Max() + 1];
        foreach (var entry in entries)
        {
            parts[entry.Job]++;
        }

        var tallies = new Tally[count];
        HashSet<(int, int)> met = [];
        foreach (var entry in entries)
        {
            stop.ThrowIfCancellationRequested();
            var pair = sides(entry);
            ref var tally = ref tallies[pair.Owner];
            tally.Add(entry);

            // Only a job in several parts can meet a machine twice, so few pairs need remembering.
            if (parts[entry.Job] == 1 || met.Add(pair))
            {
                tally.DistinctCount++;
            }
        }

        return tallies;
    }

    private void Add(Entry entry)
    {
        if (Segments == 0)
        {
            this = new Tally(0, 0, entry.Start, entry.End, 0, 0);
        }

        Segments++;
        Start = Math.Min(Start, entry.Start);
        End = Math.Max(End, entry.End);
        Busy += entry.End - entry.Start;
        Work += entry.Work;
    }
}
