namespace Qpmtn.Core.Numbers;

/// <summary>
/// Random numbers that are the same on every run and runtime, which System.Random does not promise.
/// A linear congruential generator with Knuth's MMIX constants, of which only the high bits are used.
/// </summary>
internal sealed class SeededRandom
{
    private const ulong Multiplier = 6364136223846793005;
    private const ulong Increment = 1442695040888963407;

    private ulong _state;

    /// <summary>A number from 0 up to, not including, the count.</summary>
    public int Next(int count)
    {
        _state = unchecked((_state * Multiplier) + Increment);
        return (int)(((_state >> 32) * (ulong)count) >> 32);
    }
}
