namespace Qpmtn.Core.Adapting;

/// <summary>
/// Chooses an idle machine's job for the rest of a round.
///
/// The Level algorithm gives the k-th fastest machine the job with the k-th most work left. That is optimal however
/// speeds change later, but it moves jobs all the time. So the machine weighs that job against its own and against
/// the nearest that are free, by the least makespan of what each choice would leave at the end of the round.
///
/// Cost: O(m log m).
/// </summary>
internal sealed class Lineup
{
    private readonly MachineState _machine;
    private readonly Rounds _rounds;
    private readonly double _now;
    private readonly double _work;
    private readonly double[] _speeds;
    private readonly List<MachineState> _takers;
    private readonly List<JobState> _jobs;
    private readonly List<MachineState> _tiedUp;

    private Lineup(MachineState machine, Fleet fleet, Backlog backlog, Rounds rounds, double work, double now)
    {
        _machine = machine;
        _rounds = rounds;
        _now = now;
        _work = work;
        var team = fleet.Team(now).FindAll(other => other == machine || CanBeCountedOn(other, fleet, now));
        _speeds = [.. team.Select(other => other.SpeedAt(now))];
        _takers = [.. team.Where(IsFreeInTime).OrderByDescending(Standing)];
        _tiedUp = [.. fleet.All.Where(other => other.Running is not null && !IsFreeInTime(other))];
        _jobs = [.. JobsOnOffer(backlog).OrderByDescending(job => job.LeftAfterCall)];
    }

    /// <summary>The job to run and until when; null if the machine had better wait.</summary>
    public static (JobState Job, double Until)? Choose(
        MachineState machine,
        Fleet fleet,
        Backlog backlog,
        Rounds rounds,
        double work,
        double now
    ) => new Lineup(machine, fleet, backlog, rounds, work, now).Choose();

    private static bool CanBeCountedOn(MachineState machine, Fleet fleet, double now) =>
        machine is { AbsentSince: null, HasDeclined: false, Health.IsFailing: false }
        && machine.Running?.IsTrial != true
        && fleet.IsUp(machine, now);

    /// <summary>The least makespan of jobs, largest first, on all machines but some of the fastest.</summary>
    private static double LeastMakespan(List<double> jobs, double total, double[] speeds, int without, double margin)
    {
        double work = 0;
        double speed = 0;
        double makespan = 0;
        for (int rank = 0; rank + without < speeds.Length; rank++)
        {
            speed += speeds[rank + without];
            if (rank < jobs.Count && rank + without + 1 < speeds.Length)
            {
                work += jobs[rank];
                makespan = Math.Max(makespan, work / speed);
            }
        }

        return speed > 0 ? Math.Max(makespan, total / speed) + (margin * makespan) : 0;
    }

    private (JobState Job, double Until)? Choose()
    {
        int rank = _takers.IndexOf(_machine);
        if (rank >= _jobs.Count)
        {
            return StandIn(double.PositiveInfinity);
        }

        var best = Candidates(rank).OrderBy(job => Cost(job) + Reluctance(job)).First();
        if (best.Stage == Stage.Running)
        {
            return StandIn(best.Machine!.FreeAt(_now));
        }

        return (best, _rounds.End);
    }

    private bool IsFreeInTime(MachineState machine) =>
        machine == _machine || machine.FreeAt(_now) < _rounds.End - (Rounds.Tail * _rounds.Length);

    /// <summary>A machine gets the benefit of the doubt about its speed, and a little more if it has a job in hand.</summary>
    private double Standing(MachineState machine)
    {
        double doubt = Knob.Hope * machine.Estimate.Noise / Math.Sqrt(Math.Max(machine.Estimate.Evidence, 1));
        double standing = machine.SpeedAt(_now) * (1 + doubt);
        return OwnJob(machine) is null ? standing : standing * Knob.Stick;
    }

    private static JobState? OwnJob(MachineState machine) =>
        machine.LastJob is { Stage: Stage.Waiting or Stage.Running } job && job.Machine == machine ? job : null;

    private IEnumerable<JobState> JobsOnOffer(Backlog backlog)
    {
        var inHand = _takers.Select(OwnJob).OfType<JobState>();
        return backlog
            .Waiting.Take(_speeds.Length)
            .Union(inHand.Where(job => job.Stage == Stage.Waiting || job.LeftAfterCall > 0));
    }

    private IEnumerable<JobState> Candidates(int rank)
    {
        JobState?[] candidates =
        [
            _jobs[rank],
            OwnJob(_machine),
            _jobs.Skip(rank).FirstOrDefault(job => job.Stage == Stage.Waiting && !IsAnothers(job)),
            _jobs.Skip(rank).FirstOrDefault(job => job.Stage == Stage.Waiting),
            _jobs.Take(rank).LastOrDefault(job => job.Stage == Stage.Waiting),
        ];
        return candidates.OfType<JobState>().Distinct();
    }

    private bool IsAnothers(JobState job) => job.Machine is { } last && last != _machine && OwnJob(last) == job;

    /// <summary>What a choice must gain to be worth the move.</summary>
    private double Reluctance(JobState job)
    {
        double least = Knob.Tol * _rounds.RunTime;
        if (job == OwnJob(_machine))
        {
            return 0;
        }

        return IsAnothers(job) ? 1.5 * least : least;
    }

    /// <summary>How long the run would go on after this round, if the others took the other jobs by rank.</summary>
    private double Cost(JobState choice)
    {
        List<double> left = [.. _tiedUp.Select(other => other.Running!.Slice.Remaining + LeftInHand(other))];
        double freeAt = choice.Stage == Stage.Running ? choice.Machine!.FreeAt(_now) : _now;
        double done = Progress(_machine, freeAt);
        left.Add(Math.Max(choice.LeftAfterCall - done, 0));
        using var others = _takers.Where(other => other != _machine).GetEnumerator();
        foreach (var job in _jobs.Where(job => job != choice))
        {
            double progress = others.MoveNext() ? Progress(others.Current, others.Current.FreeAt(_now)) : 0;
            left.Add(Math.Max(job.LeftAfterCall - progress, 0));
        }

        left.Sort((one, other) => other.CompareTo(one));
        double lost = (freeAt - _now) * _machine.Pace.Speed;
        double total = Math.Max(_work - (_speeds.Sum() * (_rounds.End - _now)), 0) + lost;
        double asPlanned = LeastMakespan(left, total, _speeds, without: 0, Knob.Margin);
        double withoutFastest = LeastMakespan(left, total, _speeds, without: 1, 0);
        return asPlanned + (Knob.Robust * withoutFastest);
    }

    private double Progress(MachineState machine, double from) =>
        machine.SpeedAt(_now) * Math.Max(_rounds.End - from, 0);

    private double LeftInHand(MachineState machine) => Math.Max(machine.WorkInHand(_now) - Progress(machine, _now), 0);

    /// <summary>A machine that must wait a good while works on a free job until it, or that job, is wanted.</summary>
    private (JobState Job, double Until)? StandIn(double until)
    {
        double worthwhile = _now + Math.Max(Knob.Gap * _rounds.Length, _rounds.Shortest / 2);
        for (int rank = 0; rank < _jobs.Count; rank++)
        {
            bool isWanted = rank < _takers.Count && _takers[rank] != _machine;
            double end = Math.Min(until, isWanted ? _takers[rank].FreeAt(_now) : _rounds.End);
            if (_jobs[rank].Stage == Stage.Waiting && end >= worthwhile)
            {
                return (_jobs[rank], end);
            }
        }

        return null;
    }
}
