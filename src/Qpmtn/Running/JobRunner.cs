using Qpmtn.Core.Adapting;
using Qpmtn.Core.Running;
using Qpmtn.Formats.Journals;
using Qpmtn.Formats.Messages;
using static Qpmtn.Formats.Messages.Printable;

namespace Qpmtn.Running;

/// <summary>Runs jobs in slices that are planned as the run goes, and words what the policy decides.</summary>
internal sealed class JobRunner(RunSetting setting, JobProblem problem, SliceColumns columns, JobJournal journal)
    : Runner(setting, problem.Input.MachineNames)
{
    private const int MostMachinesInProgress = 6;

    private readonly Dictionary<int, ErrorRecord> _failureOfJob = [];
    private readonly Dictionary<int, ErrorRecord> _failureOfMachine = [];
    private ErrorRecord? _latestFailure;
    private AdaptivePolicy? _policy;
    private NoMachineWorks? _breakdown;

    private AdaptivePolicy Policy => _policy!;

    private int UnitSeconds => problem.Clock.UnitSeconds;

    /// <param name="plannedStart">When the run was to start, in seconds from when it does.</param>
    public void Run(double plannedStart)
    {
        var history = Journal?.History ?? new History();
        var jobs = problem.ToJobs(history, Clock);
        WarnOfJobsLeftOut(history);
        if (jobs.Length > 0 && jobs.All(job => job.IsFinished))
        {
            WarnNothingLeft("every job");
            return;
        }

        if (jobs.Length == 0 || !Confirm(jobs))
        {
            return;
        }

        var workload = problem.ToWorkload(jobs, history, Clock, Options);
        _policy = new AdaptivePolicy(workload);
        journal.Begin();
        WarnIfLate(plannedStart);
        var working = Enumerable.Range(0, Machines.Count).Where(machine => workload.Machines[machine].Speed != 0);
        Carry(Policy, working, firstStart: 0);
    }

    public override object InputFor(Call call) => columns.ForScript((Slice)call);

    public override void Record(Call call, Outcome outcome) => journal.Record((Slice)call, outcome);

    public override void Learn(int machine)
    {
        if (Dispatcher.Read(_ => Policy.PaceOf(machine)) is { } pace)
        {
            journal.Learn(machine, pace);
        }
    }

    protected override bool IsError(Notice notice) => notice is JobGivenUp or NoUpTimeLeft;

    /// <summary>The journal is kept only now, when every call that could add to it has ended.</summary>
    protected override void Conclude()
    {
        if (_breakdown is not null)
        {
            EndWith(
                RunErrors.NoMachineWorks(
                    _breakdown.Jobs.Select(columns.JobOf),
                    _latestFailure,
                    journal.Keep(Output.Stop)
                )
            );
        }
    }

    protected override (string Status, double Share) Progress()
    {
        var forecast = Dispatcher.Read(Policy.Forecast);
        string done = $"{columns.Scale.Work(forecast.WorkDone)} of {columns.Scale.Work(forecast.TotalWork)}";
        string end = forecast.ExpectedEnd is { } time ? $", ends {WhenInShort(time)}" : "";
        var speeds = forecast.Speeds.Take(MostMachinesInProgress).Select(DescribeSpeed).ToList();
        if (Machines.Count > speeds.Count)
        {
            double others = forecast.Speeds.Skip(speeds.Count).Sum() ?? 0;
            speeds.Add($"{Machines.Count - speeds.Count} more {columns.Scale.Speed(others * UnitSeconds)}");
        }

        double share = forecast.TotalWork > 0 ? forecast.WorkDone / forecast.TotalWork : 0;
        return ($"{done}{end}; {string.Join(", ", speeds)}", share);
    }

    protected override void Handle(object report)
    {
        switch (report)
        {
            case CallEnded { Call: Slice slice } ended:
                Write(slice, ended.Outcome);
                break;
            case MachineFailed failed:
                _latestFailure = failed.Error;
                Output.Warn(RunErrors.BeginFailed(Machines[failed.Machine], failed.Error).Message);
                break;
            case MachineRested rested:
                WarnOfRest(rested);
                break;
            case MachineRecovered recovered:
                Output.Cmdlet.WriteVerbose($"The machine {Quote(Machines[recovered.Machine])} works again.");
                break;
            case DeadlineAtRisk risk:
                Output.Warn(
                    $"The job {Quote(columns.JobOf(risk.Job))} is expected to miss its deadline by about "
                        + $"{Figures.Duration(risk.Delay)}. The run goes on."
                );
                break;
            case JobGivenUp lost:
                _failureOfJob.TryGetValue(lost.Job, out var cause);
                Output.Fail(
                    RunErrors.JobFailed(
                        columns.JobOf(lost.Job),
                        columns.OffsetOf(lost.Job, lost.Offset),
                        lost.Tries,
                        cause
                    )
                );
                break;
            case NoUpTimeLeft left:
                Output.Fail(RunErrors.NoUpTimeLeft(left.Jobs.Select(columns.JobOf), left.WorkLeft, columns.Scale));
                break;
            case NoMachineWorks breakdown:
                _breakdown = breakdown;
                break;
        }
    }

    /// <summary>Asks about every job before any runs; false under -WhatIf.</summary>
    private bool Confirm(JobLoad[] jobs)
    {
        foreach (int job in Enumerable.Range(0, jobs.Length).Where(job => !jobs[job].IsFinished))
        {
            string what = $"{columns.Scale.Work(jobs[job].Work - jobs[job].Done)} of {Quote(columns.JobOf(job))}";
            if (!Output.Cmdlet.ShouldProcess($"Run {what}.", $"Run {what}?", "Run a job"))
            {
                // To the policy it is over. The journal never hears of that, so a later run takes it up.
                jobs[job] = jobs[job] with { IsFinished = true };
            }
        }

        return !Output.IsWhatIf;
    }

    private void WarnOfJobsLeftOut(History history)
    {
        var unfinished = history.Jobs.Where(job => !job.Value.IsFinished).Select(job => job.Key);
        string[] missing = [.. unfinished.Except(Enumerable.Range(0, problem.JobCount).Select(columns.JobOf))];
        if (missing.Length > 0)
        {
            Output.Warn(
                $"The journal has work left for {Some(missing)}, which this run was not given. It stays undone."
            );
        }
    }

    private void Write(Slice slice, Outcome outcome)
    {
        Output.Cmdlet.WriteObject(outcome.ToResult(columns.ForResult(slice, outcome), columns.NotesFor(slice.Job)));
        if (outcome.Error is { } error)
        {
            _latestFailure = error;
            _failureOfJob[slice.Job] = error;
            _failureOfMachine[slice.Machine] = error;
        }
    }

    private void WarnOfRest(MachineRested rested)
    {
        _failureOfMachine.TryGetValue(rested.Machine, out var cause);
        string failures = Figures.Count(rested.Failures, "failed call");
        Output.Warn(
            $"The machine {Quote(Machines[rested.Machine])} is rested after {failures}, "
                + $"and will be tried again now and then. The last said: {RunErrors.Reason(cause)}"
        );
    }

    private string DescribeSpeed(double? speed, int machine) =>
        Clean(Machines[machine])
        + speed switch
        {
            null => " unmeasured",
            0 => " out",
            _ => " " + columns.Scale.Speed(speed.Value * UnitSeconds),
        };

    /// <summary>A progress bar has little room, so today's date is left out.</summary>
    private string WhenInShort(double time)
    {
        string today = When(Clock.Now()).Split(' ')[0];
        return When(time).Replace(today + " ", "");
    }
}
