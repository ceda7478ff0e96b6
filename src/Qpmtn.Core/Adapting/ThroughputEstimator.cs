namespace Qpmtn.Core.Adapting;

/// <summary>
/// Estimates a host's speed and its cost per call, from the successful calls.
///
/// Both come from the line through two points of work and time: the smallest call, and a moving average of recent
/// calls. A call that is far from the line is taken for a change of speed, and restarts the average.
/// </summary>
internal sealed class ThroughputEstimator(Throughput? learned)
{
    /// <summary>What a real clock and a busy computer may add to any call, in seconds.</summary>
    public const double Jitter = 0.02;

    /// <summary>The most that compiling and loading are taken to add to a connection's first call.</summary>
    private const double MaxWarmUp = 1;

    /// <summary>Two sizes or times differ if one is this many times the other.</summary>
    private const double Contrast = 1.5;

    /// <summary>The least weight that the moving average keeps at each call.</summary>
    private const double Memory = 0.5;

    /// <summary>However much of a call its cost seems to explain, this share is put down to its work.</summary>
    private const double MinWorkShare = 0.05;

    private readonly bool _knowsCost = learned is not null;
    private Sample _smallest = Sample.None;
    private Sample _smallestWarm = Sample.None;
    private Sample _total;
    private double _weight;

    /// <summary>Null before any work. Until it is measured, the speed may be far too low.</summary>
    public Throughput? Throughput { get; private set; } = learned;

    /// <summary>Whether the speed has been separated from the cost, as far as the jobs allow.</summary>
    public bool IsMeasured { get; private set; } = learned is not null;

    /// <summary>Whether the latest call took about the time that was expected.</summary>
    public bool IsConfirmed { get; private set; }

    public double LargestWork { get; private set; }

    public double ShortestTime { get; private set; } = double.PositiveInfinity;

    /// <summary>Whether calls of different sizes have been seen, without which the cost is unknown.</summary>
    public bool HasContrast => _knowsCost || LargestWork >= Contrast * _smallest.Work;

    private Sample Average => new(_total.Work / _weight, _total.Time / _weight);

    /// <summary>Accepts the estimate as it stands, where no better probe can be had.</summary>
    public void Accept() => IsMeasured = Throughput is not null;

    public void Add(double work, double time, bool isWarm)
    {
        // A clock may show no time at all for a call, and a speed must stay finite.
        var call = new Sample(work, Math.Max(time, 1e-6));
        ShortestTime = Math.Min(ShortestTime, call.Time);
        if (work == 0)
        {
            return;
        }

        // A call that is mostly cost can neither confirm the speed nor show a change.
        double expected = Throughput?.TimeFor(work) ?? 0;
        bool isInformative = IsMeasured && expected >= (2 * Throughput!.Value.CallCost) + Jitter;
        bool wasConfirmed = IsConfirmed;
        IsConfirmed = isInformative && call.Time <= Contrast * expected && expected <= Contrast * call.Time;

        // A change may have come in the middle of a call, so the next call of like size restarts the average too.
        bool followsChange = !wasConfirmed && work >= Memory * _total.Work;

        // A larger probe replaces the smaller ones. A small call says little, so it displaces little.
        bool restarts = IsMeasured ? isInformative && (!IsConfirmed || followsChange) : work >= LargestWork;
        double kept = restarts || _weight == 0 ? 0 : Math.Max(Memory, 1 - (work / _total.Work));
        _total = new Sample((kept * _total.Work) + work, (kept * _total.Time) + call.Time);
        _weight = (kept * _weight) + 1;
        LargestWork = Math.Max(LargestWork, work);

        double cost = Math.Min(FitCost(call, isWarm), ShortestTime);
        double workTime = Math.Max(Average.Time - cost, MinWorkShare * Average.Time);
        Throughput = new Throughput(Math.Min(Average.Work / workTime, double.MaxValue / 1e9), cost);
        IsMeasured |= HasContrast && workTime >= (cost / 4) + (2 * Jitter);
    }

    /// <summary>A connection's first call may include a warm-up, which later calls show to be no cost.</summary>
    private double FitCost(Sample call, bool isWarm)
    {
        _smallest = call.Work < _smallest.Work ? call : _smallest;
        _smallestWarm = isWarm && call.Work < _smallestWarm.Work ? call : _smallestWarm;
        if (Intercept(_smallest) is not { } cost)
        {
            return Throughput?.CallCost ?? 0;
        }

        return Intercept(_smallestWarm) is { } warm && Contrast * warm < cost ? Math.Max(warm, cost - MaxWarmUp) : cost;
    }

    private double? Intercept(Sample small)
    {
        if (Average.Work < Contrast * small.Work)
        {
            return null;
        }

        double timeOfSmallWork = (Average.Time - small.Time) * (small.Work / (Average.Work - small.Work));
        return Math.Max(small.Time - timeOfSmallWork, 0);
    }

    private readonly record struct Sample(double Work, double Time)
    {
        public static Sample None => new(double.PositiveInfinity, 0);
    }
}
