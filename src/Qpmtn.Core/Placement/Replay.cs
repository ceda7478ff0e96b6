using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;

namespace Qpmtn.Core.Placement;

/// <summary>
/// Plays a schedule again, with setups and with each cut moved to the nearest place where a job may stop. The parts
/// keep their machines and their order, and each starts as early as it can within its old period of up time. What a
/// period cannot hold goes to the job's next part, and what is left at the end is list-scheduled.
/// </summary>
internal sealed class Replay<T>(Problem<T> problem, Setup<T> setup, Pausing<T> pausing, CancellationToken stop)
    where T : struct, IScalar<T>
{
    private readonly (T Start, T? End)[]?[] _upTimes = new (T, T?)[problem.Speed.Length][];
    private readonly T[] _machineFree = new T[problem.Speed.Length];
    private readonly Progress[] _jobs = new Progress[problem.Work.Length];
    private readonly List<Piece<T>> _pieces = [];

    public Attempt<T> Run(List<Piece<T>> planned)
    {
        foreach (var piece in planned)
        {
            _jobs[piece.Job].PartsLeft++;
        }

        foreach (var piece in planned.InOrder())
        {
            stop.ThrowIfCancellationRequested();
            Play(piece);
        }

        var rest = new ListSchedule<T>(problem, pausing, stop, _machineFree, setup).Best([.. Unplaced()]);
        var attempt = Attempt<T>.Of(problem, setup.Joined(_pieces.Concat(rest.Pieces)));
        attempt.Unplaced = rest.Unplaced;
        return attempt;
    }

    private void Play(Piece<T> piece)
    {
        ref var job = ref _jobs[piece.Job];
        job.Planned += piece.Work;
        job.PartsLeft--;

        if (UpIntervalOf(piece) is not var (opens, closes))
        {
            return;
        }

        T speed = problem.Speed[piece.Machine];
        T jobReady = Scalar.Max(job.Free, problem.ReleaseOf(piece.Job));
        T machineReady = Scalar.Max(opens, _machineFree[piece.Machine]);
        T start = Scalar.Max(machineReady, jobReady);
        T ready = start + setup[piece.Machine];
        T work = problem.Work[piece.Job];
        T cut = NearestCut(job, work);
        if (closes is { } edge)
        {
            if (ready > edge)
            {
                return;
            }

            T reach = job.Done + ((edge - ready) * speed);
            if (cut.Exceeds(reach))
            {
                cut = pausing.Within(reach);
            }
        }

        bool needsOnlySetup = !work.IsPositive && !setup.IsFree && !job.HasStarted;
        if (cut <= job.Done && !needsOnlySetup)
        {
            return;
        }

        T amount = cut - job.Done;
        T finish = ready + (amount / speed);
        T end = Scalar.Min(finish, closes ?? finish);
        _pieces.Add(new Piece<T>(piece.Job, piece.Machine, start, end, amount));
        job.HasStarted = true;
        job.Done = cut;
        job.Free = end;
        _machineFree[piece.Machine] = end;
    }

    private T NearestCut(in Progress job, T work)
    {
        T cut = pausing.Nearest(job.Planned);
        bool continues = job.PartsLeft > 0 && work.Exceeds(cut);
        return continues ? cut : work;
    }

    /// <summary>Null for a machine that is never up, where only a job without work can have been put.</summary>
    private (T Start, T? End)? UpIntervalOf(Piece<T> piece)
    {
        var intervals = _upTimes[piece.Machine] ??= [.. problem.Timeline.UpTimes(piece.Machine)];
        int next = Search.First(intervals.Length, index => intervals[index].Start > piece.Start);
        return intervals.Length == 0 ? null : intervals[Math.Max(next - 1, 0)];
    }

    private IEnumerable<Demand<T>> Unplaced()
    {
        foreach (var demand in setup.Demands(problem))
        {
            var job = _jobs[demand.Job];
            if (!job.HasStarted || job.Done < demand.Work)
            {
                yield return demand with
                {
                    Work = demand.Work - job.Done,
                    Release = Scalar.Max(demand.Release, job.Free),
                };
            }
        }
    }

    /// <summary>The work that the old schedule and the new one have given a job so far, and when it is free.</summary>
    private record struct Progress(T Planned, T Done, T Free, int PartsLeft, bool HasStarted);
}
