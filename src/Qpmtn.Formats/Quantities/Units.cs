namespace Qpmtn.Formats.Quantities;

/// <summary>Times over Over of the base unit of a dimension.</summary>
internal sealed record Unit(Dimension Dimension, long Times = 1, long Over = 1)
{
    public double Size => (double)Times / Over;
}

/// <summary>The units of work and speed. As in PowerShell, KB is 1024 bytes. Bits have decimal prefixes.</summary>
internal static class Units
{
    private const string Prefixes = "kmgtp";

    /// <summary>Rates are per millisecond at the least, which keeps their size in range.</summary>
    private const long FinestTimeOfRate = 1000;

    private static readonly string[] UsualSizes = ["B", "KB", "MB", "GB", "TB"];
    private static readonly string[] UsualTimes = ["s", "ms", "min", "h", "d"];
    private static readonly string[] UsualRates = ["B/s", "KB/s", "MB/s", "GB/s", "bps", "Kbps", "Mbps", "Gbps"];
    private static readonly string[] UsualCountRates = ["/s", "/min", "/h"];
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
        name = CyrillicUnits.ToLatin(name.Trim()).Replace(" per ", "/");
        if (name.StartsWith("per ", StringComparison.OrdinalIgnoreCase))
        {
            name = "/" + name.Substring(4);
        }

        int slash = name.IndexOf('/');
        if (slash >= 0)
        {
            return Rate(name.Substring(0, slash).Trim(), Time(name.Substring(slash + 1).Trim()));
        }

        if (name.EndsWith("bps", StringComparison.OrdinalIgnoreCase))
        {
            return PerSecond(name);
        }

        return name switch
        {
            "fps" or "FPS" => new Unit(Dimension.CountPerSecond),
            "x" or "relative" => new Unit(Dimension.Plain),
            "GbE" when forSpeed => Find("Gbps", forSpeed),
            _ when forSpeed && name.IndexOf("bit", StringComparison.OrdinalIgnoreCase) >= 0 => Find(
                name + "/s",
                forSpeed
            ),
            _ when forSpeed && MayBeBits(name) => null,
            _ => Amount(name, smallBIsBit: false) ?? Time(name),
        };
    }

    /// <summary>Whether a name is written for bits and bytes alike, and so is no unit.</summary>
    public static bool IsBitsOrBytes(string name)
    {
        string latin = CyrillicUnits.ToLatin(name);
        string capitals = latin.ToUpperInvariant().Replace("BPS", "Bps");
        return Find(latin, forSpeed: true) is null
            && Find(capitals, forSpeed: true)?.Dimension.Matter() == Dimension.Bytes;
    }

    public static bool IsBarePrefix(string name) => name.Split('/')[0].Trim() is "K" or "M" or "G" or "T";

    /// <summary>The units in which tools write plain numbers of a dimension.</summary>
    public static IEnumerable<Unit> Usual(Dimension dimension)
    {
        string[] names = dimension switch
        {
            Dimension.Bytes => UsualSizes,
            Dimension.Seconds => UsualTimes,
            Dimension.BytesPerSecond => UsualRates,
            Dimension.CountPerSecond => UsualCountRates,
            _ => [],
        };
        return names.Select(name => Find(name, forSpeed: false)!).DefaultIfEmpty(new Unit(dimension));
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

    private static bool MayBeBits(string name) => name is [var prefix, .., 'b'] && char.IsUpper(prefix);

    // "mbps" is always bits in practice, while "MBPS" and "mb/s" are written for both.
    private static Unit? PerSecond(string name)
    {
        if (name.EndsWith("BPS", StringComparison.Ordinal))
        {
            return null;
        }

        return Per(Amount(name.Substring(0, name.Length - 2), smallBIsBit: true), new Unit(Dimension.Seconds));
    }

    private static Unit? Rate(string amount, Unit? time) =>
        amount switch
        {
            "mb" or "gb" or "tb" => null,
            "" => Per(new Unit(Dimension.Count), time),
            _ => Per(Amount(amount, smallBIsBit: true), time),
        };

    private static Unit? Per(Unit? amount, Unit? time)
    {
        if (amount is null || time is null || time.Over > FinestTimeOfRate)
        {
            return null;
        }

        var rate = amount.Dimension == Dimension.Bytes ? Dimension.BytesPerSecond : Dimension.CountPerSecond;
        return new Unit(rate, amount.Times * time.Over, amount.Over * time.Times);
    }

    private static Unit? Amount(string name, bool smallBIsBit)
    {
        string lower = name.ToLowerInvariant();
        if (Countable.Contains(lower.TrimEnd('s')))
        {
            return new Unit(Dimension.Count);
        }

        var (power, rest) = SplitPrefix(lower);
        long bitsStep = 1000;
        if (power > 0 && rest.StartsWith("i", StringComparison.Ordinal))
        {
            bitsStep = 1024;
            rest = rest.Substring(1);
        }

        if (rest is "bit" or "bits" || (rest == "b" && smallBIsBit && name[^1] == 'b'))
        {
            return new Unit(Dimension.Bytes, (long)Math.Pow(bitsStep, power), 8);
        }

        if (rest is "b" or "byte" or "bytes" || (power > 0 && rest is "" or "o" && char.IsUpper(name[0])))
        {
            return new Unit(Dimension.Bytes, 1L << (10 * power));
        }

        return null;
    }

    /// <summary>The power of a prefix such as "k" or "kilo", which is 0 for none, and what follows it.</summary>
    private static (int Power, string Name) SplitPrefix(string name)
    {
        for (int index = 0; index < Prefixes.Length; index++)
        {
            if (name.StartsWith(LongPrefixes[index], StringComparison.Ordinal))
            {
                return (index + 1, name.Substring(LongPrefixes[index].Length));
            }

            if (name.Length > 0 && name[0] == Prefixes[index])
            {
                return (index + 1, name.Substring(1));
            }
        }

        return (0, name);
    }

    private static Unit? Time(string name) =>
        name.ToLowerInvariant() switch
        {
            "ns" or "nanosecond" or "nanoseconds" => new Unit(Dimension.Seconds, 1, 1_000_000_000),
            "us" or "\u00B5s" or "\u03BCs" or "usec" or "microsecond" or "microseconds" => new Unit(
                Dimension.Seconds,
                1,
                1_000_000
            ),
            "ms" or "msec" or "millis" or "millisecond" or "milliseconds" => new Unit(Dimension.Seconds, 1, 1000),
            "s" or "sec" or "secs" or "second" or "seconds" => new Unit(Dimension.Seconds),
            "m" or "min" or "mins" or "minute" or "minutes" => new Unit(Dimension.Seconds, 60),
            "h" or "hr" or "hrs" or "hour" or "hours" => new Unit(Dimension.Seconds, 3600),
            "d" or "day" or "days" => new Unit(Dimension.Seconds, 86_400),
            "week" or "weeks" => new Unit(Dimension.Seconds, 604_800),
            _ => null,
        };
}
