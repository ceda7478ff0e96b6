namespace Qpmtn.Core.Adapting;

/// <summary>
/// Finds the fixed cost of a call: the time at no work on the least-squares line through a machine's calls.
/// Errors count relative to a call's time, so the short calls set the cost, and a change of speed hardly moves it.
/// </summary>
internal sealed class CallCostFit
{
    /// <summary>Calls say nothing of the cost until their work varies by about a third.</summary>
    private const double LeastSpread = 0.1;

    private const double Memory = 0.999;

    private double _ones;
    private double _rates;
    private double _squaredRates;
    private double _frequencies;
    private double _ratesByFrequencies;
    private double _squaredFrequencies;

    /// <summary>Null while the calls are too much alike to tell.</summary>
    public double? Cost
    {
        get
        {
            double scale = _squaredFrequencies * _squaredRates;
            double determinant = scale - (_ratesByFrequencies * _ratesByFrequencies);
            if (!(determinant > LeastSpread * scale))
            {
                return null;
            }

            double cost = ((_frequencies * _squaredRates) - (_rates * _ratesByFrequencies)) / determinant;
            double typicalTime = _ones / _frequencies;
            return Math.Min(Math.Max(cost, 0), typicalTime);
        }
    }

    /// <summary>Divided by its time, a call's equation is: 1 = cost x frequency + rate / speed.</summary>
    public void Add(double work, double time)
    {
        double frequency = 1 / time;
        double rate = work / time;
        _ones = (Memory * _ones) + 1;
        _rates = (Memory * _rates) + rate;
        _squaredRates = (Memory * _squaredRates) + (rate * rate);
        _frequencies = (Memory * _frequencies) + frequency;
        _ratesByFrequencies = (Memory * _ratesByFrequencies) + (rate * frequency);
        _squaredFrequencies = (Memory * _squaredFrequencies) + (frequency * frequency);
    }
}
