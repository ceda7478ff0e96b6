using System.Text;

namespace Qpmtn.Formats.Journals;

/// <summary>
/// A checkpoint is one line with all that a resume needs of the lines before it. A run reads from the last one on, so
/// the time to open a journal depends on its jobs, and not on its age.
/// </summary>
internal static class Checkpoints
{
    private const int MinBytesBetween = 1 << 20;
    private const int BlockBytes = 1 << 20;

    // JSON escapes the line ends inside a text, so this can only match at the start of an entry.
    private const string Marker = "\n" + """{"entry":"checkpoint",""";

    private static readonly Encoding OneLetterAByte = Encoding.GetEncoding("iso-8859-1");

    /// <summary>Each checkpoint follows twice the last one's bytes of other lines, which bounds their share.</summary>
    public static bool IsDue(History history)
    {
        var (start, end) = history.Checkpoint;
        bool isOfJobs = history.Header is { Plan: null };
        return isOfJobs && history.IntactLength - end > Math.Max(MinBytesBetween, 2 * (end - start));
    }

    /// <summary>Where the last checkpoint starts; null if there is none.</summary>
    public static long? FindLast(Stream file, CancellationToken stop)
    {
        using var reader = new BinaryReader(file, OneLetterAByte, leaveOpen: true);
        for (long end = file.Length; end > 0; end -= BlockBytes)
        {
            stop.ThrowIfCancellationRequested();
            long start = Math.Max(end - BlockBytes, 0);
            file.Position = start;

            // Blocks overlap, since the marker may lie across their border.
            string block = OneLetterAByte.GetString(reader.ReadBytes((int)(end - start) + Marker.Length));
            int found = block.LastIndexOf(Marker, StringComparison.Ordinal);
            if (found >= 0)
            {
                return start + found + 1;
            }
        }

        return null;
    }
}
