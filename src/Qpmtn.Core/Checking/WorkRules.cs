using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;

namespace Qpmtn.Core.Checking;

/// <summary>
/// What the parts of one job must add up to. Work is time after the setup, multiplied by speed. It may be off by the
/// promised tolerance, and by what the loss of saving its times is worth on its machines.
///
/// Whole ranges have each cut rounded to the nearest unit. So an Offset may be half a unit further off and a Work one
/// unit, while the times must still give the job's work, and the ranges must tile it.
/// </summary>
internal sealed class WorkRules(Problem<Real> problem, CheckOptions options, Faults faults)
{
    private const double CutRounding = 0.5;

    public bool HasUnknownMachine(List<Entry> parts)
    {
        foreach (var part in parts)
        {
            if (part.Machine >= problem.Speed.Length)
            {
                return true;
            }
        }

        return false;
    }

    public double WorkByTime(in Entry part) =>
        Math.Max(part.End - part.Start - options.SetupTime(part.Machine), 0) * SpeedOf(part);

    /// <summary>How far work that is reckoned from the times of these parts may be off.</summary>
    public double Allowance(List<Entry> parts, double work)
    {
        double allowed = Tolerance.Promised * work;
        foreach (var part in parts)
        {
            allowed += Tolerance.Saved * (Math.Abs(part.Start) + Math.Abs(part.End)) * SpeedOf(part);
        }

        return allowed;
    }

    /// <summary>Checks all the parts of a job, which come by start.</summary>
    public void CheckJob(List<Entry> parts, double work)
    {
        if (HasUnknownMachine(parts))
        {
            return;
        }

        int faultsBefore = faults.Count;
        var ranges = Ranges.Of(parts, work, options);
        double allowed = Allowance(parts, work);
        double first = options.FirstOffset(parts[0].Job);
        double offsetSlack = allowed + Rounding(ranges) + (Tolerance.Saved * first);
        double done = 0;
        foreach (var part in parts)
        {
            CheckWorkColumn(part, ranges, allowed);
            double offset = first + done;
            double error = Math.Abs((part.Offset ?? offset) - offset);
            faults.AddIf(error > offsetSlack, FaultKind.WrongOffset, part, error, offset);
            done += WorkByTime(part);
        }

        CheckTotal(parts[0].Job, done, work, allowed);
        if (faults.Count == faultsBefore)
        {
            ranges.CheckTiling(parts, faults);
        }
    }

    public void CheckWorkColumn(in Entry part, Ranges ranges, double allowed)
    {
        double byTime = WorkByTime(part);
        double error = Math.Abs((part.Work ?? byTime) - byTime);
        faults.AddIf(error > allowed + (2 * Rounding(ranges)), FaultKind.WrongWork, part, error, byTime);
    }

    public void CheckTotal(int job, double done, double work, double allowed)
    {
        double error = Math.Abs(done - work);
        if (error > allowed || double.IsInfinity(done))
        {
            var kind = done < work ? FaultKind.TooLittleWork : FaultKind.TooMuchWork;
            faults.Add(new Fault(kind, job, error, Expected: work));
        }
    }

    public void ReportMissing(int job)
    {
        double work = problem.Work[job].ToDouble();
        faults.Add(new Fault(FaultKind.MissingJob, job, work, Expected: work));
    }

    private static double Rounding(Ranges ranges) => ranges.AreWhole ? CutRounding : 0;

    private double SpeedOf(in Entry part) => problem.Speed[part.Machine].ToDouble();
}
