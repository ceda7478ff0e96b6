using Qpmtn.Core.Adapting;
using Qpmtn.Core.Running;

namespace Qpmtn.Tests.Core.Adapting;

/// <summary>The parts of the policy at the start of a run, when every machine has asked for work.</summary>
internal sealed class Books
{
    public Books(Workload workload)
    {
        Backlog = new Backlog(workload);
        Fleet = new Fleet(workload, Backlog.TotalWork);
        Outlook = new Outlook(Fleet, Backlog);
        Rounds = new Rounds(workload, Fleet, Backlog, Outlook);
        Slicer = new Slicer(Fleet, Rounds);
        Blame = new Blame(workload, Fleet, Backlog, Rounds, Notices);

        Array.ForEach(Machines, machine => machine.AbsentSince = null);
        Backlog.ReleaseUntil(0);
        Rounds.Review(0);
    }

    public Backlog Backlog { get; }

    public Fleet Fleet { get; }

    public Outlook Outlook { get; }

    public Rounds Rounds { get; }

    public Slicer Slicer { get; }

    public Blame Blame { get; }

    public List<Notice> Notices { get; } = [];

    public JobState[] Jobs => Backlog.All;

    public MachineState[] Machines => Fleet.All;

    /// <summary>Jobs on machines whose speeds an earlier run has learnt.</summary>
    public static Workload Known(double[] work, params double[] speeds) =>
        Runs.Load(work) with
        {
            Machines = [.. speeds.Select(speed => new MachineGuess(null, new Pace(speed, 0)))],
        };

    public RunningCall Start(int job, int machine, double work, double now, bool isTrial = false)
    {
        var call = new RunningCall(Jobs[job].SliceFor(Machines[machine], work), Jobs[job], now, isTrial);
        Backlog.Move(Jobs[job], Stage.Running);
        Fleet.Start(Machines[machine], call);
        return call;
    }

    /// <summary>A call of one unit of work that succeeds at once.</summary>
    public void Succeed(int job, int machine, double now)
    {
        var call = Start(job, machine, 1, now);
        Fleet.End(Machines[machine], now);
        Blame.Succeed(Machines[machine], Jobs[job], now);
        Backlog.Advance(Jobs[job], call.Slice);
    }

    /// <summary>A call that fails at once. Gives the stage that its job goes to.</summary>
    public Stage Fail(int job, int machine, double now)
    {
        var call = Start(job, machine, 1, now);
        Fleet.End(Machines[machine], now);
        Backlog.Move(Jobs[job], Blame.Fail(Machines[machine], call, now));
        return Jobs[job].Stage;
    }
}
