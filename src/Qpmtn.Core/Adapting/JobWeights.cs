namespace Qpmtn.Core.Adapting;

/// <summary>
/// Learns which jobs' units of work take longer than others'. A call that is off its expected time may show a job's
/// weight or a change of its machine's speed. It is put down to the job as far as this run's errors have come with
/// changes of job.
/// </summary>
internal sealed class JobWeights
{
    private const double MaxWeight = 4;

    /// <summary>The variance of the logarithm of a call's time that is put down to its machine in any case.</summary>
    private const double MachineVariance = 0.05;

    private double _sumOfSquares;
    private int _changesOfJob;

    /// <summary>The job must be under <see cref="Backlog.Update"/>.</summary>
    public void Learn(JobState job, MachineState machine, double work, double time)
    {
        var throughput = job.ThroughputOn(machine);
        double expected = work / throughput.Speed;
        bool isInformative = machine.Host.IsMeasured && expected > throughput.CallCost + ThroughputEstimator.Jitter;
        if (!isInformative || machine.LastJob == job)
        {
            return;
        }

        double error = Math.Log(Math.Max((time - throughput.CallCost) / expected, 1 / MaxWeight));
        double jobVariance = _sumOfSquares / (_changesOfJob + 1) / (1 + job.Samples++);
        double weight = job.Weight * Math.Exp(error * jobVariance / (jobVariance + MachineVariance));
        job.Weight = Math.Min(Math.Max(weight, 1 / MaxWeight), MaxWeight);
        _sumOfSquares += error * error;
        _changesOfJob++;
    }
}
