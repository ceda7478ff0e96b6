using Qpmtn.Core.Checking;
using Qpmtn.Formats.Messages;
using Qpmtn.Formats.Plans;
using static Qpmtn.Formats.Messages.Figures;

namespace Qpmtn;

/// <summary>One thing that is wrong with a schedule: what, where, and by how much time or work.</summary>
public sealed class Violation
{
    internal Violation(Fault fault, Plan plan)
    {
        (Kind, Job, Amount) = (fault.Kind.ToString(), plan.Jobs.Names[fault.Job], fault.Amount);
        (Machine, Start, End) = (
            fault.At is { } entry ? plan.Machines.Names[entry.Machine] : null,
            fault.At?.Start,
            fault.At?.End
        );
        string Describe(Entry? at) =>
            at is var (job, machine, start, end, _, _)
                ? $"{Printable.Quote(plan.Jobs.Names[job])} on {Printable.Quote(plan.Machines.Names[machine])} from {Long(start)} to {Long(end)}"
                : Printable.Quote(Job);

        string amount = Long(Amount),
            expected = Long(fault.Expected);
        Message =
            $"Job {Describe(fault.At)} "
            + fault.Kind switch
            {
                FaultKind.UnknownJob => "is not among the jobs.",
                FaultKind.UnknownMachine => "uses a machine that is not among the machines.",
                FaultKind.NegativeTime => $"starts {amount} before time 0.",
                FaultKind.EndsBeforeStart => $"ends {amount} before it starts.",
                FaultKind.MachineOverlap => $"shares its machine for {amount} with {Describe(fault.Other)}.",
                FaultKind.JobOverlap => $"runs for {amount} at the same time as {Describe(fault.Other)}.",
                FaultKind.MissingJob => $"has no segment; its work is {expected}.",
                FaultKind.TooLittleWork => $"gets {amount} less than its work of {expected}.",
                FaultKind.TooMuchWork => $"gets {amount} more than its work of {expected}.",
                FaultKind.WrongWork => $"does {expected} of work, and its Work column is off by {amount}.",
                FaultKind.WrongOffset => $"follows {expected} of work, and its Offset column is off by {amount}.",
                FaultKind.DuringDowntime => $"runs for {amount} while the machine is down.",
                FaultKind.BeforeRelease => $"starts {amount} before its release time of {expected}.",
                _ => $"ends {amount} after its deadline of {expected}.",
            };
    }

    public string Kind { get; }
    public string Job { get; }
    public string? Machine { get; }
    public double? Start { get; }
    public double? End { get; }
    public double Amount { get; }
    public string Message { get; }

    public override string ToString() => Message;
}
