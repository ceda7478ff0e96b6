namespace Qpmtn.Core.Model;

/// <summary>Which machines each job may run on. The jobs that share a set form a class.</summary>
/// <param name="Sets">The distinct sets, each as ascending machine positions. One may hold every machine.</param>
/// <param name="SetOfJob">For each job, the position of its set.</param>
internal sealed record AllowedMachines(int[][] Sets, int[] SetOfJob)
{
    public int[] Of(int job) => Sets[SetOfJob[job]];

    public bool Permits(int job, int machine) => Array.BinarySearch(Of(job), machine) >= 0;

    /// <summary>Whether some job may not use one of these machines.</summary>
    public bool Excludes(int[] machines)
    {
        bool[] lacksOne = Array.ConvertAll(Sets, set => machines.Any(machine => Array.BinarySearch(set, machine) < 0));
        return Array.Exists(SetOfJob, set => lacksOne[set]);
    }
}
