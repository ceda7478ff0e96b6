using Qpmtn.Formats.Messages;

namespace Qpmtn.Formats.Plans;

/// <summary>
/// The speeds that a run suggests for the next plan. A machine that only failed gets 0, and so no work. One that had no
/// chance to show its speed may be the only working one, so it keeps its planned speed, scaled like the others'.
/// </summary>
/// <param name="Speeds">For each machine, work in the time unit that was asked for.</param>
/// <param name="Warnings">What the user must know of those that were not measured.</param>
internal sealed record NextSpeeds(double[] Speeds, List<string> Warnings)
{
    /// <param name="names">The machines.</param>
    /// <param name="tallies">Their results.</param>
    /// <param name="planned">Their planned speeds in work a second, where known.</param>
    /// <param name="unitSeconds">The time unit of the next plan.</param>
    public static NextSpeeds Of(List<string> names, RunTally[] tallies, double?[] planned, int unitSeconds)
    {
        double scale = Scale(tallies, planned);
        double[] speeds = new double[names.Count];
        List<string> failed = [];
        List<string> estimated = [];
        List<string> unknown = [];
        for (int machine = 0; machine < speeds.Length; machine++)
        {
            var tally = tallies[machine];
            if (tally.ObservedSpeed is { } observed)
            {
                speeds[machine] = observed * unitSeconds;
            }
            else if (tally is { Succeeded: 0, Failed: > 0 })
            {
                failed.Add(names[machine]);
            }
            else if (planned[machine] is { } speed)
            {
                speeds[machine] = speed * scale * unitSeconds;
                estimated.Add(names[machine]);
            }
            else
            {
                unknown.Add(names[machine]);
            }
        }

        List<string> warnings = [];
        WarnOf(failed, PlanErrors.OnlyFailed);
        WarnOf(estimated, PlanErrors.SpeedEstimated);
        WarnOf(unknown, PlanErrors.SpeedUnknown);
        return new NextSpeeds(speeds, warnings);

        void WarnOf(List<string> machines, Func<string, string> warning)
        {
            if (machines.Count > 0)
            {
                warnings.Add(warning(Printable.Some(machines)));
            }
        }
    }

    /// <summary>How many times faster than planned the measured machines were, taken together.</summary>
    private static double Scale(RunTally[] tallies, double?[] planned)
    {
        double observed = 0;
        double expected = 0;
        for (int machine = 0; machine < tallies.Length; machine++)
        {
            if (tallies[machine].ObservedSpeed is { } speed && planned[machine] > 0)
            {
                observed += speed;
                expected += planned[machine]!.Value;
            }
        }

        return expected > 0 ? observed / expected : 1;
    }
}
