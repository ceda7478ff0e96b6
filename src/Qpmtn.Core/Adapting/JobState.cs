namespace Qpmtn.Core.Adapting;

/// <summary>A job during a run: how far it has got, and where it may be cut.</summary>
internal sealed class JobState(int index, JobLoad load, bool isWhole)
{
    /// <summary>Lets 0.3 hold three units of 0.1, which in doubles it does not quite.</summary>
    private const double RoundingSlack = 1e-9;

    public int Index => index;

    public double Work => load.Work;

    public double Release => load.Release;

    /// <summary>Infinity if it has none.</summary>
    public double Deadline { get; } = load.Deadline ?? double.PositiveInfinity;

    public bool HasDeadline => load.Deadline is not null;

    public double Done { get; private set; } = load.IsFinished ? load.Work : Math.Min(load.Done, load.Work);

    public double Left => Work - Done;

    public int Parts { get; private set; } = load.Parts;

    public Stage Stage { get; set; }

    /// <summary>The machine of its running call, or else of its last one.</summary>
    public MachineState? Machine { get; set; }

    /// <summary>The machine that it stays on unless a move pays. Being borrowed for a trial is no move.</summary>
    public MachineState? Home { get; set; }

    /// <summary>The failures of its next range; null if there are none.</summary>
    public Trouble? Trouble { get; set; }

    /// <summary>How many of its ranges have failed and then succeeded.</summary>
    public int Recoveries { get; set; }

    /// <summary>The most work for one call, which is lowered when a call times out.</summary>
    public double MostWork { get; set; } = double.PositiveInfinity;

    /// <summary>The work of its smallest possible slice.</summary>
    public double LeastWork => Cut(0);

    /// <summary>What will be left of it after its running call, if it has one.</summary>
    public double LeftAfterCall => Stage == Stage.Running ? Machine!.Running!.Slice.Remaining : Left;

    /// <summary>The largest slice that is no more than some work, or else the smallest.</summary>
    public double Cut(double work)
    {
        if (isWhole || work >= Left)
        {
            return Left;
        }

        // Every multiple of this step up to the job's work is a double, so sums of slices are never rounded.
        double step = BitConverter.Int64BitsToDouble(BitConverter.DoubleToInt64Bits(Work) + 1) - Work;
        double end = Done + work;
        if (load.Unit > step)
        {
            double unitsDone = Math.Floor((Done + step) / load.Unit);
            double units = Math.Floor((end / load.Unit) + RoundingSlack);
            end = Math.Max(units, unitsDone + 1) * load.Unit;
        }

        end = Math.Max(Math.Round(end / step), Math.Floor(Done / step) + 1) * step;
        bool leavesOnlyRounding = Work - end <= Math.Min(2 * step, load.Unit / 2);
        return leavesOnlyRounding ? Left : end - Done;
    }

    public Slice SliceFor(MachineState machine, double work)
    {
        double remaining = work >= Left ? 0 : Work - (Done + work);
        return new Slice(index, machine.Index, Done, work, Parts + 1, remaining);
    }

    public void Advance(Slice slice)
    {
        Done = slice.Remaining == 0 ? Work : slice.Offset + slice.Work;
        Parts++;
    }
}

internal enum Stage
{
    Unreleased,
    Waiting,
    Running,

    /// <summary>Its next range has failed, and waits for another try.</summary>
    Troubled,

    /// <summary>A call that could not be stopped may still be at work on it.</summary>
    Held,

    /// <summary>It is finished or given up.</summary>
    Over,
}
