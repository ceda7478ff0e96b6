namespace Qpmtn.Formats.Messages;

/// <summary>
/// A column of values, as its errors speak of it. Owner says whose value an index is, and starts a sentence.
/// </summary>
internal sealed record Field(string Noun, ErrorId Id, string Remedy, Func<int, string> Owner);
