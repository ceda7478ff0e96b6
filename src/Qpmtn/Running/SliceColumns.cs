using Qpmtn.Core.Adapting;
using Qpmtn.Core.Running;
using Qpmtn.Formats.Messages;
using Qpmtn.Formats.Plans;
using Qpmtn.Formats.Time;
using Qpmtn.Input;

namespace Qpmtn.Running;

/// <summary>What a script and its result get from a slice.</summary>
/// <param name="problem">The jobs and machines.</param>
/// <param name="own">The columns of -Property, if there are any.</param>
/// <param name="axis">The clock on which results have their Start and End.</param>
/// <param name="clock">The clock on which the run has its times.</param>
/// <param name="withClockTimes">Whether results have the columns of a plan with a start time.</param>
/// <param name="jobsLeft">How many jobs this run has to do.</param>
internal sealed class SliceColumns(
    JobProblem problem,
    OwnColumns? own,
    Clock axis,
    RunClock clock,
    bool withClockTimes,
    int jobsLeft
)
{
    private readonly Notes _notes = Notes.For(
        problem.Input.Scale with
        {
            UnitSeconds = axis.UnitSeconds,
        },
        problem.Input.Jobs
    ) with
    {
        JobCount = jobsLeft,
    };

    public Scale Scale => _notes.Scale;

    public int UnitSeconds => axis.UnitSeconds;

    public string JobOf(int job) => problem.Input.Jobs.NameOf(job);

    public double OffsetOf(int job, double done) => problem.Input.FirstOffset(job) + done;

    public Notes NotesFor(int job) =>
        problem.DeadlineOf(job) is { } deadline ? _notes with { Deadline = axis.TimeOf(deadline) } : _notes;

    public PSObject ForScript(Slice slice)
    {
        var call = Records
            .Blank(0)
            .With([
                .. Names(slice),
                ("Offset", OffsetOf(slice.Job, slice.Offset)),
                ("Work", slice.Work),
                ("Part", slice.Part),
                .. Closing(slice),
            ]);

        // Copy-QpmtnRange then checks that the work before this range has not vanished.
        if (slice.Offset > 0 && !problem.Options.Unordered)
        {
            call.TypeNames.Add(PipedRange.ContinuationTypeName);
        }

        return call;
    }

    /// <summary>The columns of a segment, with the real times. How many parts a job will have is never known.</summary>
    public (string Name, object? Value)[] ForResult(Slice slice, Outcome outcome)
    {
        double OnAxis(double? time) => axis.TimeOf(clock.StartUtc) + (time!.Value / UnitSeconds);

        double start = OnAxis(outcome.Start);
        double end = OnAxis(outcome.End);
        return
        [
            .. Names(slice),
            ("Start", start),
            ("End", end),
            ("Duration", end - start),
            ("Work", slice.Work),
            ("Offset", OffsetOf(slice.Job, slice.Offset)),
            ("Part", slice.Part),
            ("PartCount", null),
            .. withClockTimes ? ClockTimes(outcome) : [],
            .. Closing(slice),
            .. problem.Options.Unordered ? [(ResultCells.UnorderedColumn, true)] : Array.Empty<(string, object?)>(),
        ];
    }

    private (string, object?)[] ClockTimes(Outcome outcome)
    {
        var started = clock.UtcAt(outcome.Start!.Value).ToLocalTime();
        var ended = clock.UtcAt(outcome.End!.Value).ToLocalTime();
        return
        [
            ("StartTime", started),
            ("EndTime", ended),
            ("StartTimestamp", Clock.Stamp(started)),
            ("EndTimestamp", Clock.Stamp(ended)),
        ];
    }

    private (string, object?)[] Names(Slice slice)
    {
        (string, object?)[] names = [("Job", JobOf(slice.Job)), ("Machine", problem.Input.MachineNames[slice.Machine])];
        return problem.Input.SlotOf(slice.Machine) is { } slot ? [.. names, (SlotColumn.Name, slot)] : names;
    }

    private (string, object?)[] Closing(Slice slice) => [("Remaining", slice.Remaining), .. OwnColumnsOf(slice)];

    private IEnumerable<(string, object?)> OwnColumnsOf(Slice slice)
    {
        if (own is null)
        {
            return [];
        }

        var record = Records.Blank(own.Names.Length);
        own.AddTo(record, slice.Job, slice.Machine);
        return record.Properties.Select(property => (property.Name, (object?)property.Value));
    }
}
