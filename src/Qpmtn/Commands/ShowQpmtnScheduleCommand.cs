using System.Management.Automation.Host;
using Qpmtn.Formats.Charts;
using Qpmtn.Formats.Messages;
using Qpmtn.Input;

namespace Qpmtn.Commands;

[Cmdlet(VerbsCommon.Show, "QpmtnSchedule")]
[OutputType(typeof(string))]
public sealed class ShowQpmtnScheduleCommand() : SegmentCmdlet(withClock: true)
{
    private const int MinWidth = 20;
    private const int MaxWidth = 1000;
    private const int DefaultWidth = 80;

    [Parameter]
    [ValidateRange(MinWidth, MaxWidth)]
    public int? Width { get; set; }

    [Parameter]
    public SwitchParameter NoColor { get; set; }

    /// <summary>Colour is for a terminal that shows the lines directly, and only where it is not turned off.</summary>
    private bool UsesColour => GoesToTerminal && !ColourIsOff;

    private bool GoesToTerminal =>
        Host.UI?.SupportsVirtualTerminal == true
        && !Console.IsOutputRedirected
        && MyInvocation.PipelinePosition == MyInvocation.PipelineLength;

    private bool ColourIsOff =>
        NoColor || !string.IsNullOrEmpty(Environment.GetEnvironmentVariable("NO_COLOR")) || StyleIsPlainText;

    private bool StyleIsPlainText =>
        GetVariableValue("PSStyle") is { } style
        && Printable.Plain(new Fields(style)["OutputRendering"]) == "PlainText";

    private protected override void End()
    {
        var plan = Segments.Plan;
        if (plan.Entries.Count == 0)
        {
            return;
        }

        int width = Width ?? WindowWidth();
        bool colour = UsesColour;
        var options = new ChartOptions();
        var lines = Await("Drawing", () =>
            new TerminalChart(GanttReader.Read(plan, options, Stop), width, colour).Lines()
        );
        options.Warnings.ForEach(WriteWarning);
        WriteObject(lines, enumerateCollection: true);
    }

    /// <summary>One column less than the window, as some consoles wrap a line that fills it.</summary>
    private int WindowWidth()
    {
        try
        {
            int width = Host.UI?.RawUI?.WindowSize.Width ?? 0;
            return width > MinWidth ? Math.Min(width - 1, MaxWidth) : DefaultWidth;
        }
        catch (Exception failure) when (failure is HostException or NotImplementedException or IOException)
        {
            return DefaultWidth;
        }
    }
}
