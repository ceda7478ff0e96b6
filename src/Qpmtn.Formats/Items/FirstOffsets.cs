using Qpmtn.Formats.Messages;
using Qpmtn.Formats.Quantities;

namespace Qpmtn.Formats.Items;

/// <summary>Where the work of each job begins, for those that say so.</summary>
internal sealed class FirstOffsets
{
    private readonly List<int> _jobs = [];
    private readonly QuantityColumn _given;
    private Dictionary<int, Quantity> _kept = [];

    public FirstOffsets(Func<int, string> owner, Notation notation)
    {
        var field = new Field(
            "offset",
            ErrorId.InvalidOffset,
            "Give an amount of work such as 4096 or '4MB', or 0 for a job that starts at its beginning.",
            index => owner(_jobs[index])
        );
        _given = new QuantityColumn(field, notation);
    }

    /// <summary>Whether jobs came as segments with no unit, and whose ranges are whole, as bytes are.</summary>
    public bool LeftoversAreWhole { get; set; }

    /// <summary>The units of the plan that such segments came from, if they still know them.</summary>
    public Scale? LeftoverScale { get; set; }

    /// <summary>Sets an offset as the user wrote it.</summary>
    public void Give(int job, object? value, Unit? unit)
    {
        _jobs.Add(job);
        _given.Add(value, unit);
    }

    /// <summary>Sets the offset of a job that was given as segments.</summary>
    public void Keep(int job, Quantity offset) => _kept.Add(job, offset);

    public bool IsKept(int job) => _kept.ContainsKey(job);

    /// <summary>Follows a list that is cut down to these jobs. None is, where offsets are given.</summary>
    public void Renumber(int[] remaining) =>
        _kept = _kept.ToDictionary(entry => Array.BinarySearch(remaining, entry.Key), entry => entry.Value);

    /// <summary>The offsets, once every job is in.</summary>
    public IEnumerable<(int Job, Quantity Offset)> Finish()
    {
        var given = _jobs.Zip(_given.Finish(), (job, offset) => (job, offset));
        return given.Concat(_kept.Select(entry => (entry.Key, entry.Value)));
    }
}
