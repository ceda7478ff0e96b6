using Qpmtn.Core.Adapting;

namespace Qpmtn.Tests.Simulation;

/// <summary>What the policy is told, and what is true.</summary>
internal sealed record Trial(Workload Workload, World World)
{
    public double Hindsight => Yardsticks.Hindsight(Workload.Jobs.Select(job => job.Work), World);
}

/// <summary>A way in which the world differs from the guesses, and the random cases that show it.</summary>
internal sealed record Scenario(string Name, Func<Trial, Random, Trial> Spoil)
{
    public static readonly Scenario WrongSpeeds = new("Speeds off by up to 2", (trial, _) => trial);

    public static readonly Scenario Noise = new("The same, 10% noise", (trial, _) =>
        trial with
        {
            World = trial.World with { Noise = 0.1 },
        }
    );

    public static readonly Scenario Halving = new("A machine halves", (trial, random) => Changed(trial, 0.5, random));

    public static readonly Scenario Death = new("A machine dies", (trial, random) => Changed(trial, 0, random));

    public static readonly Scenario SilentDeath = new("The same, noticed late", (trial, random) =>
        Changed(trial with { World = trial.World with { DeathIsNoticedLate = true } }, 0, random)
    );

    public static readonly Scenario WildGuesses = new("Speeds off by up to 1,000", (trial, random) =>
        Guessed(trial, speed => speed * LogUniform(random, 1e-3, 1e3))
    );

    public static readonly Scenario NoGuesses = new("No speeds given", (trial, _) => Guessed(trial, _ => null));

    public static readonly Scenario[] All = [WrongSpeeds, Noise, Halving, Death, SilentDeath, WildGuesses, NoGuesses];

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
        double[] sizes = [.. Enumerable.Range(0, jobCount).Select(_ => size())];
        var world = World.Of([
            .. Enumerable.Range(0, machineCount).Select(_ => 1e7 * LogUniform(random, 1, speedRange)),
        ]);
        double scale = LogUniform(random, 100, 36_000) / Yardsticks.Hindsight(sizes, world);
        var workload = new Workload(
            [.. sizes.Select(each => new JobLoad(Math.Ceiling(each * scale)) { Unit = 1 })],
            []
        );
        var trial = new Trial(workload, world with { Seed = random.Next() });
        return Spoil(Guessed(trial, speed => speed * LogUniform(random, 0.5, 2)), random);
    }

    private static double LogUniform(Random random, double least, double most) =>
        least * Math.Pow(most / least, random.NextDouble());

    private static Trial Guessed(Trial trial, Func<double, double?> guess)
    {
        MachineGuess[] guesses = [.. trial.World.Machines.Select(machine => new MachineGuess(guess(machine.Speed)))];
        return trial with { Workload = trial.Workload with { Machines = guesses } };
    }

    /// <summary>Any machine, at any moment of the undisturbed optimum.</summary>
    private static Trial Changed(Trial trial, double factor, Random random)
    {
        double moment = trial.Hindsight * random.NextDouble();
        int changed = random.Next(trial.World.Machines.Length);
        return trial with
        {
            World = trial.World.With(changed, machine => machine with { ChangeAt = moment, Factor = factor }),
        };
    }
}
