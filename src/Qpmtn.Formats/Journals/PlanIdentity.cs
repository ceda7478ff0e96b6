using System.Security.Cryptography;
using System.Text;
using Qpmtn.Formats.Messages;

namespace Qpmtn.Formats.Journals;

/// <summary>
/// What makes a plan the same work as the one in a journal: each segment's job, machine, part, range and own columns.
/// Times play no part, so a plan that is made again with a later start is the same, and nor does the order of input.
/// Journals hold the fingerprint, so these rules are part of their format.
/// </summary>
/// <param name="Fingerprint">A hash of all segments.</param>
/// <param name="Numbers">For each segment, the number by which the journal knows it.</param>
internal sealed record PlanIdentity(string Fingerprint, int[] Numbers)
{
    private static readonly HashSet<string> ExcludedColumns = new(
        [
            "Duration",
            "PartCount",
            "StartTime",
            "EndTime",
            "StartTimestamp",
            "EndTimestamp",
            "ExactStart",
            "ExactEnd",
            "ExactWork",
            "ReleaseTime",
            "Deadline",
        ],
        StringComparer.OrdinalIgnoreCase
    );

    public static PlanIdentity Of(IReadOnlyList<(string Name, object? Value)[]> segments)
    {
        string[] keys = [.. segments.Select(KeyOf)];
        int[] ranked = [.. Enumerable.Range(0, keys.Length).OrderBy(index => keys[index], StringComparer.Ordinal)];
        int[] numbers = new int[keys.Length];
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        for (int rank = 0; rank < ranked.Length; rank++)
        {
            numbers[ranked[rank]] = rank;
            hash.AppendData(Encoding.UTF8.GetBytes(keys[ranked[rank]] + "\n"));
        }

        return new PlanIdentity(Convert.ToBase64String(hash.GetHashAndReset()), numbers);
    }

    private static string KeyOf((string Name, object? Value)[] columns)
    {
        var filled = columns
            .Where(column => !ExcludedColumns.Contains(column.Name))
            .Select(column => (Name: column.Name.ToUpperInvariant(), Text: TextOf(column.Value)))
            .Where(column => column.Text.Length > 0)
            .ToList();

        // Only where a segment has no range do its times say which work it is.
        if (filled.Exists(column => column.Name == "OFFSET") && filled.Exists(column => column.Name == "WORK"))
        {
            filled.RemoveAll(column => column.Name is "START" or "END");
        }

        var ordered = filled.OrderBy(column => column.Name, StringComparer.Ordinal);
        return string.Concat(ordered.Select(column => $"{column.Name}={column.Text.Length}:{column.Text};"));
    }

    /// <summary>Windows PowerShell saves a number with 15 digits, and the plan is the same for that.</summary>
    private static string TextOf(object? value) =>
        value is double number ? Figures.Format(number, "G15") : Printable.Plain(value);
}
