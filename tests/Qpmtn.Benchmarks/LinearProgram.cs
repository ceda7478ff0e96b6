using Google.OrTools.LinearSolver;
using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;

namespace Qpmtn.Benchmarks;

/// <summary>
/// The problem as a linear program in the time that each job spends on each machine. It gives the makespan, but no
/// timetable.
/// </summary>
internal static class LinearProgram
{
    public static double Solve(Problem<Real> problem)
    {
        using var solver = Solver.CreateSolver("GLOP");
        var makespan = solver.MakeNumVar(0, double.PositiveInfinity, "");
        Constraint WithinMakespan()
        {
            var limit = solver.MakeConstraint(double.NegativeInfinity, 0);
            limit.SetCoefficient(makespan, -1);
            return limit;
        }

        var machines = Array.ConvertAll(problem.Speed, _ => WithinMakespan());
        for (int job = 0; job < problem.Work.Length; job++)
        {
            double work = problem.Work[job].ToDouble();
            var done = solver.MakeConstraint(work, work);
            var running = WithinMakespan();
            foreach (int machine in problem.Allowed?.Of(job) ?? Enumerable.Range(0, machines.Length))
            {
                var time = solver.MakeNumVar(0, double.PositiveInfinity, "");
                done.SetCoefficient(time, problem.Speed[machine].ToDouble());
                running.SetCoefficient(time, 1);
                machines[machine].SetCoefficient(time, 1);
            }
        }

        solver.Objective().SetCoefficient(makespan, 1);
        return solver.Solve() == Solver.ResultStatus.OPTIMAL ? makespan.SolutionValue() : double.NaN;
    }
}
