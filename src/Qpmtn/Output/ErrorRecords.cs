using Qpmtn.Formats.Messages;

namespace Qpmtn;

/// <summary>Our errors as PowerShell's.</summary>
internal static class ErrorRecords
{
    public static ErrorRecord ToRecord(this QpmtnException failure) =>
        new(failure, failure.Id.ToString(), CategoryOf(failure.Id), failure.Target);

    private static ErrorCategory CategoryOf(ErrorId id) =>
        id switch
        {
            ErrorId.LimitExceeded => ErrorCategory.LimitsExceeded,
            ErrorId.PathNotFound
            or ErrorId.ColumnNotFound
            or ErrorId.WorksheetNotFound
            or ErrorId.UnknownMachine
            or ErrorId.UsingVariableNotFound => ErrorCategory.ObjectNotFound,
            ErrorId.FileExists => ErrorCategory.ResourceExists,
            ErrorId.FileNotAccessible => ErrorCategory.OpenError,
            ErrorId.IncompatibleOptions
            or ErrorId.StartTimeRequired
            or ErrorId.InvalidGranularity
            or ErrorId.NoMachines => ErrorCategory.InvalidArgument,
            ErrorId.DeadlinesCannotBeMet or ErrorId.NotEnoughCapacity or ErrorId.NoPlanFound or ErrorId.SegmentFailed =>
                ErrorCategory.InvalidResult,
            ErrorId.JobFailed => ErrorCategory.InvalidResult,
            ErrorId.InvalidDuration or ErrorId.InvalidSetupTime => ErrorCategory.InvalidArgument,
            ErrorId.InvalidRange or ErrorId.SourceIsDestination => ErrorCategory.InvalidArgument,
            ErrorId.RangeNotSupported => ErrorCategory.NotImplemented,
            ErrorId.DownloadFailed => ErrorCategory.ReadError,
            ErrorId.JournalInUse => ErrorCategory.ResourceBusy,
            ErrorId.JournalNotWritten => ErrorCategory.WriteError,
            ErrorId.MachineFailed or ErrorId.NoMachineWorks => ErrorCategory.ResourceUnavailable,
            ErrorId.PlanWouldDeadlock => ErrorCategory.DeadlockDetected,
            _ => ErrorCategory.InvalidData,
        };
}
