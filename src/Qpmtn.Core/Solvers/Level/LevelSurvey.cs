using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;

namespace Qpmtn.Core.Solvers.Level;

/// <summary>
/// What the first segment of a Level schedule must already know: how many parts its job has, and how far
/// it reaches if it carries on into later phases.
///
/// Cost: O(n m), in one pass over the runs of <see cref="Sharing{T}"/> that visits no single segment.
/// </summary>
internal sealed class LevelSurvey<T>
    where T : struct, IScalar<T>
{
    /// <summary>A piece that is a smaller share of its end time than this may round away.</summary>
    private const double ShortestShown = 8 * Tolerance.Rounding;

    // By how much each rank's number of parts differs from the one before.
    private readonly int[] _partChanges;

    // For each machine, the job that last closed a phase on it, and the phases that its piece spans.
    private readonly (int Rank, int Since, int Until)[] _lastOn;

    private LevelSurvey(LevelPhases<T> phases)
    {
        Phases = phases;
        _partChanges = new int[phases.Jobs.Length + 1];
        _lastOn = new (int, int, int)[phases.Problem.Speed.Length];
        CarriedOn = new List<(int, T)>?[phases.Problem.Speed.Length];
    }

    public LevelPhases<T> Phases { get; }

    /// <summary>For each machine, the phases whose last piece carries on, and where it ends.</summary>
    public List<(int Phase, T End)>?[] CarriedOn { get; }

    public T Makespan { get; private set; }

    public bool HasSlivers { get; private set; }

    public static LevelSurvey<T> Of(LevelPhases<T> phases)
    {
        var survey = new LevelSurvey<T>(phases);
        foreach (var (phase, runs) in Sharing<T>.ByPhase(phases))
        {
            survey.Add(phase, runs);
        }

        return survey;
    }

    /// <summary>The number of parts of each job. One without work has one part.</summary>
    public int[] PartCounts()
    {
        int[] counts = Array.ConvertAll(Phases.Problem.Work, _ => 1);
        int parts = 0;
        for (int rank = 0; rank < Phases.Jobs.Length; rank++)
        {
            parts += _partChanges[rank];
            counts[Phases.Jobs[rank]] = parts;
        }

        return counts;
    }

    private void Add(Phase<T> phase, List<Run<T>> runs)
    {
        Makespan = Problem<T>.InRange(phase.End, Magnitude.Makespan);
        double shortestShare = ShortestShown / (1 - (phase.Start.ToDouble() / phase.End.ToDouble()));

        // The runs that open the phase come first: they need to know what closed the phase before.
        foreach (var run in runs)
        {
            HasSlivers |= (run.To.ToDouble() - run.From.ToDouble()) / run.Count < shortestShare;
            if (run.OpensPhase)
            {
                Add(phase, run);
            }
        }

        foreach (var run in runs)
        {
            if (!run.OpensPhase)
            {
                Add(phase, run);
            }
        }
    }

    private void Add(Phase<T> phase, in Run<T> run)
    {
        AddParts(run.First, run.Count, 1);
        ref var last = ref _lastOn[run.Machine];
        int since = phase.Number;
        bool followsItself = run.OpensPhase && last.Until == phase.Number && last.Rank == run.First;
        if (followsItself && run.TimeOf(1, phase) > phase.Start)
        {
            AddParts(run.First, 1, -1);
            CarryOn(run.Machine, last.Since, run.TimeOf(1, phase));
            if (run.Count == 1)
            {
                since = last.Since;
            }
        }

        if (run.ClosesPhase)
        {
            last = (Rank: run.First + run.Count - 1, Since: since, Until: phase.Number + 1);
        }
    }

    private void AddParts(int firstRank, int jobCount, int parts)
    {
        _partChanges[firstRank] += parts;
        _partChanges[firstRank + jobCount] -= parts;
    }

    private void CarryOn(int machine, int since, T end)
    {
        var list = CarriedOn[machine] ??= [];
        if (list.Count > 0 && list[^1].Phase == since)
        {
            list.RemoveAt(list.Count - 1);
        }

        list.Add((since, end));
    }
}
