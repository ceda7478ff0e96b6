using Qpmtn.Core.Checking;
using Qpmtn.Core.Model;
using Qpmtn.Formats.Messages;
using Qpmtn.Formats.Plans;

namespace Qpmtn;

/// <summary>One thing that is wrong with a schedule: what, where, and by how much time or work.</summary>
public sealed class Violation
{
    private readonly Scale _scale;
    private readonly bool _isWork;

    internal Violation(Fault fault, Plan plan, Scale scale)
    {
        _scale = scale;
        _isWork = fault.IsOfWork;
        Kind = fault.Kind.ToString();
        Job = plan.Jobs.Names[fault.Job];
        Amount = fault.Amount;
        Message = $"Job {Describe(fault.At, plan)} {DescribeFault(fault, plan)}";
        if (fault.At is { } entry)
        {
            Machine = plan.Machines.Names[entry.Machine];
            Start = entry.Start;
            End = entry.End;
        }
    }

    public string Kind { get; }
    public string Job { get; }
    public string? Machine { get; }
    public double? Start { get; }
    public double? End { get; }
    public double Amount { get; }
    public string Message { get; }

    /// <summary>The amount in its unit, for a table.</summary>
    internal string AmountText => _isWork ? _scale.Work(Amount) : _scale.Time(Amount);

    public override string ToString() => Message;

    private static string DescribeStatus(Status status) => status == Status.Failed ? "failed" : "was skipped";

    private string Long(double amount) => _isWork ? _scale.LongWork(amount) : _scale.LongTime(amount);

    private string Describe(Entry? at, Plan plan)
    {
        if (at is not { } entry)
        {
            return Printable.Quote(Job);
        }

        string job = Printable.Quote(plan.Jobs.Names[entry.Job]);
        string machine = plan.Machines.Describe(entry.Machine);
        return $"{job} on {machine} from {_scale.LongTime(entry.Start)} to {_scale.LongTime(entry.End)}";
    }

    private string DescribeFault(Fault fault, Plan plan)
    {
        string amount = Long(fault.Amount);
        string expected = Long(fault.Expected);
        return fault.Kind switch
        {
            FaultKind.UnknownJob => "is not among the jobs.",
            FaultKind.MachineNotAllowed => "uses a machine that is not among the job's allowed machines.",
            FaultKind.UnknownMachine when plan.Machines.HasSlots =>
                "uses a machine or a slot that is not among the machines.",
            FaultKind.UnknownMachine => "uses a machine that is not among the machines.",
            FaultKind.NegativeTime => $"starts {amount} before time 0.",
            FaultKind.EndsBeforeStart => $"ends {amount} before it starts.",
            FaultKind.MachineOverlap => $"shares its machine for {amount} with {Describe(fault.Other, plan)}.",
            FaultKind.JobOverlap => $"runs for {amount} at the same time as {Describe(fault.Other, plan)}.",
            FaultKind.MissingJob => $"has no segment; its work is {expected}.",
            FaultKind.TooLittleWork when fault.Status is { } status =>
                $"{DescribeStatus(status)}, so the job lacks {amount} of its work of {expected}.",
            FaultKind.TooLittleWork => $"gets {amount} less than its work of {expected}.",
            FaultKind.TooMuchWork => $"gets {amount} more than its work of {expected}.",
            FaultKind.WrongWork => $"does {expected} of work, and its Work column is off by {amount}.",
            FaultKind.WrongOffset => $"follows {expected} of work, and its Offset column is off by {amount}.",
            FaultKind.DuringDowntime => $"runs for {amount} while the machine is down.",
            FaultKind.BeforeRelease => $"starts {amount} before its release time of {expected}.",
            FaultKind.ShorterThanSetup => $"is {amount} shorter than its setup time of {expected}.",
            FaultKind.OutOfOrder => $"ran before an earlier part, {Describe(fault.Other, plan)}.",
            _ => $"ends {amount} after its deadline of {expected}.",
        };
    }
}
