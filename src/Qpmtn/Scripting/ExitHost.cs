using System.Globalization;
using System.Management.Automation.Host;

namespace Qpmtn.Scripting;

/// <summary>
/// A host without a user. Only a host receives the code of an exit statement, which must not pass for success.
/// </summary>
internal sealed class ExitHost : PSHost
{
    public int ExitCode { get; set; }

    public override string Name => "Qpmtn";

    public override Version Version => typeof(ExitHost).Assembly.GetName().Version;

    public override Guid InstanceId { get; } = Guid.NewGuid();

    public override PSHostUserInterface? UI => null;

    public override CultureInfo CurrentCulture { get; } = CultureInfo.CurrentCulture;

    public override CultureInfo CurrentUICulture { get; } = CultureInfo.CurrentUICulture;

    public override void SetShouldExit(int exitCode) => ExitCode = exitCode;

    public override void EnterNestedPrompt() =>
        throw new NotSupportedException("A script block cannot prompt during a run.");

    public override void ExitNestedPrompt() => EnterNestedPrompt();

    public override void NotifyBeginApplication() { }

    public override void NotifyEndApplication() { }
}
