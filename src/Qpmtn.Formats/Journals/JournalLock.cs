using System.Diagnostics;
using Qpmtn.Formats.Tables;

namespace Qpmtn.Formats.Journals;

/// <summary>
/// Keeps a second run off a journal. The lock is on a file beside it, since on Unix a lock on the journal itself
/// would keep readers out too. The system frees it when the process dies, so a file that is left does no harm.
/// </summary>
internal static class JournalLock
{
    /// <summary>The lock file is deleted afterwards, so its name must be one that no other program uses.</summary>
    private const string Suffix = ".qpmtn-lock";

    private const int RetryMilliseconds = 50;

    // A run that has just been stopped or killed may take a moment to let go.
    private static readonly TimeSpan MaxWait = TimeSpan.FromSeconds(1);

    public static IDisposable Take(string journal, CancellationToken stop)
    {
        string path = Links.Resolve(journal) + Suffix;
        var waited = Stopwatch.StartNew();
        while (true)
        {
            try
            {
                return Open(path);
            }
            catch (IOException) when (waited.Elapsed < MaxWait)
            {
                stop.ThrowIfCancellationRequested();
                Thread.Sleep(RetryMilliseconds);
            }
            catch (IOException) when (File.Exists(path))
            {
                throw JournalErrors.InUse(journal);
            }
            catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
            {
                throw JournalErrors.NotWritten(journal, failure);
            }
        }
    }

    private static FileStream Open(string path) =>
        new(
            path,
            FileMode.OpenOrCreate,
            FileAccess.ReadWrite,
            FileShare.None,
            bufferSize: 1,
            FileOptions.DeleteOnClose
        );
}
