using System.Collections;
using System.Diagnostics;
using System.Management.Automation.Runspaces;

namespace Qpmtn.Engine;

/// <summary>The pipeline that a runspace is running, as another thread sees it.</summary>
internal sealed class RunningPipeline(Runspace runspace)
{
    private readonly object? _pipeline = Internals.RunningPipeline?.Invoke(runspace, []);

    /// <summary>Whether a stop has taken effect, so that the script starts no further statement.</summary>
    public bool IsStopping => _pipeline is null || Internals.IsStopping.Of(_pipeline) is true;

    /// <summary>The programs that it waits for, at any depth. None are found in Windows PowerShell.</summary>
    public IEnumerable<Process> Programs =>
        Items(Internals.NestedPipelines.Of(Internals.Stopper.Of(_pipeline)))
            .SelectMany(nested => Items(Internals.Processors.Of(nested)))
            .Select(processor => Internals.NativeProcess.Of(processor))
            .OfType<Process>();

    private static IEnumerable<object> Items(object? list) => (list as IEnumerable)?.Cast<object>() ?? [];
}
