using System.Text;
using Qpmtn.Formats.Messages;
using Qpmtn.Formats.Plans;
using Qpmtn.Formats.Quantities;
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
        var current = results.Where(result => IsCurrent(result, history));
        var latest = current.GroupBy(result => result.Step ?? -result.Entry.Line, (_, attempts) => attempts.Last());
        var rows = latest.OrderBy(result => result.Entry.Line).Select(result => (ColumnsOf(result), result.Entry.Line));
        var table = JsonTable.Tabulate(source, "a journal", rows);
        return table with { PointMarksDecimals = true, Warning = WhatIsMissing(source, history, results) };
    }

    /// <summary>The calls of a job that has since been restarted no longer count.</summary>
    private static bool IsCurrent(JournalResult result, History history) =>
        result.Job is not { } job || history.Jobs[job.Identity.Name] == job;

    private static IEnumerable<JsonMember> ColumnsOf(JournalResult result)
    {
        if (result.Entry[ResultCells.RunNumberColumn] is not null)
        {
            return result.Entry.Members;
        }

        var number = new JsonNumber(Printable.Plain(result.RunNumber));
        return result.Entry.Members.Append(new JsonMember(ResultCells.RunNumberColumn, number, result.Entry.Line));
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
        const string Remedy = "To resume them, run the same command with the same -Journal.";

        int segments = history.Header?.Segments ?? 0;
        int missing = segments - results.Select(result => result.Step).Distinct().Count();
        if (missing > 0)
        {
            string share = $"{Figures.Count(missing)} of {Figures.Count(segments, "segment")}";
            return $"The journal {source.Name} has no result yet for {share}. {Remedy}";
        }

        int unfinished = history.Jobs.Values.Count(job => !job.IsFinished);
        if (unfinished > 0 && history.Header?.Plan is null)
        {
            string share = $"{Figures.Count(unfinished)} of {Figures.Count(history.Jobs.Count, "job")}";
            return $"The journal {source.Name} has work left for {share}. {Remedy}";
        }

        return null;
    }
}
