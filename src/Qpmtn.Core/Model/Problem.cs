using Qpmtn.Core.Numbers;

namespace Qpmtn.Core.Model;

/// <summary>
/// Jobs and machines, known by their input positions. Work, speeds and release times are finite and not
/// negative, and some machine has speed: whoever reads the input sees to that, since only they can name the item.
/// </summary>
internal sealed class Problem<T>
    where T : struct, IScalar<T>
{
    private bool? _isRestricted;

    public Problem(
        T[] work,
        T[] speed,
        T[]? release = null,
        T?[]? deadline = null,
        IReadOnlyList<Window<T>>? downtime = null
    )
    {
        Work = work;
        Speed = speed;
        if (release is not null && release.Any(time => time.IsPositive))
        {
            Release = release;
        }

        if (deadline is not null && deadline.Any(time => time is not null))
        {
            Deadline = deadline;
        }

        Downtime = downtime ?? [];
        Fastest = Scalar.RankPositive(speed);
        TotalWork = InRange(Sum<T>.Of(work), Magnitude.TotalWork);
        TotalSpeed = InRange(Sum<T>.Of(speed), Magnitude.TotalSpeed);
        Limits.WindowsByMachines.Check((long)Downtime.Count * Fastest.Length);
    }

    public T[] Work { get; }

    public T[] Speed { get; }

    /// <summary>Null when every job may start at 0.</summary>
    public T[]? Release { get; }

    /// <summary>Null when no job has one.</summary>
    public T?[]? Deadline { get; }

    public IReadOnlyList<Window<T>> Downtime { get; }

    /// <summary>Null when every job may run on every machine. Each set has a machine with speed.</summary>
    public AllowedMachines? Allowed { get; init; }

    /// <summary>Whether some job may not use some machine that has speed.</summary>
    public bool IsRestricted => _isRestricted ??= Allowed is not null && Allowed.Excludes(Fastest);

    /// <summary>The machines that have speed, fastest first.</summary>
    public int[] Fastest { get; }

    public T TotalWork { get; }

    public T TotalSpeed { get; }

    public bool HasJobWindows => Release is not null || Deadline is not null;

    public bool HasWindows => HasJobWindows || Downtime.Count > 0;

    public Timeline<T> Timeline => field ??= Timeline<T>.Of(Fastest, Speed.Length, Downtime);

    public static T InRange(T value, Magnitude magnitude)
    {
        if (value.ToDouble() <= double.MaxValue)
        {
            return value;
        }

        throw new OutOfRangeException(magnitude);
    }

    public T ReleaseOf(int job) => Release?[job] ?? Scalar<T>.Zero;

    public T? DeadlineOf(int job) => Deadline?[job];

    public bool Permits(int job, int machine) => Allowed?.Permits(job, machine) ?? true;

    /// <summary>For each set of allowed machines that has any, its jobs that have work.</summary>
    public int[][] JobsWithWorkBySet()
    {
        var jobsOf = new List<int>?[Allowed!.Sets.Length];
        for (int job = 0; job < Work.Length; job++)
        {
            if (Work[job].IsPositive)
            {
                (jobsOf[Allowed.SetOfJob[job]] ??= []).Add(job);
            }
        }

        return [.. jobsOf.OfType<List<int>>().Select(jobs => jobs.ToArray())];
    }

    /// <summary>The jobs that have work.</summary>
    public Demand<T>[] Demands()
    {
        var demands = new Demand<T>[Work.Count(work => work.IsPositive)];
        int count = 0;
        for (int job = 0; job < Work.Length; job++)
        {
            if (Work[job].IsPositive)
            {
                demands[count++] = new Demand<T>(job, Work[job], ReleaseOf(job), DeadlineOf(job));
            }
        }

        return demands;
    }

    /// <summary>The most machines that some demands can use at once.</summary>
    public int MachinesUsableBy(Demand<T>[] demands) => Math.Min(Fastest.Length, demands.Sum(demand => demand.Width));

    public Problem<T> WithWork(T[] work) => new(work, Speed, Release, Deadline, Downtime) { Allowed = Allowed };

    /// <summary>The problem without its release times and deadlines or, if it has none, without its downtime.</summary>
    public Problem<T> WithFewerWindows() =>
        new(Work, Speed, downtime: HasJobWindows ? Downtime : null) { Allowed = Allowed };

    public Problem<T> WithoutRestriction() => new(Work, Speed, Release, Deadline, Downtime);

    public Problem<T> WithDowntime(IReadOnlyList<Window<T>> downtime) =>
        new(Work, Speed, Release, Deadline, downtime) { Allowed = Allowed };

    public Problem<T> WithDeadlinesMoved(T amount) =>
        new(Work, Speed, Release, Deadline?.Select(deadline => deadline?.Plus(amount)).ToArray(), Downtime)
        {
            Allowed = Allowed,
        };

    public Problem<Rational> ToExact() =>
        new(
            Array.ConvertAll(Work, value => value.ToRational()),
            Array.ConvertAll(Speed, value => value.ToRational()),
            Release?.Select(time => time.ToRational()).ToArray(),
            Deadline?.Select(time => time?.ToRational()).ToArray(),
            [
                .. Downtime.Select(window => new Window<Rational>(
                    window.Machine,
                    window.Start.ToRational(),
                    window.End?.ToRational()
                )),
            ]
        )
        {
            Allowed = Allowed,
        };
}

/// <summary>
/// A machine (every machine, if null) is down from the start up to, not including, the end (forever, if null).
/// </summary>
internal readonly record struct Window<T>(int? Machine, T Start, T? End)
    where T : struct, IScalar<T>;

/// <summary>
/// Work that a job still needs between two times. One of greater width stands for that many equal jobs.
/// </summary>
internal readonly record struct Demand<T>(int Job, T Work, T Release, T? Deadline, int Width = 1)
    where T : struct, IScalar<T>
{
    public T Due(T horizon) => Scalar.Min(Deadline ?? horizon, horizon);
}
