using Google.OrTools.LinearSolver;

namespace Qpmtn.Benchmarks;

/// <summary>
/// The problem as a linear program in the time that each job spends on each machine. It gives the makespan, but no
/// timetable.
/// </summary>
internal static class LinearProgram
{
    public static double Solve(double[] work, double[] speed)
    {
        using var solver = Solver.CreateSolver("GLOP");
        var makespan = solver.MakeNumVar(0, double.PositiveInfinity, "");
        Constraint WithinMakespan()
        {
            var limit = solver.MakeConstraint(double.NegativeInfinity, 0);
            limit.SetCoefficient(makespan, -1);
            return limit;
        }

        var machines = Array.ConvertAll(speed, _ => WithinMakespan());
        foreach (double amount in work)
        {
            var (done, job) = (solver.MakeConstraint(amount, amount), WithinMakespan());
            for (int machine = 0; machine < speed.Length; machine++)
            {
                var time = solver.MakeNumVar(0, double.PositiveInfinity, "");
                done.SetCoefficient(time, speed[machine]);
                job.SetCoefficient(time, 1);
                machines[machine].SetCoefficient(time, 1);
            }
        }

        solver.Objective().SetCoefficient(makespan, 1);
        return solver.Solve() == Solver.ResultStatus.OPTIMAL ? makespan.SolutionValue() : double.NaN;
    }
}
