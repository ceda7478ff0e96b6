using System.Reflection;

namespace Qpmtn.Engine;

/// <summary>
/// Every member of PowerShell that the module uses and cannot compile against. A member that an engine lacks reads as
/// null, and its user does without it. tests/Platforms/EngineCases.ps1 fails when one is missing where it is expected.
/// </summary>
internal static class Internals
{
    private const string Root = "System.Management.Automation.";
    private const BindingFlags AnyMember =
        BindingFlags.Instance | BindingFlags.Static | BindingFlags.Public | BindingFlags.NonPublic;

    private static readonly Version PowerShell7 = new(7, 0);
    private static readonly Version PowerShell74 = new(7, 4);

    /// <summary>The members that this engine should have and lacks. It is filled as those below are found.</summary>
    public static List<string> Missing { get; } = [];

    public static PropertyInfo? InstanceMembers { get; } = Find<PropertyInfo>(Root + "PSObject", "InstanceMembers");

    public static PropertyInfo? Context { get; } = Find<PropertyInfo>(Root + "Runspaces.Runspace", "ExecutionContext");

    public static PropertyInfo? CurrentProcessor { get; } =
        Find<PropertyInfo>(Root + "ExecutionContext", "CurrentCommandProcessor");

    public static PropertyInfo? Runtime { get; } = Find<PropertyInfo>(Root + "CommandProcessorBase", "CommandRuntime");

    public static PropertyInfo? Invocation { get; } = Find<PropertyInfo>(Root + "MshCommandRuntime", "MyInvocation");

    public static PropertyInfo? ErrorAction { get; } = Find<PropertyInfo>(Root + "MshCommandRuntime", "ErrorAction");

    public static PropertyInfo? Debug { get; } = Find<PropertyInfo>(Root + "MshCommandRuntime", "Debug");

    public static PropertyInfo? DebugPreference { get; } =
        Find<PropertyInfo>(Root + "MshCommandRuntime", "DebugPreference");

    public static PropertyInfo? ErrorPipe { get; } = Find<PropertyInfo>(Root + "MshCommandRuntime", "ErrorOutputPipe");

    public static PropertyInfo? IsNullPipe { get; } = Find<PropertyInfo>(Root + "Internal.Pipe", "NullPipe");

    public static PropertyInfo? Position { get; } = Find<PropertyInfo>(Root + "InvocationInfo", "ScriptPosition");

    public static MethodInfo? RunningPipeline { get; } =
        Find<MethodInfo>(Root + "Runspaces.Runspace", "GetCurrentlyRunningPipeline");

    public static PropertyInfo? IsStopping { get; } =
        Find<PropertyInfo>(Root + "Runspaces.LocalPipeline", "IsStopping");

    public static PropertyInfo? Stopper { get; } = Find<PropertyInfo>(Root + "Runspaces.LocalPipeline", "Stopper");

    public static FieldInfo? NestedPipelines { get; } =
        Find<FieldInfo>(Root + "Runspaces.PipelineStopper", "_stack", since: PowerShell7);

    public static PropertyInfo? Processors { get; } =
        Find<PropertyInfo>(Root + "Internal.PipelineProcessor", "Commands");

    public static FieldInfo? NativeProcess { get; } =
        Find<FieldInfo>(Root + "NativeCommandProcessor", "_nativeProcess", since: PowerShell7);

    public static MethodInfo? ParentProcess { get; } =
        Find<MethodInfo>("Microsoft.PowerShell.ProcessCodeMethods", "GetParentProcess", since: PowerShell7);

    /// <summary>It takes the path, the exit code, the process id, the message and the error id.</summary>
    public static ConstructorInfo? NewExitException { get; } =
        Find<ConstructorInfo>(Root + "NativeCommandExitException", ".ctor", since: PowerShell74);

    /// <summary>A field's or property's value; null if the member is missing or the owner does not have it.</summary>
    public static object? Of(this MemberInfo? member, object? owner) =>
        member switch
        {
            _ when member?.DeclaringType.IsInstanceOfType(owner) != true => null,
            PropertyInfo property => property.GetValue(owner),
            _ => ((FieldInfo)member).GetValue(owner),
        };

    private static TMember? Find<TMember>(string type, string name, Version? since = null)
        where TMember : MemberInfo
    {
        var engine = typeof(PSObject).Assembly;
        var member = engine.GetType(type)?.GetMember(name, AnyMember).OfType<TMember>().FirstOrDefault();
        if (member is null && (since is null || engine.GetName().Version >= since))
        {
            Missing.Add($"{type}.{name}");
        }

        return member;
    }
}
