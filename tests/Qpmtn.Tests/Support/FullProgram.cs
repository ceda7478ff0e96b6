using Google.OrTools.LinearSolver;

namespace Qpmtn.Tests.Support;

/// <summary>
/// The whole problem as a linear program for GLOP, in the time that each job spends on each machine between any two
/// moments at which something changes. It knows nothing of classes, groups or cuts.
/// </summary>
internal static class FullProgram
{
    /// <summary>The largest share of every job's work that can be done by a horizon, up to 2.</summary>
    public static double ShareDoneBy(Case problem, double horizon)
    {
        using var solver = Solver.CreateSolver("GLOP");
        var share = solver.MakeNumVar(0, 2, "");
        var done = Array.ConvertAll(problem.Work, _ => solver.MakeConstraint(0, double.PositiveInfinity));
        for (int job = 0; job < done.Length; job++)
        {
            done[job].SetCoefficient(share, -problem.Work[job]);
        }

        double[] edges = Edges(problem, horizon);
        foreach (var (start, end) in edges.Zip(edges.Skip(1)))
        {
            var jobs = Array.ConvertAll(problem.Work, _ => solver.MakeConstraint(0, end - start));
            var machines = Array.ConvertAll(problem.Speed, _ => solver.MakeConstraint(0, end - start));
            foreach (var (job, machine) in PairsAt(problem, start))
            {
                var time = solver.MakeNumVar(0, double.PositiveInfinity, "");
                done[job].SetCoefficient(time, problem.Speed[machine]);
                jobs[job].SetCoefficient(time, 1);
                machines[machine].SetCoefficient(time, 1);
            }
        }

        solver.Objective().SetCoefficient(share, 1);
        solver.Objective().SetMaximization();
        Assert.Equal(Solver.ResultStatus.OPTIMAL, solver.Solve());
        return share.SolutionValue();
    }

    private static double[] Edges(Case problem, double horizon)
    {
        double[] times =
        [
            0,
            horizon,
            .. problem.Release ?? [],
            .. (problem.Deadline ?? []).Select(time => time ?? 0),
            .. problem.Downtime.SelectMany(down => new[] { down.Start, down.End ?? 0 }),
        ];
        return [.. times.Where(time => time <= horizon).Distinct().Order()];
    }

    private static IEnumerable<(int Job, int Machine)> PairsAt(Case problem, double time) =>
        from job in Enumerable.Range(0, problem.Work.Length)
        where (problem.Release?[job] ?? 0) <= time && !(problem.Deadline?[job] <= time)
        from machine in problem.MachinesOf(job)
        where
            !problem.Downtime.Any(down =>
                (down.Machine ?? machine) == machine && down.Start <= time && !(down.End <= time)
            )
        select (job, machine);
}
