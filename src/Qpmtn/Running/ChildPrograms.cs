using System.Collections;
using System.ComponentModel;
using System.Diagnostics;
using System.Management.Automation.Runspaces;
using System.Reflection;

namespace Qpmtn.Running;

/// <summary>
/// The programs that a script's programs have started, such as the curl in a shell script. PowerShell kills only the
/// programs that it started itself, and the rest would work on beside the next try.
///
/// No public member tells which programs a runspace waits for, so private ones are read. Where any is missing, as on
/// Windows PowerShell, nothing is found.
/// </summary>
internal sealed class ChildPrograms(IReadOnlyList<(Process Parent, Process Child)> pairs)
{
    private const BindingFlags AnyMember = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic;

    private static readonly TimeSpan PatienceForParent = TimeSpan.FromSeconds(1);

    private static readonly MethodInfo? KillTree = typeof(Process).GetMethod("Kill", [typeof(bool)]);

    private static readonly MethodInfo? GetParent = typeof(PSObject)
        .Assembly.GetType("Microsoft.PowerShell.ProcessCodeMethods")
        ?.GetMethod("GetParentProcess");

    /// <summary>
    /// They must be found before the script is stopped, since an orphan no longer shows whose it was.
    /// </summary>
    public static ChildPrograms Of(Runspace runspace)
    {
        HashSet<int> programs = [];
        UnlessGone(() => programs.UnionWith(ProgramsOf(runspace).Select(program => program.Id)));

        List<(Process, Process)> pairs = [];
        if (programs.Count == 0)
        {
            return new ChildPrograms(pairs);
        }

        void AddIfChild(Process process)
        {
            if (GetParent?.Invoke(null, [new PSObject(process)]) is Process parent && programs.Contains(parent.Id))
            {
                pairs.Add((parent, process));
            }
        }

        foreach (var process in Process.GetProcesses())
        {
            UnlessGone(() => AddIfChild(process));
        }

        return new ChildPrograms(pairs);
    }

    /// <summary>
    /// Each goes only after its parent, or a shell script would take that as its cue for the next line.
    /// </summary>
    public void Kill()
    {
        foreach (var (parent, child) in pairs)
        {
            UnlessGone(() => SpinWait.SpinUntil(() => parent.HasExited, PatienceForParent));
            UnlessGone(() => KillTree?.Invoke(child, [true]));
        }
    }

    private static IEnumerable<Process> ProgramsOf(Runspace runspace)
    {
        object? running = runspace.GetType().GetMethod("GetCurrentlyRunningPipeline", AnyMember)?.Invoke(runspace, []);
        var pipelines = Items(Member(Member(running, "Stopper"), "_stack"));
        var commands = pipelines.SelectMany(pipeline => Items(Member(pipeline, "Commands")));
        return commands.Select(command => Member(command, "_nativeProcess")).OfType<Process>();
    }

    private static object? Member(object? owner, string name)
    {
        var type = owner?.GetType();
        return type?.GetProperty(name, AnyMember)?.GetValue(owner) ?? type?.GetField(name, AnyMember)?.GetValue(owner);
    }

    private static IEnumerable<object> Items(object? list) => (list as IEnumerable)?.Cast<object>() ?? [];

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
