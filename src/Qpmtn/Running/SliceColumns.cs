using Qpmtn.Core.Adapting;
using Qpmtn.Formats.Messages;
using Qpmtn.Formats.Time;
using Qpmtn.Input;

namespace Qpmtn.Running;

/// <summary>What a script and its result are told of a slice.</summary>
/// <param name="problem">The jobs and machines.</param>
/// <param name="own">The columns of -Property, if there are any.</param>
/// <param name="axis">The clock on which results have their Start and End.</param>
/// <param name="withClockTimes">Whether results have the columns of a plan with a start time.</param>
internal sealed class SliceColumns(JobProblem problem, OwnColumns? own, Clock axis, bool withClockTimes)
{
    private readonly Notes _notes = Notes.For(
        problem.Input.Scale with
        {
            UnitSeconds = axis.UnitSeconds,
        },
        problem.Input.MachineNames
    );

    public Scale Scale => _notes.Scale;

    public string JobOf(int job) => problem.Input.Jobs.NameOf(job);

    public double OffsetOf(int job, double done) => problem.Input.FirstOffset(job) + done;

    public Notes NotesFor(int job) =>
        problem.DeadlineOf(job) is { } deadline ? _notes with { Deadline = axis.TimeOf(deadline) } : _notes;

    public PSObject ForScript(Slice slice) =>
        Records
            .Blank(0)
            .With([
                .. Names(slice),
                ("Offset", OffsetOf(slice.Job, slice.Offset)),
                ("Work", slice.Work),
                ("Part", slice.Part),
                .. Closing(slice),
            ]);

    /// <summary>The columns of a segment, with the real times. How many parts a job will have is never known.</summary>
    public (string Name, object? Value)[] ForResult(Slice slice, Outcome outcome)
    {
        var started = outcome.Started!.Value;
        var ended = outcome.Ended!.Value;
        double start = axis.TimeOf(started.ToUniversalTime());
        double end = axis.TimeOf(ended.ToUniversalTime());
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
            .. withClockTimes ? ClockTimes(started, ended) : [],
            .. Closing(slice),
        ];
    }

    private static (string, object?)[] ClockTimes(DateTime started, DateTime ended) =>
        [
            ("StartTime", started),
            ("EndTime", ended),
            ("StartTimestamp", Clock.Stamp(started)),
            ("EndTimestamp", Clock.Stamp(ended)),
        ];

    private (string, object?)[] Names(Slice slice) =>
        [("Job", JobOf(slice.Job)), ("Machine", problem.Input.MachineNames[slice.Machine])];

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
