using Qpmtn.Input;

namespace Qpmtn.Commands;

/// <summary>A cmdlet that takes segments from the pipeline, and needs nothing else to make sense of them.</summary>
public abstract class SegmentCmdlet : QpmtnCmdlet
{
    private readonly Action<object?> _add;

    private protected SegmentCmdlet(bool withClock)
    {
        Segments = new SegmentReader(withClock, Stop);
        _add = Add;
    }

    [Parameter(Mandatory = true, ValueFromPipeline = true)]
    [Alias("Schedule")]
    [AllowNull]
    [AllowEmptyCollection]
    public object? InputObject { get; set; }

    private protected SegmentReader Segments { get; }

    /// <summary>A variable that was given an empty plan holds $null.</summary>
    private protected sealed override void Process() => Fields.Flatten(InputObject ?? Array.Empty<object>(), _add);

    private protected virtual void Add(object? item) => Segments.Add(item);
}
