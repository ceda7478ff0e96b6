using Qpmtn.Formats.Messages;
using static Qpmtn.Formats.Messages.Printable;

namespace Qpmtn.Formats.Journals;

/// <summary>Why a journal cannot be used.</summary>
internal static class JournalErrors
{
    private const string StartAgain = "Give -Journal a new path to start from the beginning.";

    public static InputException NotAJournal(string path) =>
        new(
            ErrorId.InvalidJournal,
            $"The file {Quote(path)} is not a Qpmtn journal in UTF-8, and is left as it is. "
                + "Give -Journal another path.",
            path
        );

    public static InputException TooNew(string path, double version) =>
        new(
            ErrorId.InvalidJournal,
            $"The journal {Quote(path)} has the format version {Plain(version)}, and this release reads "
                + $"versions 1 to {JournalLine.Version}. Use the release of Qpmtn that wrote it, or a later one.",
            path
        );

    public static InputException Damaged(string path, int line, string fault) =>
        new(
            ErrorId.InvalidJournal,
            $"The journal {Quote(path)} is damaged: line {line} {fault}. "
                + "Remove that line and all after it; the work that they record is then done again.",
            path
        );

    public static InputException InUse(string path) =>
        new(
            ErrorId.JournalInUse,
            $"The journal {Quote(path)} is in use by another run, or by a call of an earlier run that could not be "
                + "stopped. Wait for it to end, or end its process.",
            path
        );

    public static InputException Mismatch(string path, string difference) =>
        new(
            ErrorId.JournalMismatch,
            $"The journal {Quote(path)} belongs to other work: {difference}. {StartAgain}",
            path
        );

    public static InputException JobsChanged(string path, List<(string Job, JobChange Change)> changed, string remedy)
    {
        var (job, change) = changed[0];
        string message = $"The job {Quote(job)} cannot resume from the journal {Quote(path)}: {change}.";
        if (changed.Count > 1)
        {
            message += $" These jobs have changed too: {Some(changed.Skip(1).Select(other => other.Job))}.";
        }

        if (change.MayBeAnotherJob)
        {
            message += " Jobs without names are matched by position, so give them in the same order as before.";
        }

        return new(ErrorId.JournalMismatch, $"{message} {remedy}", job);
    }

    public static InputException NoPlace(string path) =>
        new(
            ErrorId.JournalNotWritten,
            $"The journal {Quote(path)} cannot be created. Give -Journal the path of a file in a folder that exists.",
            path
        );

    public static RunException NotWritten(string path, Exception cause) =>
        new(
            ErrorId.JournalNotWritten,
            $"The journal {Quote(path)} cannot be written, so nothing new was started: {Clean(cause.Message)} "
                + "Check its folder, its permissions and the free space, and run the same command again.",
            path,
            cause
        );
}
