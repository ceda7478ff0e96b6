using System.Runtime.ExceptionServices;
using Qpmtn.Core.Running;
using Qpmtn.Formats.Messages;

namespace Qpmtn.Running;

/// <summary>Something that has happened on a worker thread, for the pipeline's thread to report.</summary>
internal abstract record RunEvent;

/// <summary>A call has ended, and the journal has it.</summary>
internal sealed record CallEnded(Call Call, Outcome Outcome) : RunEvent;

/// <summary>A runspace could not be opened, or -BeginMachine failed in it.</summary>
internal sealed record ConnectFailed(int Machine, ErrorRecord Error) : RunEvent;

internal sealed record EndMachineFailed(int Machine, ErrorRecord Error) : RunEvent;

internal sealed record PolicyNotified(Notice Notice) : RunEvent;

/// <summary>A script has written a warning, or a verbose, debug or information record.</summary>
internal sealed record ScriptWrote(object Record) : RunEvent;

internal sealed record JournalFailed(RunException Error) : RunEvent;

/// <summary>A defect of ours. An exception that left its thread would end the whole process.</summary>
internal sealed record WorkerCrashed(ExceptionDispatchInfo Exception) : RunEvent;

/// <summary>Wakes the pipeline's thread, which may be waiting for the last worker.</summary>
internal sealed record WorkerExited : RunEvent;
