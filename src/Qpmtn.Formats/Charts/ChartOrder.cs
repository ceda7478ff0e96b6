using System.Text.RegularExpressions;
using Qpmtn.Formats.Plans;

namespace Qpmtn.Formats.Charts;

/// <summary>
/// Numbers machines and jobs, and so fixes rows and colours, by nothing but what the segments say. A plan and the
/// results of its run then look alike, in whatever order they come and however they were saved.
/// </summary>
internal static class ChartOrder
{
    private const int MaxNumberLength = 20;

    /// <summary>The same entries, with machines by name and jobs by when and where they first start.</summary>
    public static Plan Of(Plan plan)
    {
        var machines = plan.Machines.Names;
        int[] byName =
        [
            .. Enumerable
                .Range(0, machines.Count)
                .OrderBy(machine => WithNumbersInOrder(machines[machine]), StringComparer.OrdinalIgnoreCase)
                .ThenBy(machine => machines[machine], StringComparer.Ordinal)
                .ThenBy(plan.Machines.SlotOf),
        ];
        int[] rows = new int[machines.Count];
        for (int row = 0; row < rows.Length; row++)
        {
            rows[byName[row]] = row;
        }

        return plan.Reordered(JobsByStart(plan, rows), byName);
    }

    /// <summary>A key under which M2 comes before M10.</summary>
    private static string WithNumbersInOrder(string name) =>
        Regex.Replace(name, "[0-9]+", digits => digits.Value.PadLeft(MaxNumberLength, '0'));

    private static string[] JobsByStart(Plan plan, int[] rows)
    {
        var names = plan.Jobs.Names;
        (double Start, int Row)[] firsts = [.. names.Select(_ => (double.PositiveInfinity, 0))];
        foreach (var entry in plan.Entries)
        {
            var place = (entry.Start, rows[entry.Machine]);
            if (place.CompareTo(firsts[entry.Job]) < 0)
            {
                firsts[entry.Job] = place;
            }
        }

        var jobs = Enumerable.Range(0, names.Count).OrderBy(job => firsts[job]);
        return [.. jobs.ThenBy(job => names[job], StringComparer.Ordinal).Select(job => names[job])];
    }
}
