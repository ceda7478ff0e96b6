using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;
using Qpmtn.Core.Placement;
using Qpmtn.Core.Solvers.SetupTimes;
using Qpmtn.Core.Solvers.WholeUnits;

namespace Qpmtn.Core.Planning;

/// <summary>
/// The methods for the NP-hard problems, each handed the plans that it builds on. They give every job its pieces,
/// or throw <see cref="NoPlanFoundException"/>. Only those plans and the bound ever need fractions.
///
/// With both allowed machines and time windows, a plan that they are handed may ignore some windows.
/// </summary>
internal sealed class Heuristics<T>(
    Problem<T> problem,
    T bound,
    Func<Problem<T>, List<Piece<T>>> optimalPlanOf,
    CancellationToken stop
)
    where T : struct, IScalar<T>
{
    private Attempt<T>? _freeWholeJobs;

    private List<Piece<T>> Draft => field ??= optimalPlanOf(problem);

    public List<Piece<T>> InWholeJobs() => Completed(FreeWholeJobs());

    public List<Piece<T>> InWholeUnits(T unit) => Completed(FreeWholeUnits(unit));

    public List<Piece<T>> InWholeJobs(Setup<T> setup) => WholeJobsWithSetups(setup).ValidPieces(bound);

    public List<Piece<T>> InWholeUnits(T unit, Setup<T> setup) =>
        CutWithSetups(setup, new Pausing<T>(unit), PlanOf(FreeWholeUnits(unit)));

    public List<Piece<T>> CutWhereItPays(Setup<T> setup) => CutWithSetups(setup, Pausing<T>.Anywhere, Draft);

    /// <summary>For allowed machines with time windows, where no optimal plan was found.</summary>
    public List<Piece<T>> CutAnywhere()
    {
        var anywhere = Pausing<T>.Anywhere;
        var withWork = Draft.InOrder().Where(piece => problem.Work[piece.Job].IsPositive);
        var retimed = Retiming.Of(problem, setup: default, withWork, anywhere, stop);
        var listed = new ListSchedule<T>(problem, anywhere, stop).Best(problem.Demands());
        return Completed(new[] { FreeWholeJobs(), listed, retimed }.Aggregate(Attempt<T>.Better));
    }

    private List<Piece<T>> Completed(Attempt<T> attempt) => attempt.ValidPieces(bound).WithEmptyJobs(problem);

    private Attempt<T> FreeWholeJobs() => _freeWholeJobs ??= SearchWholeJobs(setup: default);

    private Attempt<T> SearchWholeJobs(Setup<T> setup) =>
        WholeJobs.Solve(problem, setup, bound, problem.IsRestricted ? Draft : null, stop);

    private Attempt<T> FreeWholeUnits(T unit) =>
        new Granular<T>(problem, unit, optimalPlanOf, stop).Solve(FreeWholeJobs(), bound);

    /// <summary>The two searches go different ways, so the free one, timed again, may be the better.</summary>
    private Attempt<T> WholeJobsWithSetups(Setup<T> setup)
    {
        var costly = SearchWholeJobs(setup);
        if (PlanOf(FreeWholeJobs()) is not { } free)
        {
            return costly;
        }

        return Attempt<T>.Better(costly, Retiming.Of(problem, setup, free.InOrder(), Pausing<T>.Never, stop));
    }

    private List<Piece<T>> CutWithSetups(Setup<T> setup, Pausing<T> pausing, List<Piece<T>>? freePlan)
    {
        var cuts = new SetupSearch<T>(problem, setup, pausing, optimalPlanOf, stop);
        return cuts.Solve(WholeJobsWithSetups(setup), freePlan).ValidPieces(bound);
    }

    /// <summary>A copy of the pieces, with those of the jobs without work; null if the attempt lacks a job.</summary>
    private List<Piece<T>>? PlanOf(Attempt<T> free) =>
        free.Unplaced is null ? free.Pieces.ToList().WithEmptyJobs(problem) : null;
}
