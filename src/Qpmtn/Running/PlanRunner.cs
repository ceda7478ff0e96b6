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
internal sealed class PlanRunner(RunSetting setting, Plan plan, IReadOnlyList<GivenSegment> segments)
    : Runner(setting, plan.Machines.Names)
{
    private const string Command = "Invoke-QpmtnSchedule";

    private readonly Dictionary<int, Outcome> _latest = [];
    private readonly Dictionary<int, ErrorRecord> _beginFailures = [];

    // With a journal, the columns are read beforehand, as the machines' threads must not run a user's properties.
    private (string Name, object? Value)[][]? _columns;
    private PlanIdentity? _identity;
    private int _ended;

    public void Run(StepOrder order, Outages outages)
    {
        var policy = new PlanPolicy(order, outages, Options.Retries);
        var header = Journal is null ? null : Resume(Journal, order, policy);
        if (_ended > 0 && _ended == segments.Count)
        {
            WarnNothingLeft("every segment");
            return;
        }

        if (segments.Count == 0 || !Confirm(order, policy))
        {
            return;
        }

        Journal?.Begin(header!, [JournalLine.Run(Clock.StartUtc)]);
        var waiting = order.Sequence.Where(policy.IsWaiting).Select(step => order.Steps[step]).ToList();
        double planned = waiting.Select(step => step.NotBefore).DefaultIfEmpty().Min();
        WarnIfLate(planned);
        Carry(policy, waiting.Select(step => step.Machine).Distinct(), planned);
    }

    public override object InputFor(Call call) => segments[((StepCall)call).Step].Input;

    public override void Record(Call call, Outcome outcome)
    {
        AddToJournal(((StepCall)call).Step, outcome);
        Journal?.Sync();
    }

    protected override bool IsError(Notice notice) => notice is StepEnded { Succeeded: false } or StepsStranded;

    protected override (string Status, double Share) Progress() =>
        (
            $"{Figures.Count(_ended)} of {Figures.Count(segments.Count, "segment")} ended",
            (double)_ended / segments.Count
        );

    protected override void Handle(object report)
    {
        switch (report)
        {
            case CallEnded { Call: StepCall call } ended:
                _latest[call.Step] = ended.Outcome;
                break;
            case MachineFailed failed:
                _beginFailures[failed.Machine] = failed.Error;
                break;
            case StepEnded ended:
                WriteEnded(ended.Step);
                break;
            case StepRetried retried:
                WarnOfRetry(retried);
                break;
            case StepSkipped skipped:
                WriteUntried(skipped.Step, new Outcome(Outcome.Skipped));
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

    /// <summary>Takes out what the journal has as done, and gives the header that it must have.</summary>
    private JournalHeader Resume(JournalFile journal, StepOrder order, PlanPolicy policy)
    {
        _columns = [.. segments.Select(ColumnsOf)];
        _identity = PlanIdentity.Of(_columns);
        var header = new JournalHeader(Command, _identity.Fingerprint, segments.Count);
        journal.CheckIsOf(header);
        foreach (int step in order.Sequence)
        {
            // A part that runs again may undo what came after it, as by creating its file anew.
            bool followsUndone = order.EarlierPart(step) is { } earlier && policy.IsWaiting(earlier);
            if (journal.History.Succeeded.Contains(_identity.Numbers[step]) && !followsUndone)
            {
                policy.MarkDone(step);
                _ended++;
            }
        }

        Output.Cmdlet.WriteVerbose(
            $"The journal has {Figures.Count(_ended)} of {Figures.Count(segments.Count, "segment")} as done."
        );
        return header;
    }

    /// <summary>Asks about every segment before any runs; false under -WhatIf.</summary>
    private bool Confirm(StepOrder order, PlanPolicy policy)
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

        return !Output.IsWhatIf;
    }

    private void AddToJournal(int step, Outcome outcome) =>
        Journal?.Add(JournalLine.Step(_identity!.Numbers[step], outcome.ToJournal(_columns![step])));

    private void WriteEnded(int step)
    {
        var outcome = _latest[step];
        _latest.Remove(step);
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
            ? RunErrors.DownForGood(machine, stranded.Steps.Count)
            : RunErrors.BeginFailed(machine, _beginFailures[stranded.Machine]);
        foreach (int step in stranded.Steps)
        {
            WriteUntried(step, new Outcome(Outcome.Failed, Error: failure.ToRecord()));
        }

        Output.Fail(failure);
    }

    private void WriteUntried(int step, Outcome outcome)
    {
        try
        {
            AddToJournal(step, outcome);
        }
        catch (InputException failure)
        {
            EndWith(failure);
            Dispatcher.Halt();
        }

        Write(step, outcome);
    }

    private void Write(int step, Outcome outcome)
    {
        _ended++;
        Output.Cmdlet.WriteObject(outcome.ToResult(_columns?[step] ?? ColumnsOf(segments[step]), segments[step].Notes));
    }

    private void WarnOfRetry(StepRetried retried)
    {
        string when = retried.Delay > 0 ? $", in {Figures.Duration(retried.Delay)}" : "";
        Output.Warn(
            $"Retry {retried.Retry} of {Options.Retries.Count} for the job {Quote(JobOf(retried.Step))}{when}: "
                + RunErrors.Reason(_latest[retried.Step].Error)
        );
    }

    private string JobOf(int step) => plan.Jobs.Names[plan.Entries[step].Job];

    private string MachineOf(int step) => Machines[plan.Entries[step].Machine];
}
