using System.Text;
using Qpmtn.Formats.Messages;
using Qpmtn.Formats.Tables;

namespace Qpmtn.Formats.Journals;

/// <summary>A journal as a table of results: the latest of each segment of a plan, or else one for each call.</summary>
internal static class JournalTable
{
    /// <summary>Null if the file is no journal.</summary>
    public static Table? TryRead(Source source, byte[] bytes)
    {
        if (AsUtf8Journal(bytes) is not { } journal)
        {
            return null;
        }

        List<JournalResult> results = [];
        var history = JournalReader.Read(source.Path, new MemoryStream(journal), results.Add, source.Stop);
        var latest = results.GroupBy(result => result.Step ?? -result.Line, (_, tries) => tries.Last());
        var rows = latest.OrderBy(result => result.Line).Select(result => (result.Columns.AsEnumerable(), result.Line));
        var table = JsonTable.Tabulate(source, "a journal", rows);
        return table with { PointMarksDecimals = true, Warning = WhatIsMissing(source, history, results) };
    }

    /// <summary>A copy that was made with Windows PowerShell's redirection is in UTF-16.</summary>
    private static byte[]? AsUtf8Journal(byte[] bytes)
    {
        using var reader = new StreamReader(new MemoryStream(bytes), Encoding.UTF8);
        char[] start = new char[JournalLine.Opening.Length];
        reader.ReadBlock(start, 0, start.Length);
        if (!JournalReader.BeginsJournal(new string(start)))
        {
            return null;
        }

        var encoding = reader.CurrentEncoding;
        return encoding is UTF8Encoding ? bytes : Encoding.Convert(encoding, Encoding.UTF8, bytes);
    }

    /// <summary>Work that has no row must not pass for work that is done.</summary>
    private static string? WhatIsMissing(Source source, History history, List<JournalResult> results)
    {
        const string Cure = "To go on with them, run the same command with the same -Journal.";

        int segments = history.Header?.Segments ?? 0;
        int unheard = segments - results.Select(result => result.Step).Distinct().Count();
        if (unheard > 0)
        {
            string share = $"{Figures.Count(unheard)} of {Figures.Count(segments, "segment")}";
            return $"The journal {source.Name} has no result yet for {share}. {Cure}";
        }

        int unfinished = history.Jobs.Values.Count(job => !job.IsFinished);
        if (unfinished > 0)
        {
            string share = $"{Figures.Count(unfinished)} of {Figures.Count(history.Jobs.Count, "job")}";
            return $"The journal {source.Name} has work left for {share}. {Cure}";
        }

        return null;
    }
}
