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

        // Every row is a view of the same two ranked lists, which are named once.
        string[]? jobs = null,
            machines = null;
        WriteAll(Exact ? Trace<Rational>(input) : Trace<Real>(input), 0, row =>
        {
            var record = Records.Of(
                Records.LevelPhase,
                ("Phase", row.Phase),
                ("Start", row.Start),
                ("End", row.End),
                ("Jobs", Names(row.Jobs, input.Jobs, ref jobs)),
                ("Machines", Names(row.Machines, input.Machines, ref machines)),
                ("StartLevel", row.StartLevel),
                ("EndLevel", row.EndLevel),
                ("Rate", row.Rate)
            );
            return row.Exact is not { } exact
                ? record
                : record
                    .ShownAs("Exact")
                    .With(
                        ("ExactStart", exact.Start.ToString()),
                        ("ExactEnd", exact.End.ToString()),
                        ("ExactStartLevel", exact.StartLevel.ToString()),
                        ("ExactEndLevel", exact.EndLevel.ToString()),
                        ("ExactRate", exact.Rate.ToString())
                    );
        });
    }

    private static ValueList<string> Names(ArraySegment<int> view, ItemList items, ref string[]? ranked) =>
        new(new ArraySegment<string>(ranked ??= Array.ConvertAll(view.Array, items.NameOf), view.Offset, view.Count));

    private IEnumerable<TraceRow> Trace<T>(ProblemInput input)
        where T : struct, IScalar<T> =>
        Solve(input, (RecurringProblem<T> recurring) => Planner.Trace(recurring.Problem, Stop));
}
