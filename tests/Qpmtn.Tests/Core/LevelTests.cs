using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;
using Qpmtn.Core.Planning;
using Qpmtn.Core.Solvers.Level;

namespace Qpmtn.Tests.Core;

public class LevelTests
{
    private static readonly Case Textbook = new([16, 15, 10, 7, 5, 1], [3, 2, 1]);

    [Fact]
    public void The_worked_example_has_its_six_phases() =>
        Assert.Equal(
            ["1", "3", "7/2", "14/3", "8", "9"],
            Planner.Trace(Textbook.Exact, default).Select(row => row.Exact.End.ToString()).Distinct()
        );

    [Fact]
    public void The_closed_form_agrees_with_stepping_through() =>
        Cases.Plain.Holds(600, problem =>
            Assert.Equal(
                StepByStep(problem.Exact),
                Planner
                    .Trace(problem.Exact, default)
                    .Select(row => Describe(row.Phase, row.Exact, row.Jobs, row.Machines))
            )
        );

    [Fact]
    public void Simultaneous_events_make_one_phase_in_doubles_too() => Cases.Typed.Holds(1500, problem =>
        {
            TraceRow[] exact = [.. Planner.Trace(problem.Exact, default)],
                rounded = [.. Planner.Trace(problem.InDoubles, default)];

            Assert.Equal(
                exact.Select(row => (row.Phase, row.Jobs.Count)),
                rounded.Select(row => (row.Phase, row.Jobs.Count))
            );
            Assert.All(exact.Zip(rounded), pair => Contract.Near(pair.First.End, pair.Second.End));
            Assert.All(exact.Zip(rounded), pair => Contract.Near(pair.First.EndLevel, pair.Second.EndLevel));
        });

    [Fact]
    public void At_each_phase_end_every_job_has_its_level_left() => Cases.Plain.Holds(400, problem =>
        {
            var exact = problem.Exact;
            var plan = problem.PlanExactly(new(Level: true)).KeptExactly(problem);

            Assert.Equal(problem.Bound().Makespan, plan.ExactMakespan());
            foreach (var row in Planner.Trace(exact, default))
            {
                Assert.All(row.Jobs, job =>
                    Assert.Equal(
                        row.Exact.EndLevel,
                        exact.Work[job]
                            - Sum<Rational>.Of(
                                from segment in plan
                                where segment.Job == job && segment.Exact.Start < row.Exact.End
                                select (Scalar.Min(segment.Exact.End, row.Exact.End) - segment.Exact.Start)
                                    * exact.Speed[segment.Machine]
                            )
                    )
                );
            }
        });

    [Fact]
    public void A_level_schedule_in_doubles_keeps_the_tolerance() =>
        Cases.Plain.Holds(1500, problem =>
            Contract.Near(
                problem.Bound().Makespan.ToDouble(),
                problem.Plan(new(Level: true)).KeptInDoubles(problem).Makespan()
            )
        );

    [Fact]
    public void Rounding_adds_no_sliver() =>
        Cases.Typed.Holds(800, problem =>
            Assert.DoesNotContain(problem.Plan(new(Level: true)), segment =>
                segment.PartCount > 1 && segment.Duration < 1e-9
            )
        );

    [Fact]
    public void Three_hundred_jobs_on_ten_machines_take_at_most_sixty_thousand_segments()
    {
        var problem = new Case(
            [.. Enumerable.Range(1, 300).Select(job => 1000.0 + (job * 3.7))],
            [.. Enumerable.Range(1, 10).Select(speed => (double)speed)]
        );

        Assert.InRange(problem.Plan(new(Level: true)).KeptInDoubles(problem).Length, 40_000, 60_000);
    }

    [Fact]
    public void The_first_segments_come_without_making_the_rest()
    {
        var problem = new Case([.. Enumerable.Range(1, 100_000).Select(job => (double)job)], [3, 2, 1]);
        var schedule = Planner.Schedule(problem.InDoubles, new(Level: true), default);

        Assert.True(schedule.Count > int.MaxValue);
        Assert.Equal([99_999, 99_998, 99_997], schedule.Segments.Take(3).Select(segment => segment.Job));
    }

    private static string Describe(int phase, ExactLevels levels, IEnumerable<int> jobs, IEnumerable<int> machines) =>
        $"{phase} {levels} jobs {string.Join(',', jobs.Order())} machines {string.Join(',', machines)}";

    /// <summary>
    /// The algorithm as the paper tells it: group by level, share, step to the next event, and start over.
    /// </summary>
    private static IEnumerable<string> StepByStep(Problem<Rational> problem)
    {
        var level = (Rational[])problem.Work.Clone();
        int[] machines =
        [
            .. Enumerable
                .Range(0, problem.Speed.Length)
                .Where(machine => problem.Speed[machine].IsPositive)
                .OrderByDescending(machine => problem.Speed[machine]),
        ];
        Rational now = default;
        for (int phase = 1; level.Any(value => value.IsPositive); phase++)
        {
            var groups = (
                from jobs in Enumerable
                    .Range(0, level.Length)
                    .Where(job => level[job].IsPositive)
                    .GroupBy(job => level[job])
                orderby jobs.Key descending
                let own = machines.Skip(level.Count(value => value > jobs.Key)).Take(jobs.Count()).ToArray()
                select (
                    Level: jobs.Key,
                    Jobs: jobs.ToArray(),
                    Machines: own,
                    Rate: Sum<Rational>.Of(own.Select(machine => problem.Speed[machine])) / jobs.Count()
                )
            ).ToArray();
            var step = groups
                .Zip(groups.Skip(1).Append(default))
                .Where(pair => pair.First.Rate > pair.Second.Rate)
                .Min(pair => (pair.First.Level - pair.Second.Level) / (pair.First.Rate - pair.Second.Rate));
            foreach (var (from, jobs, own, rate) in groups.Where(group => group.Machines.Length > 0))
            {
                Array.ForEach(jobs, job => level[job] = from - (rate * step));
                yield return Describe(
                    phase,
                    new ExactLevels(now, now + step, from, from - (rate * step), rate),
                    jobs,
                    own
                );
            }

            now += step;
        }
    }
}
