using System.Globalization;
using Qpmtn.Core.Checking;
using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;
using Qpmtn.Formats.Items;
using Qpmtn.Formats.Messages;
using Qpmtn.Formats.Quantities;
using Qpmtn.Formats.Time;

namespace Qpmtn.Formats.Plans;

/// <summary>Segments from any source, with their names numbered.</summary>
internal sealed class Plan
{
    private readonly ResultRows _results = new();
    private readonly SlotColumn _slots = new();

    // For each job that has one, a time or the cell of a Deadline column.
    private readonly Dictionary<int, double> _deadlines = [];
    private readonly SortedDictionary<int, object> _deadlineCells = [];

    // The earliest start and the latest end whose instants are known.
    private (double Time, DateTime Utc)? _first;
    private (double Time, DateTime Utc)? _last;

    public NameIndex Jobs { get; } = new();

    public MachineIndex Machines { get; private set; } = new();

    public List<Entry> Entries { get; } = [];

    /// <summary>The units of the first segment that knew any. Saved segments know none.</summary>
    public Scale Units { get; private set; } = Scale.None;

    /// <summary>How many jobs a run had to do, if its results were never saved. Not every job need have one.</summary>
    public int? JobCountOfRun { get; private set; }

    /// <summary>The plan's own clock, if its segments have clock times. Their spacing gives the time unit.</summary>
    public Clock? Clock(int? unitSeconds = null)
    {
        if (_first is not { } first || _last is not { } last)
        {
            return null;
        }

        int unit = unitSeconds ?? Units.UnitSeconds ?? TimeUnits.Nearest(last.Time - first.Time, last.Utc - first.Utc);
        return TimeUnits.ClockThrough(first.Time, first.Utc, unit);
    }

    /// <summary>What the segments say of a run; null unless they are results.</summary>
    /// <param name="unitSeconds">The time unit, if the user named it.</param>
    /// <param name="culture">The culture of saved dates, if the user named it.</param>
    /// <param name="start">When the run was to start, for results that do not say.</param>
    public Run? Run(int? unitSeconds = null, CultureInfo? culture = null, Clock? start = null)
    {
        if (!_results.AreResults)
        {
            return null;
        }

        return _results.ToRun(Entries, Clock(unitSeconds) ?? start, unitSeconds ?? Units.UnitSeconds, culture);
    }

    /// <summary>The deadline of each job that has one. A column that cannot be read may mean something else.</summary>
    public Dictionary<int, double> Deadlines(TimeFrame frame, Notation notation, Action<string>? warn = null)
    {
        Dictionary<int, double> deadlines = new(_deadlines);
        var column = new MomentColumn(
            "deadline",
            ErrorId.InvalidTime,
            job => $"Job {Printable.Quote(Jobs.Names[job])}",
            notation
        );
        try
        {
            foreach (var cell in _deadlineCells)
            {
                column.Set(cell.Key, cell.Value);
            }

            var times = column.ToTimes<Real>(Jobs.Names.Count, frame);
            foreach (int job in _deadlineCells.Keys.Where(job => !deadlines.ContainsKey(job)))
            {
                deadlines[job] = times[job]!.Value.ToDouble();
            }
        }
        catch (InputException failure)
        {
            warn?.Invoke($"The Deadline column is left out. {failure.Message}");
        }

        return deadlines;
    }

    /// <summary>A warning for the first segment that reaches offsets which PowerShell rounds in a string.</summary>
    public string? LargeOffsetWarning()
    {
        int large = Entries.FindIndex(entry => LargeOffsets.IsRoundedInText((entry.Offset ?? 0) + (entry.Work ?? 0)));
        return large < 0 ? null : LargeOffsets.Warning($"Job {Printable.Quote(Jobs.Names[Entries[large].Job])}");
    }

    /// <summary>Notes what the last entry says of a run.</summary>
    public void NoteResult(ResultCells cells) => _results.Add(Entries.Count - 1, cells);

    /// <summary>Notes what the last entry knows beyond its columns, if it was never saved.</summary>
    public void NoteLive(Scale units, double? deadline)
    {
        if (Units == Scale.None)
        {
            Units = units;
        }

        if (deadline is { } time)
        {
            _deadlines[Entries[^1].Job] = time;
        }
    }

    public void NoteJobCount(int? count) => JobCountOfRun = count ?? JobCountOfRun;

    /// <summary>Notes the Slot cell of the last entry.</summary>
    public void NoteSlot(object? cell, bool followsMachine) => _slots.Add(Entries.Count - 1, cell, followsMachine);

    /// <summary>Gives each slot a machine position of its own, once every entry is in.</summary>
    public void SeparateSlots()
    {
        if (Machines.HasSlots || !_slots.HoldsSlots(Entries))
        {
            return;
        }

        var hosts = Machines.Names;
        var used = Entries.Select((entry, index) => (Host: entry.Machine, Slot: _slots.SlotOf(index))).ToList();
        Machines = new MachineIndex();
        foreach (var (host, slot) in used.Distinct().OrderBy(machine => machine))
        {
            Machines.Add(hosts[host], slot);
        }

        for (int index = 0; index < Entries.Count; index++)
        {
            var (host, slot) = used[index];
            Entries[index] = Entries[index] with { Machine = Machines.Add(hosts[host], slot) };
        }
    }

    public void NoteDeadlineCell(object? cell)
    {
        if (!QuantityColumn.IsBlank(cell))
        {
            _deadlineCells[Entries[^1].Job] = cell!;
        }
    }

    public void Add(string job, string machine, double start, double end, double? work, double? offset)
    {
        Limits.Segments.Check(Entries.Count + 1L);
        Entries.Add(new Entry(Jobs.Add(job), Machines.Add(machine), start, end, work, offset));
    }

    /// <summary>
    /// The same entries with one position for each host. These names are numbered first, so that any later position is
    /// a name that was not among them.
    /// </summary>
    public Plan Renumbered(string[] jobs, string[] hosts) =>
        Renumbered(jobs, hosts.Select(name => (name, (int?)null)), _ => null);

    /// <summary>The same entries with the jobs and the machine positions in another order.</summary>
    public Plan Reordered(string[] jobs, int[] machines)
    {
        var inOrder = machines.Select(machine => (Machines.Names[machine], Machines.SlotOf(machine)));
        return Renumbered(jobs, inOrder, index => Machines.SlotOf(Entries[index].Machine));
    }

    /// <summary>The same entries in the positions of a problem, which decides whether there are slots.</summary>
    public Plan Renumbered(ProblemInput input)
    {
        var machines = input.MachineNames.Select((name, machine) => (name, input.SlotOf(machine)));
        var slotsByHost = input.MachineNames.ToLookup(name => name, StringComparer.Ordinal);
        int SlotCountOf(Entry entry) => Math.Max(slotsByHost[Machines.Names[entry.Machine]].Count(), 1);

        int[]? slots = input.HasSlots ? _slots.Assign(Entries, SlotCountOf) : null;
        return Renumbered(input.Jobs.Names(), machines, index => slots?[index]);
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

    private Plan Renumbered(string[] jobs, IEnumerable<(string Name, int? Slot)> machines, Func<int, int?> slotOfEntry)
    {
        var plan = new Plan();
        Array.ForEach(jobs, name => plan.Jobs.Add(name));
        foreach (var (name, slot) in machines)
        {
            plan.Machines.Add(name, slot);
        }

        List<int> newJobs = Jobs.Names.ConvertAll(plan.Jobs.Add);
        Entry Renumber(Entry entry, int index)
        {
            int machine = plan.Machines.Add(Machines.Names[entry.Machine], slotOfEntry(index));
            return entry with { Job = newJobs[entry.Job], Machine = machine };
        }

        plan.Entries.Capacity = Entries.Count;
        plan.Entries.AddRange(Entries.Select(Renumber));
        return plan;
    }
}
