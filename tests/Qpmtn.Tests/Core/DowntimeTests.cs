using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;
using Qpmtn.Core.Planning;

namespace Qpmtn.Tests.Core;

public class DowntimeTests
{
    [Theory]
    [InlineData(new double[] { 1, 20, 2 }, new[] { 1 })]
    [InlineData(new double[] { 20, 1, 20 }, new[] { 0, 2 })]
    [InlineData(new double[] { 9, 9, 9, 9 }, null)]
    public void The_bound_names_the_jobs_that_downtime_holds_up(double[] work, int[]? critical) =>
        Assert.Equal(
            critical,
            new Case(work, [2, 2, 1]) { Downtime = [(null, 1, 2)] }
                .Bound()
                .CriticalJobs
        );

    [Fact]
    public void What_is_left_over_is_that_of_the_worst_set_of_jobs() =>
        Assert.Equal(
            8,
            Assert.Throws<CapacityException>(new Case([10, 1], [1, 1]) { Downtime = [(null, 2, null)] }.Bound).LeftOver
        );

    [Fact]
    public void A_machine_stays_up_through_the_windows_of_others() =>
        Assert.Equal(
            [(new Real(0), new Real(3)), (new Real(4), null)],
            new Case([1], [1, 1]) { Downtime = [(1, 1, 2), (0, 3, 4)] }.InDoubles.Timeline.UpTimes(0)
        );

    [Fact]
    public void Nothing_is_split_where_whole_jobs_fit_around_downtime() =>
        Assert.Equal(
            0,
            new Case([1, 2, 3, 4], [1, 1]) { Downtime = [(0, 4, 5), (1, 3, 4)] }
                .Plan()
                .Preemptions()
        );

    [Fact]
    public void Without_recurring_windows_the_problem_is_solved_as_it_is()
    {
        var once = new RecurringProblem<Real>(new Case([6], [2]).InDoubles, null, Week: 7);

        Assert.Same(once.Problem, once.Until(99));
        Assert.Equal((3, 3), (once.Bound(default).Makespan.ToDouble(), once.Schedule(default, default).Makespan));
    }

    [Fact]
    public void A_long_wait_is_not_taken_for_no_progress()
    {
        // The second machine never comes up in the recurring windows, and the first only after its own long one.
        static double Makespan(Case problem) =>
            new RecurringProblem<Real>(
                problem.InDoubles,
                horizon =>
                    Enumerable
                        .Range(0, (int)horizon)
                        .Select(day => new Window<Real>(1, new Real(day), new Real(day + 1))),
                Week: 7
            )
                .Bound(default)
                .Makespan.ToDouble();

        Assert.Equal(501, Makespan(new Case([1], [1, 1]) { Downtime = [(0, 0, 500)] }));
        Assert.Equal(502, Makespan(new Case([1, 2], [1, 9]) { Release = [1, 500] }));
    }

    [Fact]
    public void Mirrored_time_has_no_machines_before_time_began() =>
        Assert.Empty(new Case([1], [1]).InDoubles.Timeline.Mirror(new Real(5)).UpAt(new Real(1)));
}
