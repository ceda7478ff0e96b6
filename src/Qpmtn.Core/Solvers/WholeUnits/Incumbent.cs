using System.Diagnostics;
using Qpmtn.Core.Numbers;
using Qpmtn.Core.Placement;

namespace Qpmtn.Core.Solvers.WholeUnits;

/// <summary>The best assignment that the searches have found so far, and what it would take to beat it.</summary>
internal sealed class Incumbent
{
    /// <summary>The halvings that find the floor to well within <see cref="Tolerance.Snap"/>.</summary>
    private const int Halvings = 40;

    private Incumbent(Packing packing, PackingBounds bounds, double floor)
    {
        Packing = packing;
        Bounds = bounds;
        Floor = floor;
    }

    public Packing Packing { get; }

    public PackingBounds Bounds { get; }

    /// <summary>No plan ends before this time.</summary>
    public double Floor { get; }

    public int[] Choice { get; private set; } = [];

    public double Makespan { get; private set; }

    /// <summary>An assignment is better exactly if no machine's load is above its capacity.</summary>
    public double[] Capacity { get; private set; } = [];

    /// <summary>The earliest time by which an assignment may end: just after the floor.</summary>
    public double Ideal => Floor * (1 + (Tolerance.Snap / 2));

    /// <summary>The share by which the best may still be too late.</summary>
    public double Gap => (Makespan / Floor) - 1;

    public bool IsProven => Target(Makespan) <= Floor;

    public static Incumbent Of(Packing packing, int[] choice, double bound)
    {
        var bounds = PackingBounds.Of(packing);
        var best = new Incumbent(packing, bounds, FloorBetween(bound, Target(packing.Makespan(choice)), bounds));
        best.Offer(choice);
        return best;
    }

    /// <summary>Keeps a copy of the choice, if it ends sooner than the best.</summary>
    public void Offer(int[] choice)
    {
        Debug.Assert(!choice.Where((machine, job) => !Packing.Permits(job, machine)).Any(), "Machines are allowed.");
        double makespan = Packing.Makespan(choice);
        if (Choice.Length == 0 || makespan < Makespan)
        {
            Choice = (int[])choice.Clone();
            Makespan = makespan;
            Capacity = Bounds.Capacities(Target(makespan));
        }
    }

    private static double Target(double makespan) => makespan * (1 - Tolerance.Snap);

    private static double FloorBetween(double low, double high, PackingBounds bounds)
    {
        if (high <= low || !bounds.MayEndBy(high))
        {
            return high;
        }

        for (int halving = 0; halving < Halvings; halving++)
        {
            double middle = low + ((high - low) / 2);
            if (bounds.MayEndBy(middle))
            {
                high = middle;
            }
            else
            {
                low = middle;
            }
        }

        return low;
    }
}
