using System.Globalization;
using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;
using Qpmtn.Formats.Items;
using Qpmtn.Formats.Messages;
using Qpmtn.Formats.Quantities;
using Qpmtn.Formats.Time;
using Qpmtn.Input;

namespace Qpmtn.Commands;

/// <summary>
/// A cmdlet that takes jobs and machines. Each declares -Job itself, since not all take it from the pipeline.
/// </summary>
public abstract class JobCmdlet : QpmtnCmdlet
{
    private protected JobCmdlet() { }

    [Parameter(Mandatory = true, Position = 1)]
    [AllowNull]
    [AllowEmptyCollection]
    [AllowEmptyString]
    public object? Machine { get; set; }

    [Parameter]
    [ValidateNotNullOrEmpty]
    public object? JobNameProperty { get; set; }

    [Parameter]
    [ValidateNotNullOrEmpty]
    public object? WorkProperty { get; set; }

    [Parameter]
    [ValidateNotNullOrEmpty]
    public object? MachineNameProperty { get; set; }

    [Parameter]
    [ValidateNotNullOrEmpty]
    public object? SpeedProperty { get; set; }

    [Parameter]
    public CultureInfo? Culture { get; set; }

    [Parameter]
    public TimeUnit TimeUnit { get; set; }

    private protected ItemReader Jobs => field ??= NewJobReader();

    /// <summary>The argument of -OffsetProperty, in a cmdlet that has it.</summary>
    private protected virtual object? OffsetArgument => null;

    /// <summary>The argument of -Property, in a cmdlet that has it.</summary>
    private protected virtual string[]? PropertyArgument => null;

    /// <summary>The extra columns of this call's output, which -Property cannot name.</summary>
    private protected virtual IEnumerable<string> ReservedColumns => [];

    /// <summary>The argument of -AllowedMachinesProperty, in a cmdlet that has it.</summary>
    private protected virtual object? AllowedMachinesArgument => null;

    /// <summary>The argument of -SlotsProperty, in a cmdlet that has it.</summary>
    private protected virtual object? SlotsArgument => null;

    /// <summary>The argument of -VersionProperty, in a cmdlet that has it.</summary>
    private protected virtual object? VersionArgument => null;

    /// <summary>Whether, without that argument, a file's last write time is read as its version.</summary>
    private protected virtual bool ReadsVersions => false;

    /// <summary>Whether the cmdlet runs its ranges, which must then be exact in any unit.</summary>
    private protected virtual bool RunsJobs => false;

    /// <summary>Whether machines may come without speeds, because the cmdlet measures them.</summary>
    private protected virtual bool SpeedsAreOptional => false;

    /// <summary>How text is to be read. All readers share it, and leave their warnings there.</summary>
    private protected Notation Notation => field ??= new Notation(Culture);

    private ItemReader Machines => field ??= NewMachineReader();

    private PropertyChoice? Properties => field ??= PropertyChoice.Of(PropertyArgument, ReservedColumns);

    /// <summary>PowerShell would drop the piped jobs one by one and carry on, to a plan that lacks them.</summary>
    private protected override void Begin()
    {
        if (MyInvocation.ExpectingInput && MyInvocation.BoundParameters.ContainsKey("Job"))
        {
            throw Errors.Incompatible(
                "-Job",
                "jobs from the pipeline",
                "Give all jobs one way, and name -Machine when you pipe them."
            );
        }
    }

    private protected ProblemInput ReadProblem(Clock? clock = null, object? downtime = null)
    {
        var input = WithWarnings(() =>
        {
            Machines.Add(Machine ?? Array.Empty<object>());
            var jobs = Jobs.Finish();
            var machines = Machines.Finish();
            var frame = new TimeFrame(TimeUnit.Seconds(), clock);
            return ProblemInput.Read(jobs, machines, DowntimeReader.Read(downtime), frame, Notation, Stop);
        });
        input.TimesAreReal = MyInvocation.BoundParameters.ContainsKey(nameof(TimeUnit));
        WriteVerbose(input.Describe());
        WriteWarnings([MissingUnit.Warning(input)]);
        return input;
    }

    /// <summary>Does a step that reads input, and writes the readers' warnings. They may explain its error.</summary>
    private protected TResult WithWarnings<TResult>(Func<TResult> read)
    {
        try
        {
            return read();
        }
        finally
        {
            if (!Stop.IsCancellationRequested)
            {
                WriteWarnings(Notation.Warnings.Take());
            }
        }
    }

    /// <summary>The columns of -Property, if it was given.</summary>
    private protected OwnColumns? ReadOwnColumns(ProblemInput input)
    {
        if (Properties is null)
        {
            return null;
        }

        var columns = OwnColumns.Find(Properties, input, Jobs.Properties!, Machines.Properties!);
        WriteWarnings(columns.Warnings);
        return columns;
    }

    /// <summary>For a cmdlet that cuts jobs: whether their sizes and first offsets suit the cuts.</summary>
    private protected void CheckRanges(ProblemInput input, bool wholeRanges, double? granularity)
    {
        bool hasExactRanges = RunsJobs || wholeRanges;
        if (hasExactRanges)
        {
            LargeOffsets.CheckSizes(input);
        }

        WriteWarnings([LargeOffsets.Warning(input, hasExactRanges)]);
        if (wholeRanges)
        {
            WriteWarnings([RangeCheck.OfFractions(input)]);
        }

        if (granularity is { } unit)
        {
            WriteWarnings([RangeCheck.OfAlignment(input, unit)]);
        }
    }

    /// <summary>Runs a solver, and puts names to its refusals.</summary>
    private protected TResult Solve<T, TResult>(ProblemInput input, Func<RecurringProblem<T>, TResult> solve)
        where T : struct, IScalar<T>
    {
        try
        {
            return WithWarnings(() => Await("Solving", () => solve(input.ToProblem<T>())));
        }
        catch (DeadlinesException failure)
        {
            throw Explain(failure, input, Scalar<T>.IsExact);
        }
        catch (CapacityException failure)
        {
            throw Explain(failure, input);
        }
    }

    private static InputException Explain(CapacityException failure, ProblemInput input)
    {
        var error = RefusalErrors.NotEnoughCapacity(failure.LeftOver, input.Scale);
        if (!input.IsRestricted)
        {
            return error;
        }

        return new(error.Id, $"{error.Message} With allowed machines, that amount is a minimum.", error.Target);
    }

    private static InputException Explain(DeadlinesException failure, ProblemInput input, bool exact)
    {
        var jobs = Records.Names(failure.Jobs, input.Jobs);
        double extension = failure.Extension.ToDouble();
        var target = Records.Of(
            Records.DeadlineConflict,
            new Notes(input.Scale),
            ("Jobs", jobs),
            ("Extension", extension)
        );
        string amount = Printable.Plain(extension);
        if (exact)
        {
            amount = failure.Extension.ToString();
            target.With("ExactExtension", amount);
        }

        // The number is the least that is enough, so it stands beside its rounded form.
        if (input.Scale.UnitSeconds is not null)
        {
            amount += $" (about {input.Scale.Time(extension)})";
        }

        return RefusalErrors.DeadlinesCannotBeMet(jobs, input.IsRestricted ? $"at least {amount}" : amount, target);
    }

    private ItemReader NewJobReader()
    {
        var options = new ItemOptions
        {
            Offset = OffsetArgument,
            AllowedMachines = AllowedMachinesArgument,
            Version = VersionArgument,
            ReadsVersions = ReadsVersions,
            Properties = Properties,
        };
        return new ItemReader(ItemKind.Job, JobNameProperty, WorkProperty, options, Notation, Stop);
    }

    private ItemReader NewMachineReader()
    {
        var options = new ItemOptions
        {
            Slots = SlotsArgument,
            Properties = Properties,
            ValuesAreOptional = SpeedsAreOptional,
        };
        return new ItemReader(ItemKind.Machine, MachineNameProperty, SpeedProperty, options, Notation, Stop);
    }

    private void WriteWarnings(IEnumerable<string?> warnings)
    {
        foreach (string warning in warnings.OfType<string>())
        {
            WriteWarning(warning);
        }
    }
}
