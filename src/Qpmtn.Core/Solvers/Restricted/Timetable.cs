using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;
using Qpmtn.Core.Placement;

namespace Qpmtn.Core.Solvers.Restricted;

/// <summary>
/// Turns an allocation into a schedule. Each class's time is wrapped into rows, an <see cref="OpenShop{T}"/> says
/// when each row has which machine, and the rows are then lanes on which the class's jobs are placed.
///
/// Cost: O(n) for most input, and an open shop whose size does not depend on the number of jobs.
/// </summary>
internal static class Timetable
{
    public static List<Piece<T>> Of<T>(Problem<T> problem, Allocation<T> allocation, CancellationToken stop)
        where T : struct, IScalar<T>
    {
        var classes = allocation.Problem.Classes;
        var reserved = Reserve(allocation, stop);
        var pieces = new List<Piece<T>>(problem.Work.Length + (2 * reserved.Sum(own => own.Count)));
        for (int index = 0; index < classes.Length; index++)
        {
            var placement = new ReservedTime<T>(problem, LargestLast(problem, classes[index]), classes[index].Work);
            if (!placement.TryPlace(reserved[index], pieces, stop))
            {
                throw new PrecisionException();
            }
        }

        // Edges of two lanes that differ only by rounding can leave a sliver.
        pieces.RemoveAll(piece => piece.Work < problem.Work[piece.Job].Margin(Tolerance.Noise));
        if (!Scalar<T>.IsExact && !pieces.DoesAllWork(problem))
        {
            throw new PrecisionException();
        }

        return pieces;
    }

    private static (int Job, T Work)[] LargestLast<T>(Problem<T> problem, JobClass<T> jobs)
        where T : struct, IScalar<T>
    {
        int[] order = [.. jobs.Jobs];
        int position = Array.BinarySearch(order, jobs.Largest[0]);
        Array.Copy(order, position + 1, order, position, order.Length - position - 1);
        order[^1] = jobs.Largest[0];
        return Array.ConvertAll(order, job => (job, problem.Work[job]));
    }

    /// <summary>For each class, when it has which machine. The pieces have a row in place of a job.</summary>
    private static List<Piece<T>>[] Reserve<T>(Allocation<T> allocation, CancellationToken stop)
        where T : struct, IScalar<T>
    {
        var problem = allocation.Problem;
        var reserved = Array.ConvertAll(problem.Classes, _ => new List<Piece<T>>());
        var claims =
            from jobClass in Enumerable.Range(0, problem.Classes.Length)
            from share in problem.Rows(jobClass, allocation.Time[jobClass], allocation.LastLength)
            select new Claim<T>(jobClass, share.Row, share.Group, share.Time);
        foreach (var period in claims.GroupBy(claim => problem.Groups[claim.Group].Period))
        {
            T start = problem.Starts[period.Key];
            T end = period.Key == problem.LastPeriod ? allocation.Makespan : problem.Starts[period.Key + 1];
            T length = problem.Length(period.Key, allocation.LastLength);
            (Claim<T> Claim, int Machine)[] assigned =
            [
                .. period
                    .GroupBy(claim => claim.Group)
                    .SelectMany(own => OnMachines(own, problem.Groups[own.Key].Machines, length)),
            ];

            // A row that has one machine throughout needs no timetable, and with many equal machines most are such.
            // In doubles a claim can fill the period and still share its machine or its row with a tiny one.
            var ofMachine = assigned.ToLookup(each => each.Machine);
            var ofRow = assigned.ToLookup(each => (each.Claim.Class, each.Claim.Row));
            var byNeed = assigned.ToLookup(each =>
                each.Claim.Time < length
                || ofMachine[each.Machine].Count() > 1
                || ofRow[(each.Claim.Class, each.Claim.Row)].Count() > 1
            );
            foreach (var (claim, machine) in byNeed[false])
            {
                reserved[claim.Class].Add(new Piece<T>(claim.Row, machine, start, end, default));
            }

            (Claim<T> Claim, int Machine)[] shared = [.. byNeed[true]];
            var operations = Array.ConvertAll(shared, each =>
                ((each.Claim.Row * problem.Classes.Length) + each.Claim.Class, each.Machine, each.Claim.Time)
            );
            foreach (var run in OpenShop<T>.Solve(operations, start, end, stop))
            {
                var (claim, machine) = shared[run.Operation];
                reserved[claim.Class].Add(new Piece<T>(claim.Row, machine, run.Start, run.End, default));
            }
        }

        return reserved;
    }

    /// <summary>Fills a group's machines in turn, longest claim first, and cuts a claim where one is full.</summary>
    private static IEnumerable<(Claim<T> Claim, int Machine)> OnMachines<T>(
        IEnumerable<Claim<T>> claims,
        int[] machines,
        T length
    )
        where T : struct, IScalar<T>
    {
        int index = 0;
        T used = Scalar<T>.Zero;
        foreach (var claim in claims.OrderByDescending(claim => claim.Time))
        {
            T left = claim.Time;
            while (left > claim.Time.Margin(Tolerance.Noise))
            {
                bool isLast = index == machines.Length - 1;
                if (!isLast && !length.Exceeds(used))
                {
                    index++;
                    used = Scalar<T>.Zero;
                    continue;
                }

                // What rounding has added to the last machine, the open shop cuts off.
                T amount = isLast ? left : Scalar.Min(left, length - used);
                yield return (claim with { Time = amount }, machines[index]);
                used += amount;
                left -= amount;
            }
        }
    }

    private readonly record struct Claim<T>(int Class, int Row, int Group, T Time)
        where T : struct, IScalar<T>;
}
