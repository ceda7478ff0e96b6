using System.Net;
using Qpmtn.Formats.Messages;
using static Qpmtn.Formats.Messages.Printable;

namespace Qpmtn.Formats.Copying;

/// <summary>The errors of a copy. A URL comes here only as <see cref="WebResource.Name"/>.</summary>
internal static class CopyErrors
{
    private const string CopyAgain = "If it has changed, copy it again from the start";

    /// <summary>.NET reports a file that is too large for its file system as an argument out of range.</summary>
    public static bool IsFileFailure(Exception failure) =>
        failure is IOException or UnauthorizedAccessException or ArgumentException or NotSupportedException;

    public static InputException NoSource() =>
        new(ErrorId.PathNotFound, "There is no source. Give -Source, or pipe in a call or a segment.");

    public static InputException NotARange(string missing) =>
        new(
            ErrorId.InvalidRange,
            $"The piped object has no {missing}. Pipe in a call or a segment, with Job, Offset and Work. "
                + "To copy a whole file, give it as -Source."
        );

    public static InputException NotBytes(string name, object? value) =>
        new(
            ErrorId.InvalidRange,
            $"{name} is {Quote(value)}, which is not a whole number of bytes from 0 to 2^53. "
                + "For whole ranges, give the jobs as files or in a unit of bytes, or use -Granularity 1.",
            value
        );

    public static InputException SharedDestination(string destination, string job, string otherJob) =>
        new(
            ErrorId.IncompatibleOptions,
            $"Both {Quote(otherJob)} and {Quote(job)} would be copied to {Quote(destination)}. "
                + "Give each its own file, as with -Destination { Join-Path copy (Split-Path $_.Job -Leaf) }.",
            destination
        );

    public static InputException SourceNotFound(string path) =>
        new(
            ErrorId.PathNotFound,
            $"The source {Quote(path)} does not exist. Give -Source the literal path of a file, or a URL.",
            path
        );

    public static InputException NotAFile(string role, string path) =>
        new(
            ErrorId.PathNotFound,
            $"The {role} {Quote(path)} is a folder, a device or something else that is not a file. "
                + "Give the path of a file, with its name.",
            path
        );

    public static InputException BadPath(string role, string path, Exception cause) =>
        new(
            ErrorId.PathNotFound,
            $"The {role} {Quote(path)} is not a valid path: {Clean(cause.Message)} Give the path of a file.",
            path
        );

    public static InputException DestinationIsUrl() =>
        new(ErrorId.PathNotFound, "The destination is a URL, and only a source may be one. Give the path of a file.");

    public static InputException SourceIsDestination(string path) =>
        new(
            ErrorId.SourceIsDestination,
            $"The destination {Quote(path)} is the source itself, perhaps through a link. Give another destination.",
            path
        );

    public static InputException EarlierRangesMissing(string path, long length, long offset) =>
        new(
            ErrorId.InvalidRange,
            $"The destination {Quote(path)} has {Bytes(length)}, but the job's first {Bytes(offset)} were copied "
                + "before. All machines must write to the same file. If it was deleted, start with a new journal.",
            path
        );

    public static InputException NotWritten(string path, Exception cause) =>
        new(
            ErrorId.FileNotAccessible,
            $"The destination {Quote(path)} cannot be written: {Clean(cause.Message).TrimEnd('.')}. "
                + "Check the disk, its free space and your permissions, and close any program that locks the file.",
            path,
            cause
        );

    public static InputException SourceTooShort(string source, long? length, long needed) =>
        new(
            ErrorId.InvalidRange,
            $"The source {Quote(source)} has {(length is { } known ? Bytes(known) : "too few bytes")}, "
                + $"and the range needs {Figures.Count(needed)}. Check the offset and the length. {CopyAgain}.",
            source
        );

    public static InputException OtherLength(string source, long length, long expected, bool isEndOfJob)
    {
        string wanted = isEndOfJob ? "its job ends at" : "-ExpectedLength is";
        string partOfFile =
            isEndOfJob && length > expected ? " If the job is only a part of the file, give -ExpectedLength." : "";
        return new(
            ErrorId.SourceChanged,
            $"The source {Quote(source)} has {Bytes(length)}, but {wanted} {Figures.Count(expected)}. "
                + $"{CopyAgain}; if it is a stale mirror, use another.{partOfFile}",
            source
        );
    }

    public static InputException OtherVersion(string source, string validator, string? actual, string expected)
    {
        string found = actual is null ? $"no {validator}" : $"the {validator} {Quote(actual)}";
        return new(
            ErrorId.SourceChanged,
            $"The source {Quote(source)} has {found}, and {Quote(expected)} was expected. "
                + $"{CopyAgain}; if it is a stale mirror, use another.",
            source
        );
    }

    public static InputException ChangedWhileRead(string source) =>
        new(
            ErrorId.SourceChanged,
            $"The source {Quote(source)} changed while it was read. Copy it again when nothing writes to it.",
            source
        );

    public static InputException ETagOfFile() =>
        Errors.Incompatible("-ETag", "a source that is a file", "Use -LastModified or -ExpectedLength.");

    public static InputException BadUrl() =>
        new(
            ErrorId.PathNotFound,
            "The source is not a valid http or https URL. It is not shown, since it may hold a secret. "
                + "Check its scheme, host and port, and escape its parts with [uri]::EscapeDataString()."
        );

    public static InputException BadHeader(string name, string fault) =>
        new(ErrorId.IncompatibleOptions, $"The header {Quote(name)} {fault}. Correct it, or remove it from -Headers.");

    public static InputException RangesIgnored(string url) =>
        RangeNotSupported(url, "ignores ranges, and sends the whole file");

    public static InputException OtherRange(string url, long position) =>
        RangeNotSupported(url, $"did not send the range from byte {Figures.Count(position)} that was asked for");

    public static InputException RangeNotSupported(string url, string fault) =>
        new(
            ErrorId.RangeNotSupported,
            $"The server of {Quote(url)} {fault}. Use another mirror, or fetch the file with Invoke-WebRequest.",
            url
        );

    public static InputException LengthUnknown(string url) =>
        new(
            ErrorId.RangeNotSupported,
            $"The server of {Quote(url)} does not state the length of the file. Give -ExpectedLength.",
            url
        );

    /// <summary>The server's own words are left out, since they may repeat a secret.</summary>
    public static InputException BadStatus(string url, HttpStatusCode status)
    {
        if (status == HttpStatusCode.PreconditionFailed)
        {
            return new(
                ErrorId.SourceChanged,
                $"The source {Quote(url)} does not meet the condition in -Headers (status 412). {CopyAgain}.",
                url
            );
        }

        string name = Enum.IsDefined(typeof(HttpStatusCode), status) ? $" ({status})" : "";
        string answer = $"The server answered with status {(int)status}{name}.";
        return status is HttpStatusCode.Unauthorized or HttpStatusCode.Forbidden
            ? DownloadFailed(url, answer, "Check the credentials. -Headers do not follow a redirect to another host.")
            : DownloadFailed(url, answer);
    }

    public static InputException NoAnswer(string url, TimeSpan timeout) =>
        DownloadFailed(
            url,
            $"The server sent nothing for {Plain(timeout.TotalSeconds)} s.",
            "Check the server, or raise -OperationTimeoutSeconds."
        );

    public static InputException DownloadFailed(
        string url,
        string cause,
        string remedy = "Check the URL and the server."
    ) => new(ErrorId.DownloadFailed, $"The download of {Quote(url)} failed. {cause} {remedy}", url);

    private static string Bytes(long count) => Figures.Count(count, "byte");
}
