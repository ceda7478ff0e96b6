using System.Collections;
using System.Globalization;
using Qpmtn.Formats.Charts;
using Qpmtn.Formats.Messages;
using Qpmtn.Formats.Plans;
using Qpmtn.Formats.Time;
using Qpmtn.Input;

namespace Qpmtn.Commands;

[Cmdlet(VerbsData.Export, "QpmtnChart", DefaultParameterSetName = "Path", SupportsShouldProcess = true)]
[OutputType(typeof(FileInfo))]
public sealed class ExportQpmtnChartCommand() : SegmentCmdlet(withClock: true)
{
    private readonly List<LevelRow> _levels = [];
    private Scale? _levelScale;
    private string _file = "";

    [Parameter(Mandatory = true, Position = 0, ParameterSetName = "Path")]
    public string? Path { get; set; }

    [Parameter(Mandatory = true, ParameterSetName = "LiteralPath")]
    [Alias("PSPath", "LP")]
    public string? LiteralPath { get; set; }

    [Parameter]
    [ValidateNotNullOrEmpty]
    public string? Title { get; set; }

    [Parameter]
    public object? Downtime { get; set; }

    [Parameter]
    public CultureInfo? Culture { get; set; }

    [Parameter]
    public TimeUnit? TimeUnit { get; set; }

    [Parameter]
    public SwitchParameter NoClobber { get; set; }

    [Parameter]
    public SwitchParameter Force { get; set; }

    [Parameter]
    public SwitchParameter PassThru { get; set; }

    private bool AsPage =>
        System.IO.Path.GetExtension(_file).ToLowerInvariant() switch
        {
            ".html" or ".htm" => true,
            ".svg" => false,
            _ => throw ChartErrors.UnknownChartFormat(_file),
        };

    private protected override void Begin()
    {
        _file = Paths.Target(SessionState, LiteralPath ?? Path!, literal: LiteralPath is not null);
        WriteVerbose($"The chart is {(AsPage ? "an HTML page" : "an SVG picture")}.");
        var existing = new FileInfo(_file);
        if (existing.Exists && NoClobber)
        {
            throw ChartErrors.FileExists(_file, "-NoClobber keeps it. Choose another path");
        }

        if (existing.Exists && existing.IsReadOnly && !Force)
        {
            throw ChartErrors.FileExists(_file, "is read-only. Add -Force to replace it");
        }
    }

    private protected override void Add(object? item)
    {
        if (IsTraceRow(item))
        {
            _levelScale ??= Notes.Of(item).Scale;
            _levels.Add(ReadTraceRow(new Fields(item!)));
        }
        else
        {
            Segments.Add(item);
        }
    }

    private protected override void End()
    {
        var windows = DowntimeReader.Read(Downtime);
        string text = _levels.Count > 0 ? DrawTrace(windows) : DrawSegments(windows);
        if (!ShouldProcess(Printable.Clean(_file), "Write chart"))
        {
            return;
        }

        WholeFile.Write(_file, text, replace: !NoClobber);
        if (PassThru)
        {
            WriteObject(InvokeProvider.Item.Get([_file], force: true, literalPath: true), enumerateCollection: true);
        }
    }

    private static bool IsTraceRow(object? item) =>
        Wrapping.Unwrap(item) is not (null or Segment) && new Fields(item!).Has("StartLevel");

    private LevelRow ReadTraceRow(Fields fields)
    {
        var read = new SegmentFields(name => fields[name], _ => $"Trace row {_levels.Count + 1}", Segments.Numbers);
        IReadOnlyList<string> Names(string column) =>
            fields[column] switch
            {
                IReadOnlyList<string> live => live,
                IList { Count: > 0 } saved => [.. saved.Cast<object>().Select(Printable.Plain)],
                _ => read.Name(column).Split([", "], StringSplitOptions.None),
            };

        return new LevelRow(
            read.Number("Start"),
            read.Number("End"),
            Names("Jobs"),
            Names("Machines"),
            read.Number("StartLevel"),
            read.Number("EndLevel")
        );
    }

    private string DrawTrace(List<DowntimeRecord> windows)
    {
        if (windows.Count > 0 || Segments.Plan.Entries.Count > 0)
        {
            string other = windows.Count > 0 ? "-Downtime" : "segments in the same chart";
            throw Errors.Incompatible("A Level trace", other, "Draw the trace on its own.");
        }

        string title = Title ?? "The Level algorithm";
        var scale = _levelScale! with { UnitSeconds = TimeUnit?.Seconds() ?? _levelScale.UnitSeconds };
        return Await("Drawing", () => ChartFile.Of(LevelSvg.Of(Levels.Of(_levels, Stop), scale), title, AsPage));
    }

    private string DrawSegments(List<DowntimeRecord> windows)
    {
        var options = new ChartOptions
        {
            UnitSeconds = TimeUnit?.Seconds(),
            Culture = Culture,
            Downtime = windows,
            WithPlan = AsPage,
        };
        var gantt = Await("Drawing", () => GanttReader.Read(Segments.Plan, options, Stop));
        options.Warnings.ForEach(WriteWarning);
        string title = Title ?? (gantt.Outcomes is null ? "Schedule" : "Run");
        return Await("Drawing", () => ChartFile.Of(gantt, title, AsPage));
    }
}
