using Qpmtn.Core.Model;
using Qpmtn.Formats.Messages;

namespace Qpmtn.Formats.Items;

/// <summary>All that differs between reading jobs and reading machines.</summary>
internal sealed record ItemKind(
    string Noun,
    string ValueName,
    ErrorId InvalidValue,
    Limit Limit,
    string Units,
    string[] NameHeaders,
    string[] ValueHeaders
)
{
    public static ItemKind Job { get; } =
        new(
            "job",
            "Work",
            ErrorId.InvalidWork,
            Limits.Jobs,
            "'1.5GB' or '90min'",
            [
                "name",
                "job",
                "jobname",
                "task",
                "taskname",
                "fullname",
                "path",
                "file",
                "filename",
                "database",
                "host",
                "server",
            ],
            ["work", "size", "filesize", "length", "bytes", "duration", "runtime"]
        );

    public static ItemKind Machine { get; } =
        new(
            "machine",
            "Speed",
            ErrorId.InvalidSpeed,
            Limits.Machines,
            "'110MB/s', '200Mbps' or '500/h'",
            [
                "name",
                "machine",
                "machinename",
                "host",
                "hostname",
                "server",
                "servername",
                "computername",
                "computer",
                "node",
                "link",
                "fullname",
            ],
            ["speed", "rate", "throughput", "bandwidth", "observedspeed"]
        );

    public bool IsJob => ReferenceEquals(this, Job);

    public string Title => IsJob ? "Job" : "Machine";

    public string NameParameter => $"-{Title}NameProperty";

    public string ValueParameter => $"-{ValueName}Property";

    public string DefaultName(int index) => (IsJob ? "J" : "M") + Printable.Plain(index + 1);
}
