namespace Qpmtn.Core.Adapting;

/// <summary>
/// Divides a run into rounds, and solves what is left at the start of each.
///
/// Slices are planned to end with their round, so that machines can then swap jobs, but no machine waits for a round
/// to end. Rounds shrink towards the end of the run, so that what goes wrong in one can be made up in the next.
/// </summary>
internal sealed class Rounds(Workload workload, Fleet fleet, Backlog backlog, Outlook outlook)
{
    private const double ShareOfRun = 0.1;
    private const double ShareOfRest = 0.3;
    private const double LeastShareOfRun = 0.01;
    private const double LeastTime = 0.05;

    /// <summary>What a job that waits for its turn may add to the run.</summary>
    private const double ShareLostToSwaps = 0.03;

    /// <summary>What the loss of the fastest machine's slice may add to the run.</summary>
    private const double ShareAtRisk = 0.1;

    /// <summary>A round may always be as long as the cost of this many calls, which keeps that cost small.</summary>
    private const double CallCostsInRound = 30;

    /// <summary>A machine with less than this share of a round to go starts on the next one.</summary>
    public const double Tail = 0.35;

    /// <summary>Calls are planned to take at most this share of the timeout.</summary>
    private const double ShareOfTimeout = 0.3;

    private bool _isStale = true;

    /// <summary>Changes whenever the run has been solved again.</summary>
    public int Number { get; private set; }

    public double End { get; private set; }

    public double Length { get; private set; }

    /// <summary>A slice shorter than this is not worth a call.</summary>
    public double Shortest { get; private set; }

    /// <summary>The longest slice whose loss the other machines could soon make up, were the fastest to die.</summary>
    public double SafeLength { get; private set; }

    public MachineState? Fastest { get; private set; }

    /// <summary>When the jobs that are released should be done, by the machines that are up.</summary>
    public double Finish { get; private set; }

    /// <summary>The busy time so far, and that which is expected.</summary>
    public double RunTime { get; private set; }

    /// <summary>The longest that the user's options let a call be planned to take.</summary>
    public double Longest { get; } =
        Math.Min(
            workload.SliceTime ?? double.PositiveInfinity,
            ShareOfTimeout * workload.Timeout ?? double.PositiveInfinity
        );

    public void Outdate() => _isStale = true;

    public void Review(double now)
    {
        if (_isStale || End - now < Tail * Length)
        {
            Plan(now);
        }
    }

    private void Plan(double now)
    {
        _isStale = false;
        Number++;
        fleet.AssumeSpeeds();
        var team = fleet.Team(now).FindAll(machine => fleet.IsUp(machine, now));
        if (team.Count == 0)
        {
            team = fleet.Remaining(now);
        }

        double rest = outlook.TimeForReleased(team, now);
        Finish = now + rest;
        RunTime = fleet.BusyTime(now) + rest;
        double callCost = team.Select(machine => machine.Pace.CallCost).DefaultIfEmpty().Min();
        Shortest = Math.Min(ShortestFor(callCost), Longest);
        Length = Math.Min(LengthFor(rest, callCost), Longest);
        Fastest = team.FirstOrDefault();
        SafeLength = SafeLengthFor(team, rest, now);
        End = NextEnd(now);
        EndAt(Math.Max(NextChange(now), now + Shortest), now);
        EndAt(Math.Max(LatestSwap(team, now), now + Shortest), now);
    }

    private double ShortestFor(double callCost)
    {
        // Shorter slices lose more to calls, and longer ones more to a ragged end. The two balance about here.
        double balanced = Math.Sqrt(callCost * RunTime / 2);
        return Math.Max(Math.Max(LeastShareOfRun * RunTime, balanced), LeastTime);
    }

    private double LengthFor(double rest, double callCost)
    {
        double longest = Math.Max(ShareOfRun * RunTime, CallCostsInRound * callCost);
        return Math.Max(Math.Min(longest, ShareOfRest * rest), Shortest);
    }

    private double SafeLengthFor(List<MachineState> team, double rest, double now)
    {
        double restWithout = outlook.TimeForReleased([.. team.Skip(1)], now);
        if (restWithout <= rest)
        {
            return double.PositiveInfinity;
        }

        double delayAllowed = ShareAtRisk * (RunTime - rest + restWithout);
        return Math.Max(
            delayAllowed * rest / restWithout,
            Math.Max(Shortest, CallCostsInRound * team[0].Pace.CallCost)
        );
    }

    /// <summary>Running slices end with the old round, so its end is kept or built on where that is possible.</summary>
    private double NextEnd(double now)
    {
        double roundsToGo = (End - now) / Length;
        if (roundsToGo is <= 0 or > 1 + Tail)
        {
            return now + Length;
        }

        return roundsToGo < Tail ? End + Length : End;
    }

    /// <summary>With more large jobs than machines, the one that is left out must get its turn in time.</summary>
    private double LatestSwap(List<MachineState> team, double now)
    {
        if (team.Count == 0 || workload.WholeJobs)
        {
            return double.PositiveInfinity;
        }

        double timeNeeded = outlook.LargestLeftOut(team.Count, now) / team[0].Pace.Speed;
        return Finish - timeNeeded + (ShareLostToSwaps * RunTime);
    }

    private void EndAt(double time, double now)
    {
        if (time < End)
        {
            End = time;
            Length = Math.Min(Length, time - now);
        }
    }

    /// <summary>The next moment at which a machine goes down or comes up, or a large job is released.</summary>
    private double NextChange(double now)
    {
        double large = Length * (Fastest?.Pace.Speed ?? 0);
        var releases = backlog.Unreleased.TakeWhile(job => job.Release < End);
        double change = releases.FirstOrDefault(job => job.Left > large || job.HasDeadline)?.Release ?? End;
        foreach (var machine in fleet.All.Where(machine => !machine.IsOut))
        {
            change = Math.Min(change, fleet.NextEdge(machine, now));
        }

        return change;
    }
}
