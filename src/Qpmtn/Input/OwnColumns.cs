using Qpmtn.Formats.Items;
using Qpmtn.Formats.Messages;
using static Qpmtn.Input.Fields;

namespace Qpmtn.Input;

/// <summary>
/// The columns of -Property: each is the job's property, or else the machine's.
///
/// A segment that is given as a job has both kinds, and does not say which is which. Its job keeps a value only if
/// that did not come from its old machine, or work would go to the new machine with the old one's address.
/// </summary>
internal sealed class OwnColumns
{
    private readonly ProblemInput _input;
    private readonly PropertyStore _jobs;
    private readonly PropertyStore _machines;
    private readonly Dictionary<(int Job, string Column), object?> _ofLeftovers = [];

    private OwnColumns(string[] names, ProblemInput input, PropertyStore jobs, PropertyStore machines)
    {
        Names = names;
        _input = input;
        _jobs = jobs;
        _machines = machines;
    }

    public string[] Names { get; }

    public List<string> Warnings { get; } = [];

    private ILookup<string, int> MachinePositions =>
        field ??= Enumerable.Range(0, _input.Machines.Count).ToLookup(_input.Machines.NameOf, StringComparer.Ordinal);

    public static OwnColumns Find(PropertyChoice choice, ProblemInput input, PropertyStore jobs, PropertyStore machines)
    {
        // Without jobs there are no segments, and nothing to say what jobs would have had.
        string[] names = input.Jobs.Count == 0 ? [] : choice.Among([.. jobs.Seen, .. machines.Seen]);
        var columns = new OwnColumns(names, input, jobs, machines);
        Array.ForEach(names, columns.SortOutLeftovers);
        return columns;
    }

    /// <summary>Adds the columns for a job on one of the core's machines.</summary>
    public void AddTo(PSObject record, int job, int machine)
    {
        int host = _input.HostOf(machine);
        foreach (string name in Names)
        {
            record.With(name, OfJob(_input.Jobs.AddedAt(job), name) ?? OfMachine(host, name));
        }
    }

    private object? OfJob(int job, string column) =>
        _ofLeftovers.TryGetValue((job, column), out object? kept) ? kept : _jobs.ValueOf(job, column);

    private object? OfMachine(int host, string column) => _machines.ValueOf(_input.Machines.AddedAt(host), column);

    private void SortOutLeftovers(string column)
    {
        var varying = MachinesWithSeveralValues(column);
        bool warned = false;
        foreach (var entry in _jobs.Segments)
        {
            var (job, oldMachine, values) = entry.Value[0];
            object? value = values[column];
            var others = entry.Value.Where(part => Text(part.Values[column]) != Text(value)).ToList();
            if (!_machines.Has(column))
            {
                CheckPartsAgree(job, column, value, others.ConvertAll(part => part.Values[column]));
                _ofLeftovers[(entry.Key, column)] = value;
                continue;
            }

            string? machinesValue = ValueOfMachine(oldMachine, column);
            if (value is null || others.Count > 0 || machinesValue == Text(value))
            {
                continue;
            }

            bool belongsToJob = varying.Contains(oldMachine) || IsName(column);
            if (belongsToJob || machinesValue is not null)
            {
                _ofLeftovers[(entry.Key, column)] = value;
            }

            if (!belongsToJob && machinesValue is { Length: > 0 } && !warned)
            {
                Warnings.Add(AmbiguityWarning(job, column, value, oldMachine));
                warned = true;
            }
        }
    }

    private static void CheckPartsAgree(string job, string column, object? value, List<object?> others)
    {
        if (others.Count > 0)
        {
            throw OffsetErrors.PartsDisagree(job, column, Text(value), Text(others[0]));
        }
    }

    /// <summary>The old machines whose segments differ in a column, which so cannot all have it from there.</summary>
    private HashSet<string> MachinesWithSeveralValues(string column) =>
        [
            .. _jobs
                .Segments.Values.SelectMany(parts => parts)
                .GroupBy(part => part.Machine, part => Text(part.Values[column]))
                .Where(values => values.Distinct().Skip(1).Any())
                .Select(values => values.Key),
        ];

    /// <summary>What an old machine would put into a column, as text; null if that cannot be inferred.</summary>
    private string? ValueOfMachine(string name, string column)
    {
        if (MachinePositions.Contains(name))
        {
            return Text(OfMachine(MachinePositions[name].First(), column));
        }

        return IsName(column) ? name : null;
    }

    private bool IsName(string column) => Text(OfMachine(0, column)) == _input.MachineNames[0];

    private static string AmbiguityWarning(string job, string column, object value, string machine) =>
        $"The job {Printable.Quote(job)} keeps the {Printable.Quote(column)} of its segments, "
        + $"{Printable.Quote(Text(value))}, since their machine {Printable.Quote(machine)} has another. "
        + "If the machine's has changed, drop that column from the segments with Select-Object -ExcludeProperty.";
}
