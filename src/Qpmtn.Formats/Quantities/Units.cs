namespace Qpmtn.Formats.Quantities;

/// <summary>Times over Over of the base unit of a dimension.</summary>
internal sealed record Unit(Dimension Dimension, long Times = 1, long Over = 1);

/// <summary>The units of work and speed. As in PowerShell, KB is 1024 bytes. Bits have decimal prefixes.</summary>
internal static class Units
{
    private const string Prefixes = "kmgtp";
    private static readonly string[] Countable =
    [
        "row",
        "record",
        "file",
        "frame",
        "item",
        "page",
        "unit",
        "task",
        "op",
    ];
    private static readonly string[] LongPrefixes = ["kilo", "mega", "giga", "tera", "peta"];

    public static Unit Bytes { get; } = new(Dimension.Bytes);

    /// <summary>The unit with this name; null if there is none, or if it could be bits as well as bytes.</summary>
    public static Unit? Find(string name, bool forSpeed)
    {
        name = name.Trim().Replace(" per ", "/");
        if (name.StartsWith("per ", StringComparison.OrdinalIgnoreCase))
        {
            name = "/" + name.Substring(4);
        }

        int slash = name.IndexOf('/');
        return slash >= 0 ? Rate(name.Substring(0, slash).Trim(), Time(name.Substring(slash + 1).Trim()))
            : name is "fps" or "FPS" ? new Unit(Dimension.CountPerSecond)
            : name.EndsWith("bps", StringComparison.OrdinalIgnoreCase) ? PerSecond(name)
            : forSpeed && (name.Contains("bit") || (name is [var prefix, .., 'b'] && char.IsUpper(prefix))) ? null
            : name is "x" or "relative" ? new Unit(Dimension.Plain)
            : Amount(name, smallBIsBit: false) ?? Time(name);
    }

    public static string Describe(Dimension dimension) =>
        dimension switch
        {
            Dimension.Bytes => "bytes",
            Dimension.Count => "counted items",
            Dimension.Seconds => "units of time",
            Dimension.BytesPerSecond => "bytes per time",
            Dimension.CountPerSecond => "counted items per time",
            _ => "plain numbers",
        };

    /// <summary>What a dimension measures, whether as an amount or as a rate.</summary>
    public static Dimension Matter(this Dimension dimension) =>
        dimension switch
        {
            Dimension.BytesPerSecond => Dimension.Bytes,
            Dimension.CountPerSecond => Dimension.Count,
            _ => dimension,
        };

    // "mbps" is always bits in practice, while "MBPS" and "mb/s" are written for both.
    private static Unit? PerSecond(string name) =>
        name.EndsWith("BPS", StringComparison.Ordinal)
            ? null
            : Per(Amount(name.Substring(0, name.Length - 2), smallBIsBit: true), new Unit(Dimension.Seconds));

    private static Unit? Rate(string amount, Unit? time) =>
        amount is "mb" or "gb" or "tb"
            ? null
            : Per(amount.Length == 0 ? new Unit(Dimension.Count) : Amount(amount, smallBIsBit: true), time);

    private static Unit? Per(Unit? amount, Unit? time) =>
        amount is null || time is null
            ? null
            : new Unit(
                amount.Dimension == Dimension.Bytes ? Dimension.BytesPerSecond : Dimension.CountPerSecond,
                amount.Times * time.Over,
                amount.Over * time.Times
            );

    private static Unit? Amount(string name, bool smallBIsBit)
    {
        string rest = name.ToLowerInvariant();
        if (Countable.Contains(rest.TrimEnd('s')))
        {
            return new Unit(Dimension.Count);
        }

        int power = Array.FindIndex(LongPrefixes, prefix => rest.StartsWith(prefix, StringComparison.Ordinal)) + 1;
        (power, rest) =
            power > 0 ? (power, rest.Substring(4))
            : rest.Length > 0 && Prefixes.IndexOf(rest[0]) is >= 0 and var index ? (index + 1, rest.Substring(1))
            : (0, rest);
        bool binary = power > 0 && rest.StartsWith("i", StringComparison.Ordinal);
        rest = binary ? rest.Substring(1) : rest;
        return rest is "bit" or "bits" || (rest == "b" && smallBIsBit && name[^1] == 'b')
                ? new Unit(Dimension.Bytes, (long)Math.Pow(binary ? 1024 : 1000, power), 8)
            : rest is "b" or "byte" or "bytes" || (power > 0 && rest is "" or "o" && char.IsUpper(name[0]))
                ? new Unit(Dimension.Bytes, 1L << (10 * power))
            : null;
    }

    private static Unit? Time(string name) =>
        name.ToLowerInvariant() switch
        {
            "ms" or "millisecond" or "milliseconds" => new Unit(Dimension.Seconds, 1, 1000),
            "s" or "sec" or "secs" or "second" or "seconds" => new Unit(Dimension.Seconds),
            "m" or "min" or "mins" or "minute" or "minutes" => new Unit(Dimension.Seconds, 60),
            "h" or "hr" or "hrs" or "hour" or "hours" => new Unit(Dimension.Seconds, 3600),
            "d" or "day" or "days" => new Unit(Dimension.Seconds, 86_400),
            _ => null,
        };
}
