namespace Qpmtn.Core.Running;

/// <summary>
/// Which steps of a plan wait for which.
///
/// A step waits for the one before it on its machine to end, and for the one before it in its job to
/// succeed. Each step thus has at most two to wait for, and a plan can deadlock only if these waits
/// form a circle, which a dry run finds before anything starts.
/// </summary>
internal sealed class StepOrder
{
    private readonly List<int>[] _onMachine;
    private readonly int?[] _earlierPart;
    private readonly int?[] _laterPart;

    private StepOrder(IReadOnlyList<Step> steps, int machineCount)
    {
        Steps = steps;
        _onMachine = [.. Enumerable.Range(0, machineCount).Select(_ => new List<int>())];
        _earlierPart = new int?[steps.Count];
        _laterPart = new int?[steps.Count];
    }

    public IReadOnlyList<Step> Steps { get; }

    /// <summary>One order in which all steps could run.</summary>
    public IReadOnlyList<int> Sequence { get; private set; } = [];

    public static StepOrder Of(IReadOnlyList<Step> steps, int machineCount)
    {
        var order = new StepOrder(steps, machineCount);
        order.Link();
        order.Sequence = order.DryRun();
        return order;
    }

    /// <summary>A fresh queue of steps for each machine.</summary>
    public Queue<int>[] NewQueues() => Array.ConvertAll(_onMachine, steps => new Queue<int>(steps));

    public int? EarlierPart(int step) => _earlierPart[step];

    /// <summary>A step, and the later parts of its job.</summary>
    public IEnumerable<int> PartsFrom(int first)
    {
        for (int? next = first; next is { } step; next = _laterPart[step])
        {
            yield return step;
        }
    }

    private void Link()
    {
        int[] byStart =
        [
            .. Enumerable.Range(0, Steps.Count).OrderBy(step => Steps[step].Start).ThenBy(step => Steps[step].Part),
        ];
        foreach (int step in byStart)
        {
            _onMachine[Steps[step].Machine].Add(step);
        }

        Dictionary<int, int> latestOfJob = [];
        foreach (int step in byStart.OrderBy(step => Steps[step].Part))
        {
            if (latestOfJob.TryGetValue(Steps[step].Job, out int earlier))
            {
                _laterPart[earlier] = step;
                _earlierPart[step] = earlier;
            }

            latestOfJob[Steps[step].Job] = step;
        }
    }

    private List<int> DryRun()
    {
        var queues = NewQueues();
        bool[] done = new bool[Steps.Count];
        List<int> sequence = [];
        while (sequence.Count < Steps.Count)
        {
            if (SoonestReady(queues, done) is not { } queue)
            {
                var blocked = queues.Where(waiting => waiting.Count > 0).Select(waiting => waiting.Peek());
                throw new DeadlockException([.. blocked]);
            }

            int step = queue.Dequeue();
            sequence.Add(step);
            done[step] = true;
        }

        return sequence;
    }

    private Queue<int>? SoonestReady(Queue<int>[] queues, bool[] done)
    {
        Queue<int>? soonest = null;
        foreach (var queue in queues.Where(queue => queue.Count > 0))
        {
            int step = queue.Peek();
            if (_earlierPart[step] is { } earlier && !done[earlier])
            {
                continue;
            }

            if (soonest is null || Steps[step].Start < Steps[soonest.Peek()].Start)
            {
                soonest = queue;
            }
        }

        return soonest;
    }
}
