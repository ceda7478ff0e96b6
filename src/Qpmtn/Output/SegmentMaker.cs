using Qpmtn.Formats.Items;

namespace Qpmtn;

/// <summary>Gives the core's segments what only the input knows: names, first offsets, clock times and units.</summary>
internal sealed class SegmentMaker(ProblemInput input, Notes notes, Func<int, double?> deadlineOf)
{
    public Segment Of(Core.Model.Segment values)
    {
        if (input.FirstOffsets is { } first)
        {
            values = values with { Offset = first[values.Job] + values.Offset };
        }

        (DateTimeOffset, DateTimeOffset)? instants = null;
        if (input.Frame.Clock is { } clock)
        {
            instants = (clock.At(values.Start), clock.At(values.End));
        }

        var exact = values.Exact is null ? null : ExactText.Of(values.Exact);
        string job = input.Jobs.NameOf(values.Job);
        return Segment.Of(job, input.MachineNames[values.Machine], values, instants, exact, NotesOf(values.Job));
    }

    private Notes NotesOf(int job) => deadlineOf(job) is { } deadline ? notes with { Deadline = deadline } : notes;
}
