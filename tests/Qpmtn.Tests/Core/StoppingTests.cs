using Qpmtn.Core.Checking;
using Qpmtn.Core.Numbers;
using Qpmtn.Core.Placement;
using Qpmtn.Core.Solvers.Plain;
using Qpmtn.Core.Solvers.Restricted;
using Qpmtn.Core.Solvers.TimeWindows;

namespace Qpmtn.Tests.Core;

public class StoppingTests
{
    [Fact]
    public void Each_long_loop_looks_for_a_stop_itself()
    {
        var stop = new CancellationToken(canceled: true);
        var problem = new Case([5, 3, 3], [2, 1]) { Deadline = [1, 2, 3] }.InDoubles;
        var byDeadline = SahniCho<Real>.Forwards(problem, problem.Demands(), new Real(9));
        var restricted = new Case([2, 1], [2, 1]).On("01 0").InDoubles;
        var allocation = Allocator.Solve(restricted, default);
        Action[] calls =
        [
            () => GonzalezSahni.Solve(problem, LowerBound.Of(problem), stop),
            () => Assignment<Real>.TryWithin(problem, new Real(9), stop),
            () => new Rebalancing(new Packing([5, 3], [2, 1], [0, 0]), [0, 0]).Run(1, stop),
            () => new ListSchedule<Real>(problem, Pausing<Real>.Never, stop).Best(problem.Demands()),
            () => byDeadline.TryPlace(stop),
            () => byDeadline.Fits(stop),
            () => byDeadline.MostOverloaded(stop),
            () => new JobSet<Real>(problem, problem.Demands()).MinExtension(default, stop),
            () => RangeFlow<Real>.Maximise([new(new Real(1), 0, 0)], [], stop),
            () => Allocator.Solve(restricted, stop),
            () => AllocationProgram<Real>.Solve(allocation.Problem, hasBudget: false, stop),
            () => OpenShop<Real>.Solve([(0, 0, new Real(1))], default, new Real(1), stop),
            () => Timetable.Of(restricted, allocation, stop),
            () => Checker.Check(problem, [], stop),
            () => Tally.ByJob([new Entry(0, 0, 0, 1)], 1, stop),
        ];

        Assert.All(calls, call => Assert.Throws<OperationCanceledException>(call));
    }
}
