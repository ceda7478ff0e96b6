using Qpmtn.Core.Running;

namespace Qpmtn.Core.Adapting;

/// <summary>The machines of a run, and when they may work.</summary>
internal sealed class Fleet
{
    private readonly Workload _workload;
    private readonly MachineState?[] _byPosition;
    private double _busyTime;
    private double _busySince;

    public Fleet(Workload workload)
    {
        _workload = workload;
        _byPosition = new MachineState?[workload.Machines.Count];
        var retries = new RetryRule(workload.RetryCount, workload.RetryDelay);
        var working = Enumerable.Range(0, _byPosition.Length).Where(each => workload.Machines[each].Speed != 0);
        foreach (var slots in working.GroupBy(each => workload.Machines[each].Host ?? ~each))
        {
            var host = new Host(Hosts.Count, workload.Machines[slots.First()], retries);
            host.Slots.AddRange(slots.Select(each => _byPosition[each] = new MachineState(each, host, retries)));
            Hosts.Add(host);
        }

        Machines = [.. _byPosition.OfType<MachineState>()];
        Calibrate(0);
    }

    public List<Host> Hosts { get; } = [];

    /// <summary>Those that may get work.</summary>
    public List<MachineState> Machines { get; }

    public int RunningCount { get; private set; }

    /// <summary>Whether any host has been measured, without which no time can be predicted.</summary>
    public bool IsCalibrated => MeasuredCount > 0;

    /// <summary>The machines of the hosts that are measured.</summary>
    public int MeasuredCount { get; private set; }

    /// <summary>Null for a machine that is to get no work.</summary>
    public MachineState? this[int position] => _byPosition[position];

    /// <summary>The time so far in which some call was running.</summary>
    public double BusyTime(double now) => _busyTime + (RunningCount > 0 ? now - _busySince : 0);

    public void SetRunning(MachineState machine, RunningCall? call, double now)
    {
        (_busyTime, _busySince) = (BusyTime(now), now);
        RunningCount += call is null ? -1 : 1;
        machine.Running = call;
    }

    /// <summary>Sets the throughput that plans assume for each host.</summary>
    public void Calibrate(double now)
    {
        var measured = Hosts.FindAll(host => host.IsMeasured);
        measured.ForEach(host => host.Throughput = MeasuredThroughput(host, now));
        MeasuredCount = measured.Sum(host => host.Slots.Count);
        if (measured.Count == Hosts.Count)
        {
            return;
        }

        // The others follow those that are measured in the ratio of their guesses, unless probes show more speed.
        double typicalGuess = GeometricMean(Hosts.Select(host => host.Guess).OfType<double>());
        double scale = GeometricMean(measured.Select(host => host.Throughput.Speed / (host.Guess ?? typicalGuess)));
        double cost = measured.Select(host => host.Throughput.CallCost).DefaultIfEmpty().Average();
        foreach (var host in Hosts.Where(host => !host.IsMeasured))
        {
            double guessed = scale * (host.Guess ?? typicalGuess);
            double shown = IsCalibrated && host.Estimator.HasContrast ? host.Estimator.Throughput!.Value.Speed : 0;
            host.Throughput = new Throughput(Math.Max(guessed, shown), cost);
        }
    }

    public bool IsUp(MachineState machine, double time) => UpFrom(machine, time) == time;

    public double UpFrom(MachineState machine, double time) => _workload.Outages.UpFrom(machine.Index, time);

    public double DownFrom(MachineState machine, double time) => _workload.Outages.DownFrom(machine.Index, time);

    /// <summary>The time that a call which starts now may take: up to the next downtime, or the stop time.</summary>
    public double Room(MachineState machine, double now) => Math.Min(DownFrom(machine, now), _workload.Until) - now;

    /// <summary>The first start from a time on that leaves room for a call; infinity if there is none.</summary>
    public double FirstFit(MachineState machine, double time, double duration)
    {
        double start = _workload.Outages.FirstFit(machine.Index, time, duration);
        return start + duration < _workload.Until ? start : double.PositiveInfinity;
    }

    /// <summary>A call that is late shows that its host is slower than was measured.</summary>
    private static Throughput MeasuredThroughput(Host host, double now)
    {
        var throughput = host.Estimator.Throughput!.Value;
        double allowance = (2 * throughput.CallCost) + ThroughputEstimator.Jitter;
        foreach (var call in host.Slots.Select(slot => slot.Running).OfType<RunningCall>())
        {
            double work = call.Slice.Work * call.Job.Weight;
            double timeWorked = now - call.Start - allowance;
            if (work > 0 && timeWorked > 0)
            {
                throughput = throughput with { Speed = Math.Min(throughput.Speed, work / timeWorked) };
            }
        }

        return throughput;
    }

    private static double GeometricMean(IEnumerable<double> values) =>
        Math.Exp(values.Select(value => Math.Log(value)).DefaultIfEmpty().Average());
}
