using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;
using Qpmtn.Core.Placement;

namespace Qpmtn.Core.Solvers.SetupTimes;

/// <summary>
/// A draft that is balanced with its setups: the placement of <see cref="Lanes{T}"/>, on lanes whose every opening
/// costs one. It keeps out of downtime, and takes no notice of release times and deadlines.
///
/// Jobs come smallest first, so the many small ones fill the small lanes, whole, and the few large ones are cut to
/// fit what is left. No formula gives the earliest end by which they all fit, so it is found by halving. The ends
/// that are tried are short decimals, which keeps fractions short too.
///
/// Cost: O(n + m^2) for each of about 30 ends, and a fixed budget where downtime makes the lanes long.
/// </summary>
internal sealed class LaneDraft<T>(Problem<T> problem, Setup<T> setup, CancellationToken stop)
    where T : struct, IScalar<T>
{
    private const int DigitsOfEnd = 8;

    // The budget, in openings that are looked at.
    private const long StepsInDoubles = 20_000_000;
    private const long StepsInFractions = 1_000_000;

    private readonly int[] _jobs = [.. Enumerable.Range(0, problem.Work.Length).OrderBy(job => problem.Work[job])];
    private readonly List<Piece<T>> _pieces = [];

    // A lane for each machine up to the latest end, least overhead first.
    private List<SetupLane<T>> _upTimes = [];

    // What is still free before the end that is being tried, smallest lane first.
    private List<SetupLane<T>> _lanes = [];
    private long _budget = Scalar<T>.IsExact ? StepsInFractions : StepsInDoubles;

    /// <summary>
    /// The draft with the earliest end found, up to the latest; null if there is none. Before the lanes are used,
    /// jobs with less work than "small" go whole to the machines that lose least to a setup.
    /// </summary>
    public List<Piece<T>>? Earliest(T latest, T small)
    {
        var byOverhead = problem.Fastest.OrderBy(machine => setup.Overhead(problem, machine));
        _upTimes = [.. byOverhead.Select(machine => SetupLane<T>.Of(UpTimes(machine, latest)))];
        if (!latest.IsPositive || !TryPlaceAll(latest, small))
        {
            return null;
        }

        List<Piece<T>> best = [.. _pieces];
        int exponent = (int)Math.Floor(Math.Log10(latest.ToDouble())) + 1 - DigitsOfEnd;
        int tooEarly = 0;
        int lateEnough = (int)Math.Pow(10, DigitsOfEnd);
        while (lateEnough - tooEarly > 1 && _budget > 0)
        {
            int middle = (tooEarly + lateEnough) / 2;
            T end = latest.FromDouble(Rational.FromDecimal(middle, exponent).ToDouble());
            if (end >= latest)
            {
                lateEnough = middle;
            }
            else if (TryPlaceAll(end, small))
            {
                lateEnough = middle;
                best = [.. _pieces];
            }
            else
            {
                tooEarly = middle;
            }
        }

        return best;
    }

    private IEnumerable<Opening<T>> UpTimes(int machine, T latest) =>
        problem
            .Timeline.UpTimes(machine)
            .Select(up => new Opening<T>(machine, problem.Speed[machine], setup[machine], up.Start, up.End ?? latest));

    private bool TryPlaceAll(T end, T small)
    {
        _pieces.Clear();
        _lanes = MachineLanes(end);
        int placed = PlaceSmallJobs(small);
        _lanes = [.. _lanes.Where(lane => lane.Count > 0).OrderBy(lane => lane.Capacity)];
        return _jobs.Skip(placed).All(TryPlace);
    }

    private List<SetupLane<T>> MachineLanes(T end)
    {
        _budget -= (long)problem.Timeline.Edges.Count * problem.Fastest.Length;
        return _upTimes.ConvertAll(lane => lane.Before(end));
    }

    private int PlaceSmallJobs(T small)
    {
        int placed = 0;
        foreach (var lane in _lanes)
        {
            while (placed < _jobs.Length && problem.Work[_jobs[placed]] < small && TryPlaceWhole(_jobs[placed], lane))
            {
                placed++;
            }
        }

        return placed;
    }

    private bool TryPlaceWhole(int job, SetupLane<T> lane)
    {
        stop.ThrowIfCancellationRequested();
        if (lane.TryTakeFront(job, problem.Work[job]) is not { } piece)
        {
            return false;
        }

        _pieces.Add(piece);
        return true;
    }

    private bool TryPlace(int job)
    {
        if (_lanes.Count == 0 || _budget <= 0)
        {
            return false;
        }

        if (!TryPlaceWhole(job, _lanes[0]))
        {
            return TryPlaceAcross(job);
        }

        if (_lanes[0].Count == 0)
        {
            _lanes.RemoveAt(0);
        }

        return true;
    }

    /// <summary>
    /// Runs a job on the smallest lane that holds it until some moment, and then on the next smaller.
    /// </summary>
    private bool TryPlaceAcross(int job)
    {
        T work = problem.Work[job];
        int index = Search.First(_lanes.Count, index => _lanes[index].Capacity >= work);
        if (index == _lanes.Count)
        {
            return false;
        }

        var upper = RemoveLane(index);
        var lower = index > 0 ? RemoveLane(index - 1) : SetupLane<T>.Of([]);
        T cut = FindCut(upper, lower, work);
        var given = upper.Before(cut).Openings.Concat(lower.After(cut).Openings);
        _pieces.AddRange(given.Select(part => new Piece<T>(job, part.Machine, part.Start, part.End, part.Capacity)));

        var rest = SetupLane<T>.Of(lower.Before(cut).Openings.Concat(upper.After(cut).Openings));
        if (rest.Count > 0)
        {
            _lanes.Insert(Search.First(_lanes.Count, index => _lanes[index].Capacity >= rest.Capacity), rest);
        }

        return true;
    }

    private SetupLane<T> RemoveLane(int index)
    {
        var lane = _lanes[index];
        _lanes.RemoveAt(index);
        return lane;
    }

    /// <summary>What the two lanes give is linear between their corners, and goes from too little to enough.</summary>
    private T FindCut(SetupLane<T> upper, SetupLane<T> lower, T work)
    {
        var upperCorners = upper.Openings.SelectMany(opening => new[] { opening.Ready, opening.End });
        var lowerCorners = lower.Openings.SelectMany(opening => new[] { opening.Start, opening.End - opening.Setup });
        T[] corners = [.. upperCorners.Concat(lowerCorners).OrderBy(time => time)];
        int enough = Search.First(corners.Length - 1, index => Given(corners[index]) >= work);
        if (enough == 0)
        {
            return corners[0];
        }

        T early = corners[enough - 1];
        T late = corners[enough];
        T missing = work - Given(early);
        T gain = Given(late) - Given(early);
        if (missing >= gain)
        {
            return late;
        }

        return early + ((late - early) * (missing / gain));

        T Given(T cut)
        {
            _budget -= corners.Length;
            return upper.Before(cut).Capacity + lower.After(cut).Capacity;
        }
    }
}
