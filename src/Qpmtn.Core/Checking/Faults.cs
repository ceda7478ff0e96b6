namespace Qpmtn.Core.Checking;

/// <summary>The faults of one schedule, as they are found.</summary>
internal sealed class Faults
{
    private readonly List<Fault> _found = [];

    private enum Topic
    {
        Times,
        MachineOverlaps,
        JobOverlaps,
        Columns,
        Totals,
    }

    public int Count => _found.Count;

    public void Add(Fault fault) => _found.Add(fault);

    public void AddIf(bool wrong, FaultKind kind, in Entry entry, double amount, double expected = 0)
    {
        if (wrong)
        {
            Add(new Fault(kind, entry.Job, amount, entry, Expected: expected));
        }
    }

    /// <summary>By topic, and within a topic by time, or by job for those about a job as a whole.</summary>
    public List<Fault> InOrder() => [.. _found.OrderBy(TopicOf).ThenBy(PlaceOf)];

    private static double PlaceOf(Fault fault) => TopicOf(fault) == Topic.Totals ? fault.Job : fault.At!.Value.Start;

    private static Topic TopicOf(Fault fault) =>
        fault.Kind switch
        {
            FaultKind.MachineOverlap => Topic.MachineOverlaps,
            FaultKind.JobOverlap or FaultKind.OutOfOrder => Topic.JobOverlaps,
            FaultKind.WrongWork or FaultKind.WrongOffset => Topic.Columns,
            FaultKind.MissingJob or FaultKind.TooLittleWork or FaultKind.TooMuchWork => Topic.Totals,
            _ => Topic.Times,
        };
}
