using System.Management.Automation.Runspaces;

namespace Qpmtn.Scripting;

/// <summary>
/// Keeps a stuck script from holding up the end of the process. On exit PowerShell closes every runspace that is still
/// open, and waits for its script. It passes over one that is already closing.
/// </summary>
internal sealed class ExitGuard : IDisposable
{
    private static readonly TimeSpan MaxWait = TimeSpan.FromSeconds(5);

    private readonly Runspace _caller;
    private readonly Runspace _worker;

    public ExitGuard(Runspace caller, Runspace worker)
    {
        _caller = caller;
        _worker = worker;
        _caller.StateChanged += OnCallerChanged;
    }

    public void Dispose() => _caller.StateChanged -= OnCallerChanged;

    private void OnCallerChanged(object sender, RunspaceStateEventArgs change)
    {
        if (change.RunspaceStateInfo.State == RunspaceState.Closing)
        {
            Background.Start(_worker.Close);
            SpinWait.SpinUntil(() => _worker.RunspaceStateInfo.State != RunspaceState.Opened, MaxWait);
        }
    }
}
