using Qpmtn.Core.Running;

namespace Qpmtn.Core.Adapting;

/// <summary>The machines of a run, and which of them can be counted on.</summary>
internal sealed class Fleet
{
    /// <summary>How long plans count on a machine that has not yet asked for work.</summary>
    private const double Grace = 3;

    /// <summary>How long such a machine keeps alive a run in which all others fail.</summary>
    private const double LongGrace = 30;

    /// <summary>
    /// With no guess at all, everything is assumed to take this long, so that nothing looks too large.
    /// </summary>
    private const double PlaceholderTime = 0.001;

    private readonly double _placeholderSpeed;
    private double _busyBefore;
    private double _busySince;

    public Fleet(Workload workload, double totalWork)
    {
        All = [.. workload.Machines.Select((guess, index) => new MachineState(index, guess))];
        Outages = workload.Outages;
        _placeholderSpeed = Math.Max(totalWork, 1) / PlaceholderTime;
        AssumeSpeeds();
    }

    public MachineState[] All { get; }

    public Outages Outages { get; }

    public int RunningCount { get; private set; }

    /// <summary>For how long some call has been running. Waits for releases and up time do not count.</summary>
    public double BusyTime(double now) => RunningCount == 0 ? _busyBefore : _busyBefore + (now - _busySince);

    public void Start(MachineState machine, RunningCall call)
    {
        if (RunningCount == 0)
        {
            _busySince = call.Start;
            ForgetDeclines();
        }

        RunningCount++;
        machine.Running = call;
        call.Job.Machine = machine;
        if (!call.IsTrial || call.Job.Home is null)
        {
            machine.LastJob = call.Job;
            call.Job.Home = machine;
        }
    }

    public void End(MachineState machine, double now)
    {
        _busyBefore = BusyTime(now);
        _busySince = now;
        RunningCount--;
        machine.Running = null;
    }

    public void ForgetDeclines()
    {
        foreach (var machine in All)
        {
            machine.HasDeclined = false;
        }
    }

    public double UpFrom(MachineState machine, double time) =>
        Outages.IsEmpty ? time : Outages.UpFrom(machine.Index, time);

    public double DownFrom(MachineState machine, double time) =>
        Outages.IsEmpty ? double.PositiveInfinity : Outages.DownFrom(machine.Index, time);

    public bool IsUp(MachineState machine, double time) => UpFrom(machine, time) <= time;

    /// <summary>When a machine next goes down or comes up.</summary>
    public double NextEdge(MachineState machine, double time) =>
        Math.Max(UpFrom(machine, time), DownFrom(machine, time));

    /// <summary>Whether a machine will ever be up for long enough to do the smallest slice of a job.</summary>
    public bool CanEverRun(MachineState machine, JobState job, double now)
    {
        double time = machine.IsUnknown ? 0 : machine.Pace.TimeFor(job.LeastWork);
        return FirstFit(machine, Math.Max(job.Release, now), time) < double.MaxValue;
    }

    /// <summary>The machines that may yet make a call, however they have done so far.</summary>
    public List<MachineState> Remaining(double now) =>
        [.. All.Where(machine => IsExpected(machine, LongGrace, now) && UpFrom(machine, now) < double.MaxValue)];

    /// <summary>
    /// The machines that plans count on, fastest first. One failure may be the job's, so it is let pass.
    /// </summary>
    public List<MachineState> Team(double now) =>
        [
            .. All.Where(machine => IsExpected(machine, Grace, now) && machine.Health.Failures <= 1)
                .Where(machine => !machine.Health.IsBlamed)
                .OrderByDescending(machine => machine.SpeedAt(now)),
        ];

    /// <summary>
    /// The first moment from a time on at which a machine stays up for a while; infinity if there is none.
    /// </summary>
    public double FirstFit(MachineState machine, double time, double duration)
    {
        const double RecurrenceSeenWithin = 15 * 86_400;
        double start = UpFrom(machine, time);
        double sight = double.NaN;
        while (start < double.MaxValue && !(start > sight))
        {
            double down = DownFrom(machine, start);
            if (start + duration <= down)
            {
                return start;
            }

            if (double.IsNaN(sight))
            {
                sight = Math.Max(start, LastKnownEdge(start)) + RecurrenceSeenWithin;
            }

            start = UpFrom(machine, down);
        }

        return double.PositiveInfinity;
    }

    /// <summary>
    /// Gives each machine that has made no call a speed. Guesses are taken to be as wrong as the measured ones were,
    /// and a machine without a guess to be as fast as the others.
    /// </summary>
    public void AssumeSpeeds()
    {
        var guessed = All.Where(machine => machine.Guess > 0).ToList();
        double error = GeometricMean(
            guessed
                .Where(machine => machine.Estimate.Pace is not null)
                .Select(machine => machine.Pace.Speed / machine.Guess!.Value),
            ofNone: 1
        );
        foreach (var machine in guessed)
        {
            machine.AssumedSpeed = machine.Guess!.Value * error;
        }

        double typical = GeometricMean(
            All.Where(machine => !machine.IsUnknown && machine.Guess != 0).Select(machine => machine.Pace.Speed),
            ofNone: _placeholderSpeed
        );
        foreach (var machine in All.Where(machine => !(machine.Guess > 0)))
        {
            machine.AssumedSpeed = typical;
        }
    }

    private static bool IsExpected(MachineState machine, double grace, double now) =>
        !machine.IsOut && !(now - machine.AbsentSince >= grace);

    private static double GeometricMean(IEnumerable<double> values, double ofNone)
    {
        var logarithms = values.Select(value => Math.Log(value)).ToList();
        return logarithms.Count == 0 ? ofNone : Math.Exp(logarithms.Average());
    }

    private double LastKnownEdge(double time) =>
        Outages.Until(time).Select(window => (window.End ?? window.Start).ToDouble()).DefaultIfEmpty().Max();
}
