using Qpmtn.Formats.Messages;
using static Qpmtn.Formats.Messages.Printable;

namespace Qpmtn.Formats.Journals;

/// <summary>Why a journal cannot be used.</summary>
internal static class JournalErrors
{
    private const string StartAnew = "Give -Journal a new path to start from the beginning.";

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
                + $"version {JournalLine.Version}. Use the release of Qpmtn that wrote it, or a later one.",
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

    public static InputException OfOtherWork(string path, string difference) =>
        new(ErrorId.JournalMismatch, $"The journal {Quote(path)} is of other work: {difference}. {StartAnew}", path);

    public static InputException JobChanged(string path, string job, string what, double then, double now) =>
        new(
            ErrorId.JournalMismatch,
            $"The job {Quote(job)} has the {what} {Plain(now)}, but had {Plain(then)} when the journal {Quote(path)} "
                + "took it up. Leave that job out to go on with the others, and run it with a new journal.",
            job
        );

    public static InputException NoPlace(string path) =>
        new(
            ErrorId.JournalNotWritten,
            $"The journal {Quote(path)} cannot be made. Give -Journal the path of a file in a folder that exists.",
            path
        );

    public static InputException NotWritten(string path, Exception cause) =>
        new(
            ErrorId.JournalNotWritten,
            $"The journal {Quote(path)} cannot be written, so nothing new was started: {Clean(cause.Message)} "
                + "Check its folder, its permissions and the free space, and run the same command again.",
            path,
            cause
        );
}
