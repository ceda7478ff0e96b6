using Qpmtn.Core.Model;
using Qpmtn.Formats.Plans;

namespace Qpmtn.Formats.Charts;

/// <summary>A row of a Level trace, by name.</summary>
internal sealed record LevelRow(
    double Start,
    double End,
    IReadOnlyList<string> Jobs,
    IReadOnlyList<string> Machines,
    double StartLevel,
    double EndLevel
);

/// <summary>What a picture of a Level trace shows: how long each job waits, and the spans of each group.</summary>
internal sealed class Levels(double highest, double makespan, int phases)
{
    /// <summary>The last span of each group. A group is known by its largest job.</summary>
    private readonly Dictionary<string, int> _latest = new(StringComparer.Ordinal);

    public double Highest => highest;

    public double Makespan => makespan;

    public int Phases => phases;

    public NameIndex Jobs { get; } = new();

    public NameIndex Machines { get; } = new();

    public List<LevelRow> Spans { get; } = [];

    public List<(int Job, double Level, double Until)> Waits { get; } = [];

    public static Levels Of(IReadOnlyList<LevelRow> rows, CancellationToken stop)
    {
        var levels = new Levels(
            highest: Math.Max(rows.Max(row => row.StartLevel), Gantt.MinAxisLength),
            makespan: Math.Max(rows.Max(row => row.End), Gantt.MinAxisLength),
            phases: rows.Select(row => row.Start).Distinct().Count()
        );
        foreach (var row in rows.OrderBy(row => row.Start))
        {
            stop.ThrowIfCancellationRequested();
            levels.AddNewNames(row);
            levels.Extend(row);
        }

        Limits.ChartRows.Check(levels.Machines.Names.Count);
        return levels;
    }

    /// <summary>Newcomers join a group at its end, so a long list is read only as far back as they go.</summary>
    private static IEnumerable<string> NewNames(IReadOnlyList<string> names, NameIndex known)
    {
        int first = names.Count;
        while (first > 0 && !known.Contains(names[first - 1]))
        {
            first--;
        }

        return Enumerable.Range(first, names.Count - first).Select(index => names[index]);
    }

    private void AddNewNames(LevelRow row)
    {
        foreach (string job in NewNames(row.Jobs, Jobs))
        {
            Waits.Add((Jobs.Add(job), row.StartLevel, row.Start));
        }

        Machines.Add(row.Machines[0]);
        foreach (string machine in NewNames(row.Machines, Machines))
        {
            Machines.Add(machine);
        }
    }

    private void Extend(LevelRow row)
    {
        if (_latest.TryGetValue(row.Jobs[0], out int index) && Continues(Spans[index], row))
        {
            Spans[index] = row with { Start = Spans[index].Start, StartLevel = Spans[index].StartLevel };
            return;
        }

        _latest[row.Jobs[0]] = Spans.Count;
        Spans.Add(row);
    }

    /// <summary>A group is drawn in one piece until it grows, or while it is under a pixel wide.</summary>
    private bool Continues(LevelRow span, LevelRow next) =>
        span.Jobs.Count == next.Jobs.Count || span.End - span.Start < makespan / Svg.Width;
}
