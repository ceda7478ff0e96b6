namespace Qpmtn.Core.Adapting;

/// <summary>
/// What a machine's successful calls tell of its speed and of the cost of a call.
///
/// The speed is recent work over recent working time. A call that departs from it by more than the machine's noise
/// explains is taken for a change, and the calls before it are forgotten.
/// </summary>
internal sealed class PaceEstimate(Pace? learnt)
{
    /// <summary>What a real clock and a busy computer may add to any call.</summary>
    public const double Jitter = 0.02;

    /// <summary>What compiling and loading may add to a machine's first call.</summary>
    public const double WarmUp = 0.5;

    private const double Instant = 1e-6;
    private const double LeastSpeed = 1e-150;
    private const double Memory = 0.8;
    private const double NoiseMemory = 0.75;
    private const double FirstNoise = 0.08;
    private const double NoisesInAChange = 3;
    private const double LeastChange = 0.05;

    /// <summary>However much of a call its cost seems to explain, this share is put down to its work.</summary>
    private const double LeastWorkShare = 0.1;

    /// <summary>A call that takes this many times the shortest one is mostly work, whatever the cost is.</summary>
    private const double TellingContrast = 3;

    private const int MostCallsToSettle = 6;
    private const double SlowedShare = 0.6;

    private readonly CallCostFit _costFit = new();
    private double _work;
    private double _time;
    private double _weight;
    private double _bestSpeed;
    private double _variance = FirstNoise * FirstNoise;

    /// <summary>Null until there is something to go by.</summary>
    public Pace? Pace { get; private set; } = learnt;

    /// <summary>Whether the speed has been told apart from the cost of a call, as far as the jobs allow.</summary>
    public bool IsSettled { get; private set; } = learnt is not null;

    public int Calls { get; private set; }

    /// <summary>The most work that one call has done.</summary>
    public double LargestWork { get; private set; }

    public double ShortestTime { get; private set; } = double.PositiveInfinity;

    public double LastTime { get; private set; }

    public double TimeBeforeLast { get; private set; }

    /// <summary>The usual error of a call's expected time, as a share of it.</summary>
    public double Noise => Math.Sqrt(_variance);

    /// <summary>How many calls the speed rests on, with old ones counting less.</summary>
    public double Evidence { get; private set; }

    /// <summary>Whether it has been much faster in this run than it is now.</summary>
    public bool HasSlowed => Pace?.Speed < SlowedShare * _bestSpeed;

    /// <summary>Takes the estimate as it stands, where finer measuring would cost more than it gains.</summary>
    public void Settle() => IsSettled = Pace is not null;

    /// <summary>Takes in a call, and says whether plans made before it are out of date.</summary>
    public bool Add(double work, double time, double? guess)
    {
        time = Math.Max(time, Instant);
        bool isNews = !IsSettled;
        if (Calls == 0 && time < WarmUp / LeastChange)
        {
            AddFirst(work, time, guess);
            isNews = true;
        }
        else
        {
            isNews |= AddWarm(work, time);
        }

        Calls++;
        bool isTelling = time >= Math.Max(TellingContrast * ShortestTime, Jitter);
        IsSettled |= Pace is not null && (isTelling || Calls >= MostCallsToSettle);
        _bestSpeed = IsSettled ? Math.Max(_bestSpeed, Pace!.Value.Speed) : 0;
        LargestWork = Math.Max(LargestWork, work);
        ShortestTime = Math.Min(ShortestTime, time);
        TimeBeforeLast = LastTime;
        LastTime = time;
        return isNews;
    }

    /// <summary>A first call may be mostly warm-up, so it only puts bounds on what was believed before.</summary>
    private void AddFirst(double work, double time, double? guess)
    {
        if (work == 0)
        {
            return;
        }

        double cost = Math.Min(Pace?.CallCost ?? 0, time);
        double least = work / time;
        double most = work / Math.Max(time - cost - WarmUp, Instant);
        double believed = Pace?.Speed ?? guess ?? least;
        SetPace(Math.Min(Math.Max(believed, least), most), cost);
    }

    private bool AddWarm(double work, double time)
    {
        double workShare = WorkShareOf(work);
        bool hasChanged = IsSettled && workShare > 0.5 && ShowsChange(work, time);
        double kept = hasChanged ? 0 : 1 - ((1 - Memory) * workShare);

        // A long call tells more than a short one, but not in proportion: some noise hits a call as a whole.
        double weight = workShare / Math.Sqrt(time + WarmUp);
        _work = (kept * _work) + (weight * work);
        _time = (kept * _time) + (weight * time);
        _weight = (kept * _weight) + weight;
        Evidence = (kept * Evidence) + workShare;
        _costFit.Add(work, time);
        if (_work == 0)
        {
            return false;
        }

        double cost = Math.Min(_costFit.Cost ?? Pace?.CallCost ?? 0, _time / _weight);
        double workingTime = Math.Max(_time - (_weight * cost), LeastWorkShare * _time);
        SetPace(_work / workingTime, cost);
        return hasChanged;
    }

    /// <summary>A call that is mostly cost says little of the speed, and so counts for little.</summary>
    private double WorkShareOf(double work)
    {
        if (work == 0)
        {
            return 0;
        }

        if (Pace is not { CallCost: > 0 } pace)
        {
            return 1;
        }

        return work / pace.Speed / pace.TimeFor(work);
    }

    private bool ShowsChange(double work, double time)
    {
        double expected = Math.Max(Pace!.Value.TimeFor(work), Instant);
        if (Math.Max(time, expected) < Jitter)
        {
            return false;
        }

        double error = Math.Abs(Math.Log(time / expected));
        double explained = Math.Max(NoisesInAChange * Noise, LeastChange);
        double counted = Math.Min(error, explained);
        _variance = (NoiseMemory * _variance) + ((1 - NoiseMemory) * counted * counted);
        return error > explained && Math.Abs(time - expected) > Jitter;
    }

    private void SetPace(double speed, double cost) =>
        Pace = new Pace(Math.Min(Math.Max(speed, LeastSpeed), 1 / LeastSpeed), cost);
}
