namespace Qpmtn.Core.Checking;

/// <summary>What a schedule was made under, beyond its problem.</summary>
/// <param name="FirstOffsets">Where each job's work begins; null if all begin at 0.</param>
/// <param name="SetupTimes">What each machine spends at the start of every segment; null if none does.</param>
/// <param name="WholeRanges">Whether the cuts of a job whose work is whole may be rounded to whole numbers.</param>
internal sealed record CheckOptions(
    double[]? FirstOffsets = null,
    double[]? SetupTimes = null,
    bool WholeRanges = false
)
{
    public static CheckOptions None { get; } = new();

    public double FirstOffset(int job) => FirstOffsets?[job] ?? 0;

    public double SetupTime(int machine) => SetupTimes?[machine] ?? 0;
}
