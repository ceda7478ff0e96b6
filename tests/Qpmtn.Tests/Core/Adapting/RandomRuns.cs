using Qpmtn.Core.Adapting;
using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;
using Qpmtn.Core.Running;
using Qpmtn.Tests.Simulation;
using static Qpmtn.Tests.Support.Downtimes;

namespace Qpmtn.Tests.Core.Adapting;

/// <summary>Random runs with every option, in which anything may go wrong.</summary>
internal sealed class RandomRuns(Random random)
{
    /// <summary>About how long such a run takes, in seconds.</summary>
    public const double Span = 100;

    public static Trial Draw(Random random) => new RandomRuns(random).Draw();

    private Trial Draw()
    {
        int jobCount = random.Next(1, 25);
        TrueMachine[] hosts = [.. Enumerable.Range(0, random.Next(1, 6)).Select(_ => Machine())];
        MachineGuess[] guesses = [.. hosts.Select((host, index) => Guess(host) with { Host = index })];
        int maxSlots = Sometimes() ? 3 : 1;
        int[] hostOf = [.. hosts.SelectMany((_, host) => Enumerable.Repeat(host, random.Next(maxSlots) + 1))];
        TrueMachine[] machines = [.. hostOf.Select(host => hosts[host])];
        int[][] sets = [null, .. Enumerable.Range(0, Sometimes() ? 3 : 0).Select(_ => SlotsOfSome(hostOf))];
        double typicalWork = Span * machines.Sum(machine => machine.Speed) / jobCount;
        double unit = random.GetItems([0, 1, 7, 0.25], 1)[0];
        var jobs = Enumerable
            .Range(0, jobCount)
            .Select(_ => Job(typicalWork, unit) with { Allowed = random.GetItems(sets, 1)[0] });
        var outages = Enumerable.Range(0, Sometimes() ? 4 : 0).SelectMany(_ => Outage(hostOf));
        var workload = new Workload([.. jobs], [.. hostOf.Select(host => guesses[host])])
        {
            Outages = new Outages([.. outages]),
            WholeJobs = Sometimes(),
            Unordered = Sometimes(),
            MaxAttempts = Sometimes() ? random.Next(1, 4) : null,
            Until = Sometimes() && Sometimes() ? 2 * Moment() : double.PositiveInfinity,
            SliceTime = Sometimes() ? Span / 20 : null,
            RetryCount = Sometimes() ? 2 : 0,
            RetryDelay = Sometimes() ? 0.5 : 0,
            Timeout = Sometimes() ? Span / 2 : null,
        };
        return new Trial(workload, Faulty(new World(machines), workload));
    }

    private bool Sometimes() => random.Next(4) == 0;

    private double Moment() => Span * random.NextDouble();

    private TrueMachine Machine() =>
        new(1 + (100 * random.NextDouble()))
        {
            ChangeAt = Sometimes() ? Moment() : double.PositiveInfinity,
            Factor = random.GetItems([0, 0.1, 0.5, 3], 1)[0],
            CallCost = Sometimes() ? random.NextDouble() : 0,
            WarmUp = Sometimes() ? 0.3 : 0,
            AsksFrom = Sometimes() ? Moment() / 10 : 0,
            LostAt = Sometimes() && Sometimes() ? Moment() : double.PositiveInfinity,
            BackAt = Sometimes() ? 2 * Moment() : double.PositiveInfinity,
            BreaksAt = Sometimes() ? Moment() : double.PositiveInfinity,
        };

    private int[] SlotsOfSome(int[] hostOf)
    {
        int[] hosts = random.GetItems(hostOf, 2);
        return [.. Enumerable.Range(0, hostOf.Length).Where(slot => hosts.Contains(hostOf[slot]))];
    }

    private MachineGuess Guess(TrueMachine machine) =>
        new(Sometimes() ? null : machine.Speed * Math.Pow(1000, (2 * random.NextDouble()) - 1));

    private JobLoad Job(double typicalWork, double unit)
    {
        double work = Sometimes() && Sometimes() ? 0 : 2 * typicalWork * random.NextDouble();
        return new JobLoad(unit == 0 ? work : Math.Ceiling(work))
        {
            Unit = unit,
            Release = Sometimes() ? Moment() : 0,
            Deadline = Sometimes() ? 2 * Moment() : null,
        };
    }

    private Window<Real>[] Outage(int[] hostOf)
    {
        double start = Moment();
        double end = start + (Moment() / 5);
        return Sometimes() ? [Down(null, start, end)] : [.. SlotsOfSome(hostOf).Select(slot => Down(slot, start, end))];
    }

    private World Faulty(World world, Workload workload)
    {
        double failing = Sometimes() ? random.NextDouble() / 2 : 0;
        double hanging = workload.Timeout is null ? 0 : 0.05;
        int badJob = Sometimes() ? random.Next(workload.Jobs.Count) : -1;
        return world with
        {
            Noise = Sometimes() ? 0.3 : 0,
            FailureRate = Sometimes() ? 0.1 : 0,
            Fails = (slice, _) => slice.Job == badJob || random.NextDouble() < failing,
            Hangs = (_, _) => random.NextDouble() < hanging,
            StuckFor = Sometimes() ? Moment() : 0,
            Seed = random.Next(),
        };
    }
}
