using Qpmtn.Core.Checking;
using Qpmtn.Core.Model;
using static Qpmtn.Core.Model.Status;

namespace Qpmtn.Tests.Core;

public class RunCheckerTests
{
    private const double Grace = 0.25;

    private static readonly Case Problem = new([4], [2, 1]);
    private static readonly Entry First = new(0, 0, 0, 1, 2, 0);
    private static readonly Entry Second = new(0, 1, 1, 3, 2, 2);

    [Fact]
    public void A_run_may_be_faster_or_slower_than_its_plan()
    {
        Assert.Empty(Faults(Problem, Ran(First, 0, 0.01), Ran(Second, 0.01, 0.02)));
        Assert.Empty(Faults(Problem, Ran(First, 0, 50), Ran(Second, 50, 99)));
    }

    [Fact]
    public void What_failed_or_was_skipped_is_not_done()
    {
        Assert.Equal(["TooLittleWork 4 Failed"], Faults(Problem, Ran(First, 0, 1, Failed), (Second, new(Skipped))));
        Assert.Equal(["TooLittleWork 2 Skipped"], Faults(Problem, Ran(First, 0, 1), (Second, new(Skipped))));
        Assert.Equal(["TooLittleWork 2"], Faults(Problem, Ran(First, 0, 1)));
        Assert.Equal(["MissingJob 4"], Faults(Problem));
        Assert.Equal(["TooLittleWork 0 Failed"], Faults(new Case([0], [1]), Ran(new(0, 0, 0, 0, 0, 0), 0, 1, Failed)));
    }

    [Fact]
    public void A_later_success_makes_a_failure_good()
    {
        (Entry, Result)[] firstTry = [Ran(First, 0, 1, Failed), (Second, new(Skipped))];

        Assert.Empty(Faults(Problem, [.. firstTry, Ran(First, 5, 6), Ran(Second, 6, 8)]));
        Assert.Equal(["TooLittleWork 2 Skipped"], Faults(Problem, [.. firstTry, Ran(First, 5, 6)]));
    }

    [Fact]
    public void A_range_that_succeeded_twice_does_not_stand_in_for_another()
    {
        Assert.Equal(["TooMuchWork 2"], Faults(Problem, Ran(First, 0, 1), Ran(First, 1, 2), Ran(Second, 2, 4)));
        Assert.Equal(["WrongOffset 2", "WrongWork 2"], Faults(Problem, Ran(First, 0, 1), Ran(First, 1, 2)));
    }

    [Fact]
    public void Parts_run_one_at_a_time_and_in_order()
    {
        Assert.Equal(["JobOverlap 1"], Faults(Problem, Ran(First, 0, 2), Ran(Second, 1, 3)));
        Assert.Equal(["OutOfOrder 3"], Faults(Problem, Ran(First, 2, 3), Ran(Second, 0, 2)));
    }

    [Fact]
    public void Unordered_ranges_may_run_at_any_time_but_must_tile_the_job() =>
        Gen.Select(Gen.Int[1, 9], Gen.Int[0, 5], Gen.Int[0, 9])
            .Array[2, 8]
            .Holds(300, ranges =>
            {
                List<(Entry Entry, Result Result)> rows = [];
                double offset = 0;
                foreach (var (work, start, _) in ranges)
                {
                    var entry = new Entry(0, rows.Count, start, start + 1, work, offset);
                    rows.Add((entry, new Result(Succeeded, start, start + 1) { IsUnordered = rows.Count == 0 }));
                    offset += work;
                }

                var problem = new Case([offset], [.. ranges.Select(_ => 1.0)]);
                IEnumerable<string> Check() => Faults(problem, run => run with { FollowsPlan = false }, [.. rows]);
                Assert.Empty(Check());

                int moved = ranges[0].Item3 % rows.Count;
                var (sound, result) = rows[moved];
                rows[moved] = (sound with { Offset = sound.Offset + 1 }, result);
                Assert.Contains(Check(), fault => fault.StartsWith("WrongOffset", StringComparison.Ordinal));
            });

    [Fact]
    public void A_call_on_a_machine_that_is_not_allowed_is_at_fault_even_if_it_failed()
    {
        var problem = Problem with
        {
            Allowed =
            [
                [0],
            ],
        };
        var retry = Ran(new(0, 0, 3, 4, 2, 2), 3, 4);

        Assert.Equal(["MachineNotAllowed 2"], Faults(problem, Ran(First, 0, 1), Ran(Second, 1, 3, Failed), retry));
    }

    [Fact]
    public void Deadlines_go_by_real_time_with_a_grace()
    {
        var problem = Problem with { Deadline = [3] };

        Assert.Empty(Faults(problem, Ran(First, 0, 1), Ran(Second, 1, 3 + Grace)));
        Assert.Equal(["AfterDeadline 0.5"], Faults(problem, Ran(First, 0, 1), Ran(Second, 1, 3.5)));
        Assert.Empty(Faults(Problem with { Deadline = [2] }, Ran(First, 0, 1), Ran(Second, 1, 2)));
    }

    [Fact]
    public void A_fast_run_that_keeps_no_waits_breaks_no_window()
    {
        var problem = new Case([2], [1]) { Release = [5], Downtime = [(0, 0, 4)] };
        var early = Ran(new(0, 0, 5, 7, 2, 0), 0, 2);

        Assert.Empty(Faults(problem, early));
        Assert.Equal(
            ["BeforeRelease 5", "DuringDowntime 2"],
            Faults(problem, run => run with { KeptWaits = true }, early)
        );
    }

    [Fact]
    public void A_slow_call_that_runs_into_downtime_is_at_fault()
    {
        var problem = new Case([2], [1]) { Downtime = [(0, 2, 9)] };
        var entry = new Entry(0, 0, 0, 2, 2, 0);

        Assert.Empty(Faults(problem, Ran(entry, 0, 2 + Grace)));
        Assert.Equal(["DuringDowntime 1"], Faults(problem, Ran(entry, 0, 3)));
        Assert.Equal(["DuringDowntime 0.125"], Faults(problem, Ran(entry, 5, 5.125)));
    }

    [Fact]
    public void Speeds_count_only_in_a_run_that_followed_a_plan()
    {
        var quick = Ran(new(0, 0, 0, 0.5, 4, 0), 0, 0.5);

        Assert.Equal(["WrongWork 3"], Faults(Problem, quick));
        Assert.Empty(Faults(Problem, run => run with { FollowsPlan = false }, quick));
    }

    private static (Entry, Result) Ran(Entry entry, double start, double end, Status status = Succeeded) =>
        (entry, new Result(status, start, end));

    private static IEnumerable<string> Faults(Case problem, params (Entry, Result)[] rows) =>
        Faults(problem, run => run, rows);

    private static IEnumerable<string> Faults(
        Case problem,
        Func<Execution, Execution> change,
        params (Entry Entry, Result Result)[] rows
    )
    {
        var run = change(new Execution([.. rows.Select(row => row.Result)], Earliness: Grace, Lateness: Grace));
        return RunChecker
            .Check(problem.InDoubles, [.. rows.Select(row => row.Entry)], run, CheckOptions.None, default)
            .Select(fault => FormattableString.Invariant($"{fault.Kind} {fault.Amount} {fault.Status}").Trim());
    }
}
