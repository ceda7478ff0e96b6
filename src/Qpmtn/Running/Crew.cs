using System.Collections.Concurrent;
using Qpmtn.Core.Running;
using Qpmtn.Formats.Messages;
using Qpmtn.Input;

namespace Qpmtn.Running;

/// <summary>One thread for each machine, which takes its steps from the dispatcher and reports outcomes and messages.</summary>
internal sealed class Crew(
    Dispatcher dispatcher,
    IReadOnlyList<object> segments,
    PortableScript script,
    int retries,
    bool haltsOnFailure
) : IDisposable
{
    // A script inside a long .NET call cannot be stopped. Its thread is then left to close its runspace when the call returns.
    private static readonly TimeSpan Patience = TimeSpan.FromMilliseconds(800);

    private readonly BlockingCollection<object> _reports = [];
    private readonly CancellationTokenSource _stop = new();
    private readonly List<Thread> _threads = [];

    public bool HaltsOnFailure => haltsOnFailure;

    /// <summary>Skips a step that the user said no to, and the parts that depend on it.</summary>
    public void Decline(int step) => Skip(dispatcher.Decline(step));

    public void Start(int machines)
    {
        _threads.AddRange(
            Enumerable
                .Range(0, machines)
                .Select(machine => new Thread(() => Work(machine), maxStackSize: 16 << 20) { IsBackground = true })
        );
        _threads.ForEach(thread => thread.Start());
    }

    /// <summary>The next outcome or message; null if none comes soon.</summary>
    public object? Next(CancellationToken stop) => _reports.TryTake(out object? report, 100, stop) ? report : null;

    public void Dispose()
    {
        dispatcher.Halt();
        _stop.Cancel();
        var until = DateTime.UtcNow + Patience;
        if (_threads.All(thread => thread.Join(Math.Max((int)(until - DateTime.UtcNow).TotalMilliseconds, 0))))
        {
            _reports.Dispose();
            _stop.Dispose();
        }
    }

    private void Skip(List<int> steps) => steps.ForEach(step => _reports.Add(new Outcome(step, Outcome.Skipped)));

    private void Work(int machine)
    {
        using var worker = new Worker(script, _reports.Add, _stop.Token);
        while (dispatcher.Take(machine) is { } step)
        {
            var outcome = worker.Run(step, segments[step]);
            for (
                int retry = 1;
                retry <= retries && outcome.Error is not null && !_stop.IsCancellationRequested;
                retry++
            )
            {
                _reports.Add(
                    new WarningRecord(
                        $"Retry {retry} of {retries} for the job {Printable.Quote(new Fields(segments[step])["Job"])}: {Printable.Clean(outcome.Error.ToString())}"
                    )
                );
                outcome = worker.Run(step, segments[step]);
            }

            // Halting comes first and the report before the next part may start, so results keep each job's order.
            var halted = outcome.Error is not null && haltsOnFailure ? dispatcher.Halt() : [];
            _reports.Add(outcome);
            Skip([.. halted, .. dispatcher.Finish(step, succeeded: outcome.Error is null)]);
        }
    }
}
