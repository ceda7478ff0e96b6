using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;

namespace Qpmtn.Core.Checking;

/// <summary>When each machine is down, worked out for the checker alone.</summary>
internal sealed class DownTimes
{
    private const int EveryMachine = -1;

    private readonly Dictionary<int, List<(double Start, double End)>> _windows;

    private DownTimes(Dictionary<int, List<(double Start, double End)>> windows) => _windows = windows;

    public static DownTimes Of(IEnumerable<Window<Real>> windows) =>
        new(windows.GroupBy(window => window.Machine ?? EveryMachine).ToDictionary(own => own.Key, Union));

    /// <summary>How long a machine is down between two times, by its own windows or by those of all.</summary>
    public double Between(int machine, double start, double end)
    {
        if (_windows.Count == 0)
        {
            return 0;
        }

        return Math.Max(TimeDown(machine, start, end), TimeDown(EveryMachine, start, end));
    }

    /// <summary>Whether a machine is down all the way from one time to a later one.</summary>
    public bool Covers(int machine, double start, double end) => Between(machine, start, end) >= end - start;

    private static List<(double Start, double End)> Union(IEnumerable<Window<Real>> windows)
    {
        var sorted = windows
            .Select(window => (window.Start.ToDouble(), window.End?.ToDouble() ?? double.MaxValue))
            .OrderBy(window => window);
        List<(double Start, double End)> union = [];
        foreach (var (start, end) in sorted)
        {
            if (union.Count > 0 && start <= union[^1].End)
            {
                union[^1] = (union[^1].Start, Math.Max(union[^1].End, end));
            }
            else
            {
                union.Add((start, end));
            }
        }

        return union;
    }

    private double TimeDown(int owner, double start, double end)
    {
        if (!_windows.TryGetValue(owner, out var windows))
        {
            return 0;
        }

        double total = 0;
        int first = Search.First(windows.Count, index => windows[index].End > start);
        for (int index = first; index < windows.Count && windows[index].Start < end; index++)
        {
            double from = Math.Max(start, windows[index].Start);
            double to = Math.Min(end, windows[index].End);
            if (to.IsAfter(from))
            {
                total += to - from;
            }
        }

        return total;
    }
}
