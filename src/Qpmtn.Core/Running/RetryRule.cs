namespace Qpmtn.Core.Running;

/// <summary>How often a failed call is retried, and the seconds before the first retry.</summary>
internal readonly record struct RetryRule(int Count, double FirstDelay = 0)
{
    public double DelayBefore(int retry) => Backoff.Delay(FirstDelay, retry);
}

/// <summary>Exponential backoff, for every retry of either policy.</summary>
internal static class Backoff
{
    /// <summary>Past this many doublings a delay outlasts any run, and more would only overflow.</summary>
    private const int MaxDoublings = 30;

    /// <summary>Each delay is twice the one before, up to a maximum. Retries count from 1.</summary>
    public static double Delay(double first, int retry, double max = double.PositiveInfinity) =>
        Math.Min(first * Math.Pow(2, Math.Min(retry - 1, MaxDoublings)), max);
}
