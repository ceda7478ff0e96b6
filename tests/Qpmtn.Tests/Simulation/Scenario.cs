using Qpmtn.Core.Adapting;

namespace Qpmtn.Tests.Simulation;

/// <summary>What the policy is told, and what is true.</summary>
internal sealed record Trial(Workload Workload, World World)
{
    /// <summary>The machines on which each job works, where the policy is not told.</summary>
    public int[][] WorksOn { get; init; }

    public double Hindsight => Baselines.Hindsight(TrueWork, World);

    /// <summary>No run can end sooner, but for luck with noise.</summary>
    public double LowerBound
    {
        get
        {
            int[][] allowed = WorksOn ?? [.. Workload.Jobs.Select(job => job.Allowed)];
            if (Workload.Unordered)
            {
                double speed = World.Machines.Sum(machine => machine.Speed);
                return (TrueWork.Sum() / speed) + World.Machines.Min(machine => machine.CallCost);
            }

            double bound = Baselines.WithOneCallEach(TrueWork, World);
            return allowed.Any(set => set is not null)
                ? Math.Max(bound, Baselines.Restricted(TrueWork, allowed, World))
                : bound;
        }
    }

    private double[] TrueWork =>
        [.. Workload.Jobs.Select((job, index) => World.TrueWork(new Slice(index, 0, 0, job.Work, 1, 0)))];

    public Trial With(Func<World, World> change) => this with { World = change(World) };

    public Trial WithJobs(Func<JobLoad, JobLoad> change) =>
        this with
        {
            Workload = Workload with { Jobs = [.. Workload.Jobs.Select(change)] },
        };

    public Trial Guessing(Func<double, double?> guess) =>
        this with
        {
            Workload = Workload with
            {
                Machines = [.. World.Machines.Select(machine => new MachineGuess(guess(machine.Speed)))],
            },
        };

    /// <summary>Each call costs a share of the optimal run.</summary>
    public Trial Costing(double share)
    {
        double cost = share * Hindsight;
        return With(world => world.WithAll(machine => machine with { CallCost = cost }));
    }

    /// <summary>The same jobs in proportion, with an optimum of some seconds.</summary>
    public Trial Lasting(double seconds)
    {
        double scale = seconds / Hindsight;
        return WithJobs(job => job with { Work = Math.Ceiling(job.Work * scale) });
    }
}

/// <summary>A way in which the world differs from the guesses, and the random cases that show it.</summary>
internal sealed record Scenario(string Name, Func<Trial, Random, Trial> Perturb)
{
    /// <summary>Speeds are guessed, and calls are free.</summary>
    public static readonly Scenario[] Guessed =
    [
        new("Speeds off by up to 2", (trial, _) => trial),
        new("The same, 10% noise", (trial, _) => trial.With(world => world with { Noise = 0.1 })),
        new("A machine halves", (trial, random) => Changed(trial, 0.5, random)),
        new("A machine dies", (trial, random) => Changed(trial, 0, random)),
        new("The same, noticed late", (trial, random) =>
            Changed(trial.With(world => world with { DeathIsNoticedLate = true }), 0, random)
        ),
        new("Speeds off by up to 1,000", (trial, random) =>
            trial.Guessing(speed => speed * LogUniform(random, 1e-3, 1e3))
        ),
    ];

    public static readonly Scenario[] All =
    [
        .. Guessed,
        Blind("No speeds given", (trial, _) => trial),
        Blind("A call costs 1%", (trial, _) => trial.Costing(0.01)),
        Blind("A call costs 3%", (trial, _) => trial.Costing(0.03)),
        Blind("1%, equal machines", (trial, _) =>
            trial.With(world => world.WithAll(_ => world.Machines[0])).Costing(0.01)
        ),
        Blind("One job, 1.2 s a call", (trial, random) =>
            OneJob(trial, random, 4, 1).With(world => world.WithAll(machine => machine with { CallCost = 1.2 }))
        ),
        Blind("Sizes off by up to 3", WrongSizes),
        Blind("First fifth takes no time", (trial, _) => CachedStart(trial)),
        Blind("A tenth of calls fail", (trial, _) => trial.With(world => world with { FailureRate = 0.1 })),
        Blind("A third work on one machine", WorkingOnOneMachine),
        Blind("Allowed machines", Restricted),
        Blind("Allowed machines, 1% a call", (trial, random) => Restricted(trial, random).Costing(0.01)),
        new("Slots", (trial, random) => WithSlots(trial, random)),
        new("Slots, 1% a call", (trial, random) => WithSlots(trial, random).Costing(0.01)),
        Blind("Unordered, one job on 4, 2, 1", (trial, random) => Unordered(OneJob(trial, random, 4, 2, 1))),
        Blind("Unordered, 1% a call", (trial, _) => Unordered(trial).Costing(0.01)),
        Blind("Costs differ and vary", UnevenCosts),
        Blind("5 to 30 s on a real computer", OnARealComputer),
        Blind("10 to 100 units a machine", Coarse),
        Blind("One early call stalls", EarlyStall),
        new("Whole jobs, speeds off by 2", (trial, _) =>
            trial with
            {
                Workload = trial.Workload with { WholeJobs = true },
            }
        ),
    ];

    public static Scenario Named(string name) => All.Single(scenario => scenario.Name == name);

    /// <summary>
    /// 3 to 200 jobs, evenly on a log scale, and 2 to 16 machines. Sizes are equal, or even from 1 to 100, or even on a
    /// log scale from 1 to 1,000, each a third of the time. True speeds are equal a quarter of the time, and else even
    /// on a log scale from 1 to 10. Work is in whole bytes, scaled so that the optimum takes 100 s to 10 h.
    /// </summary>
    public Trial Draw(int seed)
    {
        var random = new Random(seed);
        int jobCount = (int)LogUniform(random, 3, 201);
        int machineCount = random.Next(2, 17);
        Func<double> size = random.Next(3) switch
        {
            0 => () => 1,
            1 => () => 1 + (99 * random.NextDouble()),
            _ => () => LogUniform(random, 1, 1000),
        };
        double speedRange = random.Next(4) == 0 ? 1 : 10;
        JobLoad[] jobs = [.. Enumerable.Range(0, jobCount).Select(_ => new JobLoad(size()) { Unit = 1 })];
        var world = World.Of([
            .. Enumerable.Range(0, machineCount).Select(_ => 1e7 * LogUniform(random, 1, speedRange)),
        ]);
        double seconds = LogUniform(random, 100, 36_000);
        var trial = new Trial(new Workload(jobs, []), world with { Seed = random.Next() }).Lasting(seconds);
        return Perturb(trial.Guessing(speed => speed * LogUniform(random, 0.5, 2)), random);
    }

    private static double LogUniform(Random random, double min, double max) =>
        min * Math.Pow(max / min, random.NextDouble());

    /// <summary>A scenario in which no speeds are given.</summary>
    private static Scenario Blind(string name, Func<Trial, Random, Trial> perturb) =>
        new(name, (trial, random) => perturb(trial, random).Guessing(_ => null));

    /// <summary>Any machine, at any moment of the undisturbed optimum.</summary>
    private static Trial Changed(Trial trial, double factor, Random random)
    {
        double moment = trial.Hindsight * random.NextDouble();
        int changed = random.Next(trial.World.Machines.Length);
        return trial.With(world => world.With(changed, each => each with { ChangeAt = moment, Factor = factor }));
    }

    /// <summary>It takes 20 s to an hour on the fastest machine.</summary>
    private static Trial OneJob(Trial trial, Random random, params double[] speeds)
    {
        var world = World.Of([.. speeds.Select(speed => 1e6 * speed)]) with { Seed = trial.World.Seed };
        return new Trial(new Workload([trial.Workload.Jobs[0]], []), world).Lasting(LogUniform(random, 20, 3600));
    }

    private static Trial Unordered(Trial trial) => trial with { Workload = trial.Workload with { Unordered = true } };

    private static Trial WrongSizes(Trial trial, Random random)
    {
        double[] factors = [.. trial.Workload.Jobs.Select(_ => LogUniform(random, 1 / 3.0, 3))];
        return trial.With(world => world with { TrueWork = slice => slice.Work * factors[slice.Job] });
    }

    private static Trial CachedStart(Trial trial)
    {
        double Uncached(Slice slice) =>
            Math.Clamp(slice.Offset + slice.Work - (trial.Workload.Jobs[slice.Job].Work / 5), 0, slice.Work);

        return trial.With(world => world with { TrueWork = Uncached });
    }

    private static Trial WorkingOnOneMachine(Trial trial, Random random)
    {
        int machines = trial.World.Machines.Length;
        int[][] worksOn =
        [
            .. trial.Workload.Jobs.Select(_ => random.Next(3) == 0 ? new[] { random.Next(machines) } : null),
        ];
        bool Fails(Slice slice, double time) => worksOn[slice.Job]?.Contains(slice.Machine) == false;

        return trial.With(world => world with { Fails = Fails }) with
        {
            WorksOn = worksOn,
        };
    }

    /// <summary>Each job has one of up to five random sets of machines, or none.</summary>
    private static Trial Restricted(Trial trial, Random random)
    {
        int[] Subset()
        {
            int[] machines = [.. Enumerable.Range(0, trial.World.Machines.Length)];
            random.Shuffle(machines);
            return [.. machines.Take(random.Next(1, machines.Length)).Order()];
        }

        int[][] sets = [null, .. Enumerable.Range(0, random.Next(1, 6)).Select(_ => Subset())];
        return trial.WithJobs(job => job with { Allowed = sets[random.Next(sets.Length)] });
    }

    /// <summary>Up to six of the machines become hosts of 1 to 8 slots. No speeds are given.</summary>
    private static Trial WithSlots(Trial trial, Random random)
    {
        int[] hosts =
        [
            .. trial.World.Machines.Take(6).SelectMany((_, host) => Enumerable.Repeat(host, random.Next(1, 9))),
        ];
        return new Trial(
            trial.Workload with
            {
                Machines = [.. hosts.Select(host => new MachineGuess(null) { Host = host })],
            },
            trial.World with
            {
                Machines = [.. hosts.Select(host => trial.World.Machines[host])],
            }
        );
    }

    /// <summary>A machine's calls cost 0.1% to 2% of the run, with 30% noise on that and 10% on the work.</summary>
    private static Trial UnevenCosts(Trial trial, Random random)
    {
        double run = trial.Hindsight;
        var world = trial.World.WithAll(each => each with { CallCost = run * LogUniform(random, 0.001, 0.02) });
        return trial with { World = world with { CostNoise = 0.3, Noise = 0.1 } };
    }

    /// <summary>A call costs 2 to 12 ms, and a machine's first one up to 0.4 s more.</summary>
    private static Trial OnARealComputer(Trial trial, Random random) =>
        trial
            .Lasting(LogUniform(random, 5, 30))
            .With(world => world with { Jitter = 0.01 })
            .With(world => world.WithAll(each => each with { CallCost = 0.002, WarmUp = 0.4 * random.NextDouble() }));

    private static Trial Coarse(Trial trial, Random random)
    {
        double share = trial.Workload.Jobs.Sum(job => job.Work) / trial.World.Machines.Length;
        double unit = Math.Ceiling(share / LogUniform(random, 10, 100));
        return trial.WithJobs(job => job with { Unit = unit });
    }

    /// <summary>The fastest machine's first call of over a ten-thousandth of the run stalls for 3% of it.</summary>
    private static Trial EarlyStall(Trial trial, Random random)
    {
        double fastest = trial.World.Machines.Max(machine => machine.Speed);
        double notable = 1e-4 * trial.Hindsight * fastest;
        Slice stalled = null;
        double Stalling(Slice slice)
        {
            bool isCall = slice.Remaining > 0 && trial.World.Machines[slice.Machine].Speed == fastest;
            stalled ??= isCall && slice.Work > notable ? slice : null;
            return ReferenceEquals(slice, stalled) ? slice.Work + (300 * notable) : slice.Work;
        }

        return trial.With(world => world with { TrueWork = Stalling });
    }
}
