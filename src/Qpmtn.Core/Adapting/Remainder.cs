using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;
using Qpmtn.Core.Planning;
using Qpmtn.Core.Solvers.TimeWindows;

namespace Qpmtn.Core.Adapting;

/// <summary>
/// What is left of a run, stated as a problem for the optimal solver, with the present as time 0.
/// A run goes on whatever the solver makes of it, so a refusal comes back as null.
/// </summary>
internal sealed class Remainder(Fleet fleet, IReadOnlyList<MachineState> team, double now)
{
    private const int MostWindows = 2_000;

    private readonly List<Real> _work = [];
    private readonly List<Real> _release = [];
    private readonly List<Real?> _deadline = [];
    private readonly List<Window<Real>> _downtime = [];

    public void AddJob(double work, double release = 0, double deadline = double.PositiveInfinity)
    {
        _work.Add(new Real(work));
        _release.Add(FromNow(release));
        _deadline.Add(double.IsInfinity(deadline) ? null : FromNow(deadline));
    }

    /// <summary>
    /// Adds jobs that are no larger than the largest of each machine. Only their total can decide the makespan, so
    /// an equal share for each machine stands for them, however many they are.
    /// </summary>
    public void AddPool(double work)
    {
        for (int share = 0; share < team.Count && work > 0; share++)
        {
            AddJob(work / team.Count);
        }
    }

    public void MoveDeadline(int job, double seconds) => _deadline[job] += new Real(seconds);

    /// <summary>A running call is downtime for its machine.</summary>
    public void AddRunningCalls()
    {
        for (int position = 0; position < team.Count; position++)
        {
            AddDowntime(position, now, team[position].FreeAt(now));
        }
    }

    public void AddOutages(double horizon)
    {
        for (int position = 0; position < team.Count; position++)
        {
            double down = fleet.DownFrom(team[position], now);
            for (int count = 0; down < horizon && count < MostWindows / team.Count; count++)
            {
                double up = fleet.UpFrom(team[position], down);
                AddDowntime(position, down, up);
                down = double.IsInfinity(up) ? up : fleet.DownFrom(team[position], up);
            }
        }
    }

    /// <summary>The least time in which it can all be done.</summary>
    public double? LeastTime()
    {
        try
        {
            return WindowBound.Of(ToProblem(), CancellationToken.None).Makespan.ToDouble();
        }
        catch (Exception refusal) when (IsRefusal(refusal))
        {
            return null;
        }
    }

    /// <summary>An optimal schedule; or else, if the deadlines are what prevents one, their conflict.</summary>
    public List<Piece<Real>>? Solve(out DeadlinesException? conflict)
    {
        conflict = null;
        try
        {
            var problem = ToProblem();
            return Optimal.Solve(problem, WindowBound.Of(problem, CancellationToken.None), CancellationToken.None);
        }
        catch (Exception refusal) when (IsRefusal(refusal))
        {
            conflict = refusal as DeadlinesException;
            return null;
        }
    }

    private static bool IsRefusal(Exception failure) =>
        failure is NoScheduleException or LimitException or OutOfRangeException or PrecisionException;

    private Real FromNow(double time) => new(Math.Max(time - now, 0));

    private void AddDowntime(int position, double start, double end)
    {
        if (start < end)
        {
            _downtime.Add(new Window<Real>(position, FromNow(start), double.IsInfinity(end) ? null : FromNow(end)));
        }
    }

    private Problem<Real> ToProblem()
    {
        Real[] speeds = [.. team.Select(machine => new Real(machine.SpeedAt(now)))];
        return new Problem<Real>([.. _work], speeds, [.. _release], [.. _deadline], _downtime);
    }
}
