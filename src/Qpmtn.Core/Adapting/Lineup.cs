namespace Qpmtn.Core.Adapting;

/// <summary>
/// Matches machines with jobs for the rest of a round.
///
/// The Level algorithm gives the k-th fastest machine the job with the k-th most work left. That is optimal however
/// speeds change later, but it moves jobs all the time. So it is only the start: each machine in turn swaps back to
/// the job that it has, unless <see cref="RoundCost"/> shows that the move pays.
///
/// Cost: O(m² log m) for a few machines, and O(m log m) for many.
/// </summary>
internal sealed class Lineup
{
    /// <summary>
    /// With more machines than this, only swaps between about equal ones are made, as they need no rating.
    /// </summary>
    private const int MostRated = 24;

    /// <summary>A move pays if it saves this share of the run.</summary>
    private const double LeastGain = 0.001;

    /// <summary>A wait is filled with other work if it lasts this share of a round.</summary>
    private const double LeastWaitFilled = 0.3;

    private const double AlikeWithin = 0.01;
    private const double NoisesOfDoubt = 1.5;

    private readonly Rounds _rounds;
    private readonly double _now;
    private readonly double _workAfterRound;
    private readonly RoundCost _cost;
    private readonly double[] _leftWithBusy;
    private readonly Taker[] _takers;

    /// <summary>Each taker's job has the taker's position. Jobs past the last taker get no machine.</summary>
    private readonly JobState?[] _jobs;

    private Lineup(List<MachineState> team, Fleet fleet, Backlog backlog, Rounds rounds, double work, double now)
    {
        _rounds = rounds;
        _now = now;
        double[] speeds = [.. team.Select(machine => machine.SpeedAt(now))];
        _cost = new RoundCost(speeds);
        _workAfterRound = Math.Max(work - (speeds.Sum() * (rounds.End - now)), 0);
        var running = fleet.All.Where(machine => machine.Running is not null).ToLookup(IsFreeInTime);
        _leftWithBusy = [.. running[false].Select(LeftAfterRound)];
        _takers = Ranked(team.FindAll(machine => IsFreeInTime(machine) && machine.Running?.IsTrial != true));
        _jobs = JobsByLevel(backlog, running[true], team.Count);
    }

    /// <summary>The job that an idle machine is to run, and until when; null if it had better wait.</summary>
    public static (JobState Job, double Until)? Choose(
        MachineState machine,
        Fleet fleet,
        Backlog backlog,
        Rounds rounds,
        double work,
        double now
    )
    {
        var team = fleet.Team(now).FindAll(other => other == machine || CanBeCountedOn(other, fleet, now));
        return new Lineup(team, fleet, backlog, rounds, work, now).Choose(machine);
    }

    private static bool CanBeCountedOn(MachineState machine, Fleet fleet, double now) =>
        machine is { AbsentSince: null, HasDeclined: false, Health.IsFailing: false } && fleet.IsUp(machine, now);

    private bool IsFreeInTime(MachineState machine) =>
        machine.Running is null || machine.FreeAt(_now) < _rounds.End - (Rounds.Tail * _rounds.Length);

    private double LeftAfterRound(MachineState machine)
    {
        double inHand = machine.WorkInHand(_now) - (machine.SpeedAt(_now) * (_rounds.End - _now));
        return machine.Running!.Slice.Remaining + Math.Max(inHand, 0);
    }

    /// <summary>
    /// Where calls are noisy, a machine that has made few gets the benefit of the doubt about its speed.
    /// </summary>
    private Taker[] Ranked(List<MachineState> machines)
    {
        double noise = machines.OrderByDescending(machine => machine.Estimate.Calls).First().Estimate.Noise;
        Taker TakerOf(MachineState machine)
        {
            double doubt = NoisesOfDoubt * noise / Math.Sqrt(Math.Max(machine.Estimate.Evidence, 1));
            return new Taker(machine, machine.SpeedAt(_now) * (1 + doubt), machine.FreeAt(_now));
        }

        return [.. machines.Select(TakerOf).OrderByDescending(Capacity)];
    }

    private double Capacity(Taker taker) => taker.Speed * (_rounds.End - taker.FreeAt);

    private JobState?[] JobsByLevel(Backlog backlog, IEnumerable<MachineState> soonFree, int teamSize)
    {
        var own = _takers.Select(taker => taker.Machine.OwnJob).OfType<JobState>();
        var running = soonFree.Select(machine => machine.Running!.Job).Where(job => job.LeftAfterCall > 0);
        var waiting = backlog.Waiting.Take(teamSize).Union(own.Where(job => job.Stage == Stage.Waiting));
        JobState?[] jobs = [.. waiting.Concat(running).OrderByDescending(job => job.LeftAfterCall)];
        Array.Resize(ref jobs, Math.Max(jobs.Length, _takers.Length));
        return jobs;
    }

    private (JobState Job, double Until)? Choose(MachineState machine)
    {
        UndoMovesThatDoNotPay();
        int position = Array.FindIndex(_takers, taker => taker.Machine == machine);
        if (_jobs[position] is { Stage: Stage.Running })
        {
            AvoidWaitThatDoesNotPay(position);
        }

        return _jobs[position] switch
        {
            null => StandIn(position, _rounds.End),
            { Stage: Stage.Running } awaited => StandIn(position, FreeAt(awaited)),
            var job => (job, _rounds.End),
        };
    }

    private void UndoMovesThatDoNotPay()
    {
        double least = _takers.Length <= MostRated ? Cost() : 0;
        var owners = Enumerable
            .Range(0, _takers.Length)
            .Where(position => _takers[position].Machine.OwnJob is not null);
        foreach (int position in owners.OrderByDescending(position => _takers[position].Machine.OwnJob!.LeftAfterCall))
        {
            int holder = Array.IndexOf(_jobs, _takers[position].Machine.OwnJob);
            if (holder == position || holder < 0)
            {
                continue;
            }

            Swap(position, holder);
            if (AreAlike(position, holder))
            {
                continue;
            }

            double cost = _takers.Length <= MostRated ? Cost() : double.PositiveInfinity;
            least = Math.Min(least, cost);
            if (cost > least + (LeastGain * _rounds.RunTime))
            {
                Swap(position, holder);
            }
        }
    }

    private bool AreAlike(int one, int other) =>
        other < _takers.Length && Math.Abs(Math.Log(Capacity(_takers[one]) / Capacity(_takers[other]))) < AlikeWithin;

    /// <summary>Weighs the wait against the free jobs that are next above and next below.</summary>
    private void AvoidWaitThatDoesNotPay(int position)
    {
        double level = _jobs[position]!.LeftAfterCall;
        var free = Enumerable.Range(0, _jobs.Length).Where(other => _jobs[other] is { Stage: Stage.Waiting });
        var sides = free.OrderBy(other => Math.Abs(_jobs[other]!.Left - level))
            .GroupBy(other => _jobs[other]!.Left > level);
        (int Other, double Cost) best = (position, Cost() - (LeastGain * _rounds.RunTime));
        foreach (int other in sides.Select(side => side.First()))
        {
            Swap(position, other);
            double cost = Cost();
            Swap(position, other);
            if (cost <= best.Cost)
            {
                best = (other, cost);
            }
        }

        Swap(position, best.Other);
    }

    private void Swap(int one, int other) => (_jobs[one], _jobs[other]) = (_jobs[other], _jobs[one]);

    private double FreeAt(JobState job) => job.Stage == Stage.Running ? job.Machine!.FreeAt(_now) : _now;

    private double Cost()
    {
        double[] left = [.. new double[_jobs.Length], .. _leftWithBusy];
        double total = _workAfterRound;
        for (int position = 0; position < _jobs.Length; position++)
        {
            left[position] = _jobs[position]?.LeftAfterCall ?? 0;
            if (position >= _takers.Length)
            {
                continue;
            }

            var (_, speed, freeAt) = _takers[position];
            double start = _jobs[position] is { } job ? Math.Max(freeAt, FreeAt(job)) : _rounds.End;
            left[position] = Math.Max(left[position] - (speed * (_rounds.End - start)), 0);
            total += speed * (start - freeAt);
        }

        return _cost.Of(left, total);
    }

    /// <summary>A machine that must wait a good while works on a free job until it, or that job, is wanted.</summary>
    private (JobState Job, double Until)? StandIn(int position, double until)
    {
        double worthwhile = _now + Math.Max(LeastWaitFilled * _rounds.Length, _rounds.Shortest / 2);
        for (int other = 0; other < _jobs.Length; other++)
        {
            double end = other < _takers.Length ? Math.Min(until, _takers[other].FreeAt) : until;
            if (other != position && _jobs[other] is { Stage: Stage.Waiting } job && end >= worthwhile)
            {
                return (job, end);
            }
        }

        return null;
    }

    private readonly record struct Taker(MachineState Machine, double Speed, double FreeAt);
}
