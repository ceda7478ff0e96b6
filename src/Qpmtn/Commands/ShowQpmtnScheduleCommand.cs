using System.Management.Automation.Host;
using Qpmtn.Formats.Charts;
using Qpmtn.Formats.Messages;
using Qpmtn.Input;

namespace Qpmtn.Commands;

[Cmdlet(VerbsCommon.Show, "QpmtnSchedule")]
[OutputType(typeof(string))]
public sealed class ShowQpmtnScheduleCommand() : SegmentCmdlet(withClock: true)
{
    private const int Narrowest = 20,
        Widest = 1000,
        WithoutWindow = 80;

    [Parameter]
    [ValidateRange(Narrowest, Widest)]
    public int? Width { get; set; }

    [Parameter]
    public SwitchParameter NoColor { get; set; }

    /// <summary>Colour is for a terminal that shows the lines directly, and only where nobody has turned it off.</summary>
    private bool UsesColour =>
        !NoColor
        && Host.UI?.SupportsVirtualTerminal == true
        && !Console.IsOutputRedirected
        && MyInvocation.PipelinePosition == MyInvocation.PipelineLength
        && string.IsNullOrEmpty(Environment.GetEnvironmentVariable("NO_COLOR"))
        && !(
            GetVariableValue("PSStyle") is { } style
            && Printable.Plain(new Fields(style)["OutputRendering"]) == "PlainText"
        );

    private protected override void End()
    {
        if (Segments.Plan is { Entries.Count: > 0 } plan)
        {
            var (width, colour) = (Width ?? WindowWidth(), UsesColour);
            WriteObject(
                Await("Drawing", () => new TerminalChart(new Gantt(plan, plan.Clock(), Stop), width, colour).Lines()),
                enumerateCollection: true
            );
        }
    }

    /// <summary>One column less than the window, as some consoles wrap a line that fills it.</summary>
    private int WindowWidth()
    {
        try
        {
            return Host.UI?.RawUI?.WindowSize.Width is > Narrowest and int width
                ? Math.Min(width - 1, Widest)
                : WithoutWindow;
        }
        catch (Exception failure) when (failure is HostException or NotImplementedException or IOException)
        {
            return WithoutWindow;
        }
    }
}
