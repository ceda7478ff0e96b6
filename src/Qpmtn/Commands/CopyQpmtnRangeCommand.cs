using System.Collections;
using Qpmtn.Formats.Copying;
using Qpmtn.Formats.Messages;
using Qpmtn.Input;

namespace Qpmtn.Commands;

[Cmdlet(VerbsCommon.Copy, "QpmtnRange", SupportsShouldProcess = true)]
[OutputType(typeof(void))]
public sealed class CopyQpmtnRangeCommand : QpmtnCmdlet
{
    private const int MaxTimeoutSeconds = int.MaxValue / 1000;

    private readonly Dictionary<string, string> _sourceOfDestination = [];

    [Parameter(Position = 0)]
    [ValidateNotNullOrEmpty]
    public string? Source { get; set; }

    [Parameter(Position = 1, Mandatory = true, ValueFromPipelineByPropertyName = true)]
    public string Destination { get; set; } = "";

    // These are doubles, as in a call, because PowerShell would round a fraction to a long in silence.
    [Parameter]
    [ValidateNotNull]
    public double? Offset { get; set; }

    [Parameter]
    [ValidateNotNull]
    public double? Length { get; set; }

    [Parameter]
    [ValidateNotNull]
    public double? ExpectedLength { get; set; }

    [Parameter]
    [ValidateNotNull]
    public DateTime? LastModified { get; set; }

    [Parameter]
    [ValidateNotNullOrEmpty]
    public string? ETag { get; set; }

    [Parameter]
    public IDictionary? Headers { get; set; }

    [Parameter]
    [ValidateRange(0, MaxTimeoutSeconds)]
    public int OperationTimeoutSeconds { get; set; } = 100;

    [Parameter(ValueFromPipeline = true)]
    [ValidateNotNull]
    public PSObject? InputObject { get; set; }

    private protected override void Begin()
    {
        // An error record carries the bound parameters, and these may hold secrets.
        MyInvocation.BoundParameters.Remove(nameof(Source));
        MyInvocation.BoundParameters.Remove(nameof(Headers));
    }

    private protected override void Process()
    {
        var piped = InputObject is null ? null : new PipedRange(InputObject);
        string source = Source ?? piped?.Job ?? throw CopyErrors.NoSource();
        var range = RangeOf(piped);
        string destination = FilePath("destination", Destination);
        var copy = new RangeCopy(range, destination, Stop) { OnProgress = ShowCopied };
        if (WebResource.IsUrl(source))
        {
            var resource = NewResource(source);
            if (ShouldCopy(resource.Name, range, destination))
            {
                copy.FromWeb(resource);
            }

            return;
        }

        string path = ETag is null ? FilePath("source", source) : throw CopyErrors.ETagOfFile();
        if (ShouldCopy(path, range, destination))
        {
            copy.FromFile(path);
        }
    }

    private protected override void End() { }

    private static long? Bytes(string name, double? value) => value is null ? null : PipedRange.ToBytes(name, value);

    private RangeRequest RangeOf(PipedRange? piped)
    {
        long offset = Bytes("-Offset", Offset) ?? piped?.Offset ?? 0;
        long? length = Bytes("-Length", Length) ?? piped?.Work;

        // With a range of the caller's own, the job may count something other than the bytes of this source.
        var job = Offset is null && Length is null ? piped : null;
        return new RangeRequest(offset, length)
        {
            ExpectedLength = Bytes("-ExpectedLength", ExpectedLength) ?? SourceLengthOf(job),
            ExpectsEndOfJob = ExpectedLength is null,
            ETag = ETag,
            LastModifiedUtc = LastModified?.ToUniversalTime(),
            FollowsEarlierRanges = job is { IsContinuation: true },
        };
    }

    /// <summary>The jobs of a plan are often parts of one file, so only one that names its source counts.</summary>
    private long? SourceLengthOf(PipedRange? job) =>
        Source is null && job is { IsLastSegment: true } ? job.Offset + job.Work : job?.EndOfJob;

    private WebResource NewResource(string url)
    {
        var entries = Headers is null ? [] : Fields.Entries(Headers);
        var headers = entries.Select(entry => (entry.Key, LanguagePrimitives.ConvertTo<string>(entry.Value)));
        var timeout =
            OperationTimeoutSeconds == 0 ? Timeout.InfiniteTimeSpan : TimeSpan.FromSeconds(OperationTimeoutSeconds);
        return new WebResource(url, headers, timeout);
    }

    private string FilePath(string role, string path)
    {
        if (WebResource.IsUrl(path))
        {
            throw CopyErrors.DestinationIsUrl();
        }

        try
        {
            string resolved = SessionState.Path.GetUnresolvedProviderPathFromPSPath(path, out var provider, out _);
            bool namesFile = provider.Name == "FileSystem" && path.LastOrDefault() is not ('/' or '\\');
            return namesFile ? resolved : throw CopyErrors.NotAFile(role, path);
        }
        catch (Exception failure) when (failure is SessionStateException or ArgumentException)
        {
            throw CopyErrors.BadPath(role, path, failure);
        }
    }

    private bool ShouldCopy(string source, RangeRequest range, string destination)
    {
        if (_sourceOfDestination.TryGetValue(destination, out string? other) && other != source)
        {
            throw CopyErrors.SharedDestination(destination, source, other);
        }

        _sourceOfDestination[destination] = source;
        string amount = range.Length is { } length ? Figures.Count(length, "byte") : "all bytes";
        string action = $"Copy {amount} from offset {Figures.Count(range.Offset)} of {Printable.Quote(source)}";
        return ShouldProcess(Printable.Clean(destination), action);
    }

    private void ShowCopied(long copied, long length)
    {
        if (ProgressIsDue)
        {
            ShowProgress($"{Figures.Count(copied)} of {Figures.Count(length, "byte")}", (double)copied / length);
        }
    }
}
