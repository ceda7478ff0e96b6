using System.Globalization;
using Qpmtn.Formats.Messages;

namespace Qpmtn.Formats.Quantities;

/// <summary>What is known about how text was written, before looking at it.</summary>
/// <param name="Culture">The user's word, which settles whatever is ambiguous.</param>
/// <param name="PointMarksDecimals">
/// Set where nobody groups thousands with points: in JSON, and in files split at commas.
/// </param>
internal sealed record Notation(CultureInfo? Culture, bool PointMarksDecimals = false)
{
    /// <summary>Where a reading that may not be the one meant is reported.</summary>
    public Warnings Warnings { get; init; } = new();
}
