using Qpmtn.Core.Adapting;
using Qpmtn.Formats.Messages;
using static Qpmtn.Formats.Messages.Printable;

namespace Qpmtn.Running;

/// <summary>Puts the adaptive policy's notices and forecasts into words.</summary>
internal sealed class JobMessages(RunContext context, SliceColumns columns, IReadOnlyList<string> machines)
{
    // A progress bar has one line. Past these widths it gives the total speed, and the end of a name.
    private const int MaxSpeedsWidth = 48;
    private const int MaxNameWidth = 20;

    private Scale Scale => columns.Scale;

    public static string Describe(CapacityIdle idle) =>
        $"About {Figures.Percent(Math.Round(idle.Share, 2))} of the capacity is idle, because each job runs on one "
        + "machine at a time. If a job's ranges may run in any order and at the same time, add -Unordered.";

    public string Describe(Decision decision) => decision.Describe(Job, Machine, Scale.Work, Figures.Duration);

    public string Describe(MachineSuspended suspended, ErrorRecord? cause) =>
        $"Machine {Machine(suspended.Machine)} is suspended after {Figures.Count(suspended.Failures, "failure")} and "
        + $"will be retried in {Figures.Duration(suspended.RetryIn)}. Last error: {RunErrors.Reason(cause)}";

    public string Describe(DeadlineAtRisk risk) =>
        $"The job {Job(risk.Job)} is expected to miss its deadline by about {Figures.Duration(risk.Delay)}. "
        + "The run continues.";

    public string Describe(CallOverdue overdue)
    {
        var slice = overdue.Slice;
        string offset = Plain(columns.OffsetOf(slice.Job, slice.Offset));
        string advice = context.Options.Timeout is null ? " To stop and retry such calls, use -Timeout." : "";
        return $"The call for the job {Job(slice.Job)} at offset {offset} on {Machine(slice.Machine)} is overdue: "
            + $"it has run for {Figures.Duration(overdue.Elapsed)}, and about {Figures.Duration(overdue.Expected)} was "
            + $"expected.{advice}";
    }

    public string ConnectFailed(int machine, ErrorRecord cause) =>
        $"-BeginMachine failed on {Machine(machine)} and will be retried. Error: {RunErrors.Reason(cause)}";

    public string Progress(Forecast forecast)
    {
        string done = $"{Scale.Work(forecast.WorkDone)} of {Scale.Work(forecast.TotalWork)}";
        if (forecast.Overdue.Count > 0)
        {
            // It comes first, since a narrow bar loses its end.
            return $"{Overdue(forecast.Overdue)}; {done}";
        }

        string end = forecast.ExpectedEnd is { } time ? $", ends {WithoutToday(time)}" : "";
        return $"{done}{end}; {Speeds(forecast.Speeds)}";
    }

    private string Job(int job) => Quote(columns.JobOf(job));

    private string Machine(int machine) => Quote(machines[machine]);

    private string Overdue(IReadOnlyList<Slice> calls)
    {
        string job = Fit(columns.JobOf(calls[0].Job), MaxNameWidth);
        string others = calls.Count > 1 ? $" +{calls.Count - 1}" : "";
        return $"overdue: {job} on {Fit(machines[calls[0].Machine], MaxNameWidth)}{others}";
    }

    private string Speeds(IReadOnlyList<double?> speeds)
    {
        // The slots of a host count together.
        var hosts = speeds
            .Select((speed, machine) => (Name: machines[machine], Speed: speed))
            .GroupBy(slot => slot.Name, (name, slots) => (Name: name, Speed: Total(slots.Select(slot => slot.Speed))))
            .ToList();
        string each = string.Join(", ", hosts.Select(host => $"{Clean(host.Name)} {Speed(host.Speed)}"));
        if (Width(each) <= MaxSpeedsWidth)
        {
            return each;
        }

        int working = hosts.Count(host => host.Speed != 0);
        return $"{working} of {Figures.Count(hosts.Count, "machine")} working, {Speed(Total(speeds))}";
    }

    private static double? Total(IEnumerable<double?> speeds) =>
        speeds.Sum() is var sum && sum == 0 && speeds.Contains(null) ? null : sum;

    private string Speed(double? speed) =>
        speed switch
        {
            null => "not measured",
            0 => "suspended",
            _ => Scale.Speed(speed.Value * columns.UnitSeconds),
        };

    private string WithoutToday(double time)
    {
        string today = context.When(context.Clock.Now()).Split(' ')[0];
        return context.When(time).Replace(today + " ", "");
    }
}
