using Qpmtn.Core.Numbers;

namespace Qpmtn.Core.Checking;

/// <summary>Compares times that may have been saved with 15 digits.</summary>
internal static class SavedTimes
{
    public static bool IsAfter(this double time, double other) =>
        time - other > Tolerance.Saved * Math.Max(Math.Abs(time), Math.Abs(other));
}
