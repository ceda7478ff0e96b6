using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;
using Qpmtn.Core.Placement;

namespace Qpmtn.Core.Solvers.SetupTimes;

/// <summary>
/// Gives parts new times that include their setup. Each keeps its machine and its work, and in the order given
/// takes the first gap that its job and its machine allow. So none ends later than if it had waited for every part
/// before it. A part that downtime interrupts waits for a longer gap or pauses, as the pausing says.
/// </summary>
internal static class Retiming
{
    public static Attempt<T> Of<T>(
        Problem<T> problem,
        Setup<T> setup,
        IEnumerable<Piece<T>> parts,
        Pausing<T> pausing,
        CancellationToken stop
    )
        where T : struct, IScalar<T>
    {
        var calendars = new Calendar<T>?[problem.Speed.Length];
        T[] jobFree = [.. Enumerable.Range(0, problem.Work.Length).Select(problem.ReleaseOf)];
        List<Piece<T>> pieces = [];
        List<Piece<T>> run = [];
        foreach (var (job, machine, _, _, work) in parts)
        {
            stop.ThrowIfCancellationRequested();
            var calendar = calendars[machine] ??= new Calendar<T>(problem, machine, Scalar<T>.Zero, setup[machine]);
            var demand = new Demand<T>(job, work, jobFree[job], Deadline: null);
            if (!calendar.TryFit(demand, work.Margin(Tolerance.Snap), pausing, toBeat: null, run))
            {
                return new Attempt<T> { Unplaced = job };
            }

            run.ForEach(calendar.Book);
            pieces.AddRange(run);
            jobFree[job] = run[^1].End;
        }

        return Attempt<T>.Of(problem, setup.Joined(pieces));
    }
}
