namespace Qpmtn.Core.Model;

/// <summary>How a call ended.</summary>
internal enum Status
{
    Succeeded,
    Failed,
    Skipped,

    /// <summary>It timed out and could not be stopped, so it may still be running. Results show it as failed.</summary>
    Stuck,
}
