using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;

namespace Qpmtn.Tests.Support;

/// <summary>
/// The independent answer for time windows: the textbook network, and shortest augmenting paths in exact numbers.
/// </summary>
internal static class PlainFlow
{
    public static bool Feasible(Problem<Rational> problem, Rational horizon, Rational extension = default) =>
        Enumerable
            .Range(0, problem.Work.Length)
            .All(job => problem.ReleaseOf(job) <= Due(problem, job, horizon, extension))
        && LeftOver(problem, horizon, extension).IsZero;

    public static Rational LeftOver(Problem<Rational> problem, Rational horizon, Rational extension)
    {
        Dictionary<string, Dictionary<string, Rational>> room = new() { ["source"] = [] };
        void Add(string from, string to, Rational amount)
        {
            room.TryAdd(from, []);
            room[from][to] = room[from].GetValueOrDefault(to) + amount;
        }

        int[] jobs = [.. Enumerable.Range(0, problem.Work.Length)];
        var times = jobs.SelectMany(job => new[] { problem.ReleaseOf(job), Due(problem, job, horizon, extension) })
            .Concat(problem.Downtime.SelectMany(window => new[] { window.Start, window.End ?? horizon }))
            .Where(time => time <= horizon)
            .Distinct()
            .Order()
            .ToArray();
        Array.ForEach(jobs, job => Add("source", $"job {job}", problem.Work[job]));
        foreach (var (start, end) in times.Zip(times.Skip(1)))
        {
            var speeds = problem
                .Speed.Where(
                    (_, machine) =>
                        !problem.Downtime.Any(down =>
                            (down.Machine ?? machine) == machine && down.Start <= start && start < (down.End ?? end)
                        )
                )
                .OrderDescending()
                .Append(default)
                .ToArray();
            for (int k = 1; k < speeds.Length; k++)
            {
                var each = (speeds[k - 1] - speeds[k]) * (end - start);
                Add($"{start} tier {k}", "sink", each * k);
                foreach (
                    int job in jobs.Where(job =>
                        problem.ReleaseOf(job) <= start && end <= Due(problem, job, horizon, extension)
                    )
                )
                {
                    Add($"job {job}", $"{start} tier {k}", each);
                }
            }
        }

        while (Path(room) is { } path)
        {
            var amount = path.Min(arc => room[arc.From][arc.To]);
            foreach (var (from, to) in path)
            {
                Add(from, to, -amount);
                Add(to, from, amount);
            }
        }

        return Sum<Rational>.Of(room["source"].Values);
    }

    private static Rational Due(Problem<Rational> problem, int job, Rational horizon, Rational extension) =>
        problem.DeadlineOf(job) is { } deadline ? Scalar.Min(deadline + extension, horizon) : horizon;

    private static List<(string From, string To)>? Path(Dictionary<string, Dictionary<string, Rational>> room)
    {
        Dictionary<string, List<(string, string)>> paths = new() { ["source"] = [] };
        for (Queue<string> queue = new(["source"]); queue.TryDequeue(out string? node); )
        {
            foreach (var (next, amount) in room.GetValueOrDefault(node) ?? [])
            {
                if (amount.IsPositive && paths.TryAdd(next, [.. paths[node], (node, next)]))
                {
                    queue.Enqueue(next);
                }
            }
        }

        return paths.GetValueOrDefault("sink");
    }
}
