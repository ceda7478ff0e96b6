using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;

namespace Qpmtn.Core.Adapting;

/// <summary>A job's turn on a machine in a plan.</summary>
internal sealed record Booking(JobState Job, MachineState Machine, double Start, double End);

/// <summary>
/// An optimal plan for the jobs with deadlines and the few that are large enough to set the makespan.
///
/// An optimal plan has no slack, so deadlines are first brought forward, and then put back only as far as they must.
/// Where they cannot all be met, the largest job of the conflict is the one to be late.
/// </summary>
internal sealed class DeadlinePlan(List<Booking> bookings)
{
    public const int MostDeadlines = 16;

    private const int MostLargeJobs = 8;
    private const int MostAttempts = 8;

    /// <summary>
    /// A deadline is put back by this much more than the solver says, so that rounding cannot undo it.
    /// </summary>
    private const double Cushion = 1.001;

    /// <summary>By start.</summary>
    public List<Booking> Bookings => bookings;

    public HashSet<JobState> Jobs { get; } = [.. bookings.Select(booking => booking.Job)];

    /// <summary>Null if the solver finds no plan.</summary>
    public static DeadlinePlan? Make(List<JobState> due, Fleet fleet, Backlog backlog, Rounds rounds, double now)
    {
        var team = fleet.Team(now).FindAll(machine => machine is { AbsentSince: null, Health.IsFailing: false });
        team = [.. team.Take(MostDeadlines + MostLargeJobs)];
        due = due.FindAll(job => job.Stage is Stage.Unreleased or Stage.Waiting || HasWorkAfterCall(job));
        if (team.Count == 0 || due.Count == 0)
        {
            return null;
        }

        List<JobState> jobs = [.. due, .. LargeJobs(team, backlog, rounds, now).Except(due)];
        var remainder = new Remainder(fleet, team, now);
        remainder.AddRunningCalls();

        // Jobs that are late run past their deadlines, and must not be booked on a machine that is down then.
        remainder.AddOutages(Math.Max(due[^1].Deadline, rounds.End) + (rounds.Finish - now));
        double slack = Math.Max(due.Min(job => job.Deadline - Math.Max(job.Release, 0)) / 2, 0);
        foreach (var job in jobs)
        {
            double deadline = due.Contains(job) ? job.Deadline : double.PositiveInfinity;
            remainder.AddJob(WorkWithCost(job, team[0].Pace), FreeAt(job, now), deadline - slack);
        }

        if (Solve(remainder, due, slack) is not { } pieces)
        {
            return null;
        }

        var bookings = pieces.Select(piece => new Booking(
            jobs[piece.Job],
            team[piece.Machine],
            now + piece.Start.ToDouble(),
            now + piece.End.ToDouble()
        ));
        return new DeadlinePlan([.. bookings.OrderBy(booking => booking.Start)]);
    }

    private static bool HasWorkAfterCall(JobState job) => job.Stage == Stage.Running && job.LeftAfterCall > 0;

    /// <summary>A job without work still needs its call.</summary>
    private static double WorkWithCost(JobState job, Pace pace) =>
        job.LeftAfterCall + (Math.Max(pace.CallCost, PaceEstimate.Jitter / 20) * pace.Speed);

    private static double FreeAt(JobState job, double now) =>
        job.Stage == Stage.Running ? job.Machine!.FreeAt(now) : job.Release;

    private static IEnumerable<JobState> LargeJobs(List<MachineState> team, Backlog backlog, Rounds rounds, double now)
    {
        double large = (rounds.Finish - now) * team.Average(machine => machine.Pace.Speed) / 2;
        var running = team.Select(machine => machine.Running?.Job).OfType<JobState>();
        return backlog
            .Waiting.Take(MostLargeJobs)
            .Concat(running)
            .Where(job => job.LeftAfterCall > large)
            .OrderByDescending(job => job.LeftAfterCall)
            .Take(MostLargeJobs);
    }

    private static List<Piece<Real>>? Solve(Remainder remainder, List<JobState> due, double slack)
    {
        for (int attempt = 0; attempt < MostAttempts; attempt++)
        {
            var pieces = remainder.Solve(out var conflict);
            if (conflict is null)
            {
                return pieces;
            }

            double extension = Cushion * conflict.Extension.ToDouble();
            double shared = Math.Min(extension, slack);
            slack -= shared;
            for (int job = 0; job < due.Count; job++)
            {
                remainder.MoveDeadline(job, shared);
            }

            int largest = conflict.Jobs.Where(job => job < due.Count).OrderBy(job => due[job].Left).LastOrDefault();
            remainder.MoveDeadline(largest, (extension - shared) * (1 + attempt));
        }

        return null;
    }
}
