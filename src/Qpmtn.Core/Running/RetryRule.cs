namespace Qpmtn.Core.Running;

/// <summary>How often a call that has failed is tried again, and the seconds before the first retry.</summary>
internal readonly record struct RetryRule(int Count, double FirstDelay = 0)
{
    /// <summary>Past this many doublings a delay outlasts any run, and more would only overflow.</summary>
    private const int MostDoublings = 30;

    /// <summary>Each delay is twice the one before. Retries count from 1.</summary>
    public double DelayBefore(int retry) => FirstDelay * Math.Pow(2, Math.Min(retry - 1, MostDoublings));
}
