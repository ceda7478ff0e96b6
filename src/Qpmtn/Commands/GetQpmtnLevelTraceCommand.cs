using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;
using Qpmtn.Core.Planning;
using Qpmtn.Core.Solvers.Level;
using Qpmtn.Formats.Items;
using Qpmtn.Formats.Messages;

namespace Qpmtn.Commands;

[Cmdlet(VerbsCommon.Get, "QpmtnLevelTrace")]
[OutputType(Records.LevelPhase)]
public sealed class GetQpmtnLevelTraceCommand : JobCmdlet
{
    [Parameter(Mandatory = true, Position = 0, ValueFromPipeline = true)]
    [AllowNull]
    [AllowEmptyCollection]
    [AllowEmptyString]
    public object? Job { get; set; }

    [Parameter]
    public SwitchParameter Exact { get; set; }

    private protected override void Process() => Jobs.Add(Job);

    private protected override void End()
    {
        var input = ReadProblem();
        if (input.Windows is { } windows)
        {
            throw Errors.Incompatible(
                "The Level algorithm",
                windows,
                "Remove those properties, or plan with New-QpmtnSchedule."
            );
        }

        var rows = Exact ? Trace<Rational>(input) : Trace<Real>(input);
        var jobs = new RankedNames(input.Jobs);
        var machines = new RankedNames(input.Machines);
        var notes = Notes.For(input.Scale, input.Jobs);
        WriteAll(rows, 0, row => ToOutput(row, jobs, machines, notes));
    }

    private static PSObject ToOutput(TraceRow row, RankedNames jobs, RankedNames machines, Notes notes)
    {
        var record = Records.Of(
            Records.LevelPhase,
            notes,
            ("Phase", row.Phase),
            ("Start", row.Start),
            ("End", row.End),
            ("Jobs", jobs.Of(row.Jobs)),
            ("Machines", machines.Of(row.Machines)),
            ("StartLevel", row.StartLevel),
            ("EndLevel", row.EndLevel),
            ("Rate", row.Rate)
        );
        if (row.Exact is not { } exact)
        {
            return record;
        }

        return record
            .ShownAs("Exact")
            .With(
                ("ExactStart", exact.Start.ToString()),
                ("ExactEnd", exact.End.ToString()),
                ("ExactStartLevel", exact.StartLevel.ToString()),
                ("ExactEndLevel", exact.EndLevel.ToString()),
                ("ExactRate", exact.Rate.ToString())
            );
    }

    private IEnumerable<TraceRow> Trace<T>(ProblemInput input)
        where T : struct, IScalar<T> =>
        Solve(input, (RecurringProblem<T> recurring) => Planner.Trace(recurring.Problem, Stop));

    /// <summary>Every row is a view of the same ranked list, which is named once.</summary>
    private sealed class RankedNames(ItemList items)
    {
        private string[]? _names;

        public ValueList<string> Of(ArraySegment<int> view)
        {
            _names ??= Array.ConvertAll(view.Array, items.NameOf);
            return new ValueList<string>(new ArraySegment<string>(_names, view.Offset, view.Count));
        }
    }
}
