namespace Qpmtn.Core.Adapting;

/// <summary>The failures of a job's next range.</summary>
internal sealed class Trouble
{
    public int Tries { get; set; }

    public double LastFailure { get; set; }

    /// <summary>No machine tries the range before this time.</summary>
    public double NotBefore { get; set; }

    /// <summary>
    /// Whether it has failed twice on a machine that did other work in between, which points at the job.
    /// </summary>
    public bool IsProven { get; set; }

    public Dictionary<MachineState, Mishap> Mishaps { get; } = [];
}

/// <summary>The failures of one range on one machine.</summary>
/// <param name="Count">How many there were.</param>
/// <param name="First">When the first was noticed.</param>
/// <param name="RepeatAt">When this machine may try the range again.</param>
/// <param name="Successes">The machine's count of successes at the last of them.</param>
internal readonly record struct Mishap(int Count, double First, double RepeatAt, int Successes);
