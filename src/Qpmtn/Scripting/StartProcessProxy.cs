using System.Collections.Concurrent;
using System.Diagnostics;
using System.Management.Automation.Runspaces;

namespace Qpmtn.Scripting;

/// <summary>
/// Records the processes that a script starts with Start-Process -Wait or -PassThru. The cmdlet shows its process only
/// as output, so a proxy command asks for that. A program started with neither switch is meant to run on its own.
/// </summary>
internal sealed class StartProcessProxy
{
    private const string Body = """
        $isAdded = $Wait -and -not $PassThru
        if ($isAdded) { $PSBoundParameters['PassThru'] = $true }
        $record = { process { $__startProcess.Started.Enqueue($_); if (-not $isAdded) { $_ } } }
        $pipeline = { & $__startProcess.Cmdlet @PSBoundParameters | & $record }.GetSteppablePipeline()
        $pipeline.Begin($PSCmdlet)
        $pipeline.Process()
        $pipeline.End()
        """;

    private ScriptBlock? _proxy;

    /// <summary>The processes since the last reset.</summary>
    public ConcurrentQueue<Process> Started { get; } = new();

    public CmdletInfo? Cmdlet { get; private set; }

    /// <summary>The proxy is made when a script first looks for the cmdlet, so other scripts load nothing.</summary>
    public void Install(SessionStateProxy session)
    {
        _proxy = null;
        session.SetVariable("__startProcess", this);
        session.InvokeCommand.PostCommandLookupAction = Intercept;
    }

    public void Reset()
    {
        while (Started.TryDequeue(out _)) { }
    }

    private void Intercept(object sender, CommandLookupEventArgs lookup)
    {
        var command = (lookup.Command as AliasInfo)?.ResolvedCommand ?? lookup.Command;
        if (command is CmdletInfo { Name: "Start-Process", ModuleName: "Microsoft.PowerShell.Management" } cmdlet)
        {
            Cmdlet = cmdlet;
            lookup.CommandScriptBlock = _proxy ??= ProxyOf(new CommandMetadata(cmdlet));
        }
    }

    private static ScriptBlock ProxyOf(CommandMetadata cmdlet) =>
        ScriptBlock.Create(
            $"{ProxyCommand.GetCmdletBindingAttribute(cmdlet)} param({ProxyCommand.GetParamBlock(cmdlet)}) {Body}"
        );
}
