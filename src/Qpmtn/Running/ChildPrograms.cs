using System.ComponentModel;
using System.Diagnostics;
using System.Reflection;
using Qpmtn.Engine;

namespace Qpmtn.Running;

/// <summary>
/// Ends the programs that a stopped script would leave running beside its retry. PowerShell kills the programs that
/// the script calls, but not their children, such as the curl in a shell script, and nothing from Start-Process.
/// </summary>
internal static class ChildPrograms
{
    private static readonly TimeSpan MaxWait = TimeSpan.FromSeconds(1);

    /// <param name="pipeline">The script.</param>
    /// <param name="started">What it has started with Start-Process.</param>
    /// <param name="stop">Asks the script to stop, without waiting for it.</param>
    public static void StopAndKill(RunningPipeline pipeline, IEnumerable<Process> started, Action stop)
    {
        // An orphan no longer shows whose child it was, so the children are found first.
        var children = ChildrenOf(pipeline);
        stop();

        // Each goes only after what waits for it, which would otherwise go on to its next line.
        SpinWait.SpinUntil(() => pipeline.IsStopping, MaxWait);
        foreach (var (parent, child) in children)
        {
            UnlessGone(() => SpinWait.SpinUntil(() => parent.HasExited, MaxWait));
            UnlessGone(() => KillTree(child));
        }

        foreach (var process in started)
        {
            UnlessGone(() => KillTree(process));
            UnlessGone(() => SpinWait.SpinUntil(() => process.HasExited, MaxWait));
        }
    }

    private static List<(Process Parent, Process Child)> ChildrenOf(RunningPipeline pipeline)
    {
        HashSet<int> programs = [];
        UnlessGone(() => programs.UnionWith(pipeline.Programs.Select(program => program.Id)));

        List<(Process, Process)> children = [];
        void AddIfChild(Process process)
        {
            object? found = Internals.ParentProcess?.Invoke(null, [new PSObject(process)]);
            if (found is Process parent && programs.Contains(parent.Id))
            {
                children.Add((parent, process));
            }
        }

        foreach (var process in programs.Count == 0 ? [] : Process.GetProcesses())
        {
            UnlessGone(() => AddIfChild(process));
        }

        return children;
    }

    private static void KillTree(Process process)
    {
        if (Internals.KillTree is { } killTree)
        {
            killTree.Invoke(process, [true]);
        }
        else
        {
            process.Kill();
        }
    }

    /// <summary>Programs end, and scripts move on, while we look at them.</summary>
    private static void UnlessGone(Action act)
    {
        try
        {
            act();
        }
        catch (Exception gone) when (gone is InvalidOperationException or TargetInvocationException or Win32Exception)
        {
            // There is nothing left to stop.
        }
    }
}
