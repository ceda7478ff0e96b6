using Qpmtn.Core.Model;
using Qpmtn.Core.Running;
using Qpmtn.Formats.Journals;
using Qpmtn.Formats.Messages;
using Qpmtn.Formats.Plans;
using Qpmtn.Input;
using static Qpmtn.Formats.Messages.Printable;

namespace Qpmtn.Running;

/// <summary>A segment as the script gets it, and what its result is to know of units and deadlines.</summary>
internal readonly record struct GivenSegment(object Input, Notes Notes);

/// <summary>Runs the segments of a fixed plan. A step and its segment have the same position.</summary>
internal sealed class PlanRunner(RunContext context, Plan plan, IReadOnlyList<GivenSegment> segments, PlanJobs jobs)
    : Runner(context, plan.Machines.Names)
{
    private readonly Dictionary<int, Outcome> _lastAttempt = [];
    private readonly Dictionary<int, ErrorRecord> _connectErrors = [];

    // Only a journal needs these. Worker threads must not run a user's properties, so -Journal has them read first.
    private (string Name, object? Value)[][]? _columns;
    private int _ended;

    protected override Scale Scale => segments.Count == 0 ? Scale.None : segments[0].Notes.Scale;

    private (string Name, object? Value)[][] Columns => _columns ??= [.. segments.Select(ColumnsOf)];

    private PlanIdentity Identity => field ??= PlanIdentity.Of(Columns);

    private JournalHeader Header => new("Invoke-QpmtnSchedule", Identity.Fingerprint, segments.Count);

    public void Run(StepOrder order, Outages outages)
    {
        var policy = new PlanPolicy(order, outages, Options.Retries) { Until = Context.Until };
        var resumption = Resume(order, policy);
        Confirm(order, policy);
        if (Output.IsWhatIf)
        {
            return;
        }

        if (_ended < segments.Count)
        {
            Journal.Begin(() => Header, Clock.StartUtc, resumption.Lines);
            var waiting = order.Sequence.Where(policy.IsWaiting).Select(step => order.Steps[step]).ToList();
            double plannedStart = waiting.Select(step => step.NotBefore).DefaultIfEmpty().Min();
            WarnIfLate(plannedStart);
            Execute(policy, waiting.Select(step => step.Machine).Distinct(), plannedStart);
        }

        Conclude();
    }

    public override object InputFor(Call call) => segments[((StepCall)call).Step].Input;

    protected override string JournalLineOf(Call call, Outcome outcome) =>
        JournalLineOf(((StepCall)call).Step, outcome);

    protected override IEnumerable<JobStatus> JobStatuses() => jobs.Statuses;

    protected override (string Status, double Share) Progress()
    {
        string status = $"{Figures.Count(_ended)} of {Figures.Count(segments.Count, "segment")} ended";
        return (status, (double)_ended / segments.Count);
    }

    protected override bool IsError(Notice notice) => notice is StepEnded { Succeeded: false } or StepsStranded;

    protected override void OnCallEnded(Call call, Outcome outcome) => _lastAttempt[((StepCall)call).Step] = outcome;

    protected override void OnConnectFailed(int machine, ErrorRecord error)
    {
        _connectErrors[machine] = error;
        if (Options.Retries.Count > 0)
        {
            Output.Warn($"-BeginMachine failed on {plan.Machines.Describe(machine)}: {RunErrors.Reason(error)}");
        }
    }

    protected override void OnNotice(Notice notice)
    {
        switch (notice)
        {
            case StepEnded ended:
                WriteEnded(ended.Step);
                break;
            case StepRetried retried:
                WarnOfRetry(retried);
                break;
            case StepSkipped skipped:
                WriteUnattempted(skipped.Step, new Outcome(Status.Skipped));
                break;
            case StepsStranded stranded:
                WriteStranded(stranded);
                break;
        }
    }

    private static (string Name, object? Value)[] ColumnsOf(GivenSegment segment)
    {
        var fields = new Fields(segment.Input);
        var columns = fields.Names.Select((name, index) => (Name: name, Value: fields[index]));
        return [.. columns.Where(column => !Outcome.Columns.Contains(column.Name, StringComparer.OrdinalIgnoreCase))];
    }

    /// <summary>Refuses a journal of other work, and marks what this one has as done.</summary>
    private Resumption Resume(StepOrder order, PlanPolicy policy)
    {
        Journal.File?.CheckHeader(Header);
        var resumption = new Resumption(Journal.History, jobs.Versioned(Journal.History));
        if (Journal.File is not { } file)
        {
            return resumption;
        }

        if (resumption.Changed.Count > 0)
        {
            const string Remedy = "Give -Journal a new path, or use Invoke-QpmtnJob with -RestartChanged.";
            throw JournalErrors.JobsChanged(file.Path, resumption.Changed, Remedy);
        }

        foreach (int step in order.Sequence)
        {
            // A part that runs again may undo what came after it, as by creating its file again.
            bool followsUndone = order.EarlierPart(step) is { } earlier && policy.IsWaiting(earlier);
            if (file.History.Succeeded.Contains(Identity.Numbers[step]) && !followsUndone)
            {
                policy.MarkDone(step);
                End(step, new Outcome(Status.Succeeded));
            }
        }

        ReportResume(resumption);
        return resumption;
    }

    /// <summary>Asks about every segment before any runs.</summary>
    private void Confirm(StepOrder order, PlanPolicy policy)
    {
        foreach (int step in order.Sequence.Where(policy.IsWaiting))
        {
            int part = order.Steps[step].Part;
            string which = part > 0 ? $", part {part}," : "";
            string what = $"{Quote(JobOf(step))}{which} on {Quote(MachineOf(step))}";
            if (!Output.Cmdlet.ShouldProcess($"Run {what}.", $"Run {what}?", "Run a segment") && !Output.IsWhatIf)
            {
                policy.Decline(step);
            }
        }
    }

    private string JournalLineOf(int step, Outcome outcome) =>
        JournalLine.Step(Identity.Numbers[step], outcome.ToJournal(Columns[step], Clock));

    private void WriteEnded(int step)
    {
        var outcome = _lastAttempt[step];
        _lastAttempt.Remove(step);
        Write(step, outcome);
        if (outcome.Error is { } error)
        {
            Output.Fail(RunErrors.SegmentFailed(JobOf(step), MachineOf(step), segments[step].Input, error));
        }
    }

    private void WriteStranded(StepsStranded stranded)
    {
        string machine = Machines[stranded.Machine];
        var failure = stranded.ByDowntime
            ? RunErrors.DownPermanently(machine, stranded.Steps.Count)
            : RunErrors.BeginFailed(machine, _connectErrors[stranded.Machine]);
        foreach (int step in stranded.Steps)
        {
            WriteUnattempted(step, new Outcome(Status.Failed, Error: failure.ToRecord()));
        }

        Output.Fail(failure);
    }

    private void WriteUnattempted(int step, Outcome outcome)
    {
        try
        {
            Journal.Append(() => JournalLineOf(step, outcome));
        }
        catch (RunException failure)
        {
            EndWith(failure);
            Dispatcher.Halt();
        }

        Write(step, outcome);
    }

    private void Write(int step, Outcome outcome)
    {
        End(step, outcome);
        WriteResult(outcome, () => _columns?[step] ?? ColumnsOf(segments[step]), segments[step].Notes);
    }

    private void End(int step, Outcome outcome)
    {
        _ended++;
        jobs.End(step, outcome);
    }

    private void WarnOfRetry(StepRetried retried)
    {
        string when = retried.Delay > 0 ? $", in {Figures.Duration(retried.Delay)}" : "";
        Output.Warn(
            $"Retry {retried.Retry} of {Options.Retries.Count} for the job {Quote(JobOf(retried.Step))}{when}: "
                + RunErrors.Reason(_lastAttempt[retried.Step].Error)
        );
    }

    private string JobOf(int step) => plan.Jobs.Names[plan.Entries[step].Job];

    private string MachineOf(int step) => Machines[plan.Entries[step].Machine];
}
