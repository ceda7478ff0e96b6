using System.ComponentModel;
using System.Diagnostics;
using System.Reflection;
using Qpmtn.Engine;

namespace Qpmtn.Scripting;

/// <summary>
/// Ends the programs that a stopped script would leave running beside its retry. PowerShell kills the programs that
/// the script calls, but not their children, such as the curl in a shell script, and nothing from Start-Process.
/// </summary>
internal static class ChildPrograms
{
    private static readonly TimeSpan MaxWait = TimeSpan.FromSeconds(1);
    private static readonly object ListingGate = new();
    private static (long Began, Dictionary<Process, int> ParentIds)? _listing;

    /// <param name="pipeline">The script.</param>
    /// <param name="started">What it has started with Start-Process.</param>
    /// <param name="stop">Asks the script to stop, without waiting for it.</param>
    public static void StopAndKill(RunningPipeline pipeline, IEnumerable<Process> started, Action stop)
    {
        HashSet<int> roots = [];
        IgnoreIfExited(() => roots.UnionWith(pipeline.Programs.Select(program => program.Id)));
        ForEachRunning(started, process => roots.Add(process.Id));

        // An orphan no longer shows whose child it was, so the tree is found first.
        List<Process> tree = [];
        IgnoreIfExited(() => tree = roots.Count == 0 ? [] : TreeOf(roots));
        stop();

        // Each goes only after what waits for it, which would otherwise run its next line.
        SpinWait.SpinUntil(() => pipeline.IsStopping, MaxWait);
        ForEachRunning(started.Concat(tree), process => process.Kill());
        ForEachRunning(started, process => SpinWait.SpinUntil(() => process.HasExited, MaxWait));
    }

    /// <summary>Some processes and their descendants, parents first.</summary>
    private static List<Process> TreeOf(HashSet<int> roots)
    {
        var parentIds = ListProcesses();
        var children = parentIds.Keys.Where(process => !roots.Contains(process.Id)).ToLookup(child => parentIds[child]);
        List<Process> tree = [.. parentIds.Keys.Where(process => roots.Contains(process.Id))];
        for (int index = 0; index < tree.Count; index++)
        {
            tree.AddRange(children[tree[index].Id]);
        }

        return tree;
    }

    /// <summary>
    /// Each process with the id of its parent. A listing takes tens of milliseconds, and Ctrl+C stops all machines at
    /// once, so those that wait for one share the next.
    /// </summary>
    private static Dictionary<Process, int> ListProcesses()
    {
        long asked = Stopwatch.GetTimestamp();
        lock (ListingGate)
        {
            if (_listing is not { } listing || listing.Began < asked)
            {
                listing = (Stopwatch.GetTimestamp(), []);
                foreach (var process in Process.GetProcesses())
                {
                    IgnoreIfExited(() => listing.ParentIds[process] = ParentOf(process)?.Id ?? -1);
                }

                _listing = listing;
            }

            return listing.ParentIds;
        }
    }

    private static Process? ParentOf(Process process) =>
        Internals.ParentProcess?.Invoke(null, [new PSObject(process)]) as Process;

    private static void ForEachRunning(IEnumerable<Process> processes, Action<Process> act)
    {
        foreach (var process in processes)
        {
            IgnoreIfExited(() =>
            {
                if (!process.HasExited)
                {
                    act(process);
                }
            });
        }
    }

    /// <summary>Programs end, and scripts move on, while we look at them.</summary>
    private static void IgnoreIfExited(Action act)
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
