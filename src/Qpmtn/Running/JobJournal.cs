using System.Collections.Concurrent;
using Qpmtn.Core.Adapting;
using Qpmtn.Formats.Journals;
using Qpmtn.Formats.Messages;

namespace Qpmtn.Running;

/// <summary>
/// What Invoke-QpmtnJob writes to its journal. Without one the calls are remembered, so that a run which ends for
/// want of a machine can still leave a journal to go on from.
/// </summary>
internal sealed class JobJournal(JournalFile? file, JobProblem problem, SliceColumns columns, DateTime originUtc)
{
    /// <summary>A pace is written again once it has changed by this share.</summary>
    private const double NotableChange = 0.02;

    private readonly ConcurrentQueue<(Slice Slice, Outcome Outcome)> _unwritten = [];
    private readonly Pace?[] _paces = new Pace?[problem.Input.Machines.Count];

    public static JournalHeader Header { get; } = new("Invoke-QpmtnJob");

    public void Begin() => file?.Begin(Header, FirstLines(file.History));

    public void Record(Slice slice, Outcome outcome)
    {
        if (file is null)
        {
            _unwritten.Enqueue((slice, outcome with { Output = null }));
            return;
        }

        file.Add(LineOf(slice, outcome));
        file.Sync();
    }

    /// <summary>A pace is only a head start for the next run, so nothing waits for it to reach the disk.</summary>
    public void Learn(int machine, Pace pace)
    {
        if (_paces[machine] is { } known && IsNear(known.Speed, pace.Speed) && IsNear(known.CallCost, pace.CallCost))
        {
            return;
        }

        _paces[machine] = pace;
        file?.Add(LineOf(machine, pace));
    }

    /// <summary>The path of a journal that holds this run; null if there is none and none can be written.</summary>
    public string? Keep(CancellationToken stop)
    {
        if (file is not null)
        {
            return file.Path;
        }

        string path = Path.Combine(Path.GetTempPath(), $"Qpmtn-{Guid.NewGuid():N}.jsonl");
        try
        {
            using var kept = JournalFile.Open(path, stop);
            var calls = _unwritten.Select(call => LineOf(call.Slice, call.Outcome));
            var paces = _paces.Select((pace, machine) => pace is { } learnt ? LineOf(machine, learnt) : null);
            kept.Begin(Header, FirstLines(kept.History).Concat(calls).Concat(paces.OfType<string>()));
            return path;
        }
        catch (InputException)
        {
            return null;
        }
    }

    private static bool IsNear(double known, double now) => Math.Abs(now - known) <= NotableChange * known;

    private IEnumerable<string> FirstLines(History history)
    {
        yield return JournalLine.Run(originUtc);
        for (int job = 0; job < problem.JobCount; job++)
        {
            if (!history.Jobs.ContainsKey(columns.JobOf(job)))
            {
                yield return JournalLine.Job(columns.JobOf(job), problem.WorkOf(job), problem.Input.FirstOffset(job));
            }
        }
    }

    private string LineOf(Slice slice, Outcome outcome) =>
        JournalLine.Slice(
            slice.Offset,
            slice.Offset + slice.Work,
            outcome.ToJournal(columns.ForResult(slice, outcome))
        );

    private string LineOf(int machine, Pace pace) =>
        JournalLine.Pace(problem.Input.MachineNames[machine], pace.Speed, pace.CallCost);
}
