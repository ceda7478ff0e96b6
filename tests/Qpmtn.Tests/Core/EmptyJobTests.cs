using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;
using Qpmtn.Core.Placement;
using static Qpmtn.Tests.Support.Case;

namespace Qpmtn.Tests.Core;

public class EmptyJobTests
{
    [Theory]
    [InlineData(1, null, 1, 3)]
    [InlineData(1, 3.0, 1, 3)]
    [InlineData(1, 2.0, 1, 1)]
    [InlineData(3, null, 1, 3)]
    [InlineData(3.5, null, 0, 4)]
    public void A_job_without_work_takes_the_first_moment_between_pieces_that_is_in_time(
        double release,
        double? deadline,
        int machine,
        double time
    )
    {
        var problem = new Case([0, 8, 3, 3], [2, 1])
        {
            Release = [release, 0, 0, 0],
            Deadline = [deadline, null, null, null],
        };
        List<Piece<Real>> busy = [PieceOf(1, 0, 0, 4), PieceOf(2, 1, 0, 3), PieceOf(3, 1, 3, 6)];

        Assert.Equal(PieceOf(0, machine, time, time), busy.WithEmptyJobs(problem.InDoubles)[^1]);
    }

    [Fact]
    public void A_job_without_work_waits_out_downtime_even_after_all_other_work() =>
        Assert.Equal(
            [0, 3, 9],
            new Case([1, 0, 0], [1]) { Release = [0, 2, 9], Downtime = [(0, 2, 3)] }
                .Plan()
                .Select(segment => segment.Start)
        );

    [Fact]
    public void A_job_without_work_misses_a_deadline_before_its_release()
    {
        var failure = Assert.Throws<DeadlinesException>(
            new Case([1, 0], [1]) { Release = [0, 5], Deadline = [null, 3] }.Bound
        );

        Assert.Equal([1], failure.Jobs);
        Assert.Equal("2", failure.Extension.ToString());
    }

    [Fact]
    public void Level_too_puts_a_job_without_work_first() =>
        Assert.Equal([1, 0], new Case([4, 0], [1]).Plan(new(Level: true)).Select(segment => segment.Job));
}
