namespace Qpmtn.Formats.Messages;

/// <summary>What work is counted in. Work that is a time is counted in the plan's time unit.</summary>
internal enum WorkUnit
{
    Plain,
    Bytes,
    Items,
    Time,
}

/// <summary>
/// Formats a plan's numbers, in the units that its input had. UnitSeconds is the length of the time unit, or
/// null if nothing in the input said that times are real ones.
/// </summary>
internal sealed record Scale(WorkUnit WorkUnit, int? UnitSeconds)
{
    public static Scale None { get; } = new(WorkUnit.Plain, null);

    /// <summary>The unit of the plan's own times, for a number that is shown as it is; empty if it has none.</summary>
    public string TimeSymbol =>
        UnitSeconds switch
        {
            null => "",
            Figures.Minute => "min",
            Figures.Hour => "h",
            Figures.Day => "d",
            _ => "s",
        };

    public string WorkSymbol =>
        WorkUnit switch
        {
            WorkUnit.Bytes => "B",
            WorkUnit.Items => "items",
            WorkUnit.Time => TimeSymbol,
            _ => "",
        };

    public string SpeedSymbol =>
        (WorkUnit, UnitSeconds) switch
        {
            (WorkUnit.Time, _) => "x",
            (WorkUnit.Plain, _) or (_, null) => "",
            _ => $"{WorkSymbol}/{TimeSymbol}",
        };

    /// <summary>Such as "43.1 GB", "1200 items" or "2 h".</summary>
    public string Work(double work) =>
        WorkUnit switch
        {
            WorkUnit.Bytes => Figures.Bytes(work),
            WorkUnit.Items => Figures.Items(work),
            WorkUnit.Time => Figures.Duration(work * (UnitSeconds ?? 1)),
            _ => Figures.Amount(work),
        };

    /// <summary>A length of time, or a time counted from the plan's start, such as "3 h 29 min".</summary>
    public string Time(double time) => UnitSeconds is { } unit ? Figures.Duration(time * unit) : Figures.Short(time);

    /// <summary>Work in one time unit, as a rate such as "110 MB/s".</summary>
    public string Speed(double speed) =>
        (WorkUnit, UnitSeconds) switch
        {
            (WorkUnit.Bytes, { } unit) => Figures.Bytes(speed / unit) + "/s",
            (WorkUnit.Items, { } unit) => ItemRate(speed / unit),
            (WorkUnit.Time, _) => Figures.Short(speed) + "x",
            _ => Figures.Short(speed),
        };

    /// <summary>For messages: work to twelve digits if it has no unit, and else as people read it.</summary>
    public string LongWork(double work) => WorkUnit == WorkUnit.Plain ? Figures.Long(work) : Work(work);

    /// <summary>For messages: a time to twelve digits if it has no unit, and else as people read it.</summary>
    public string LongTime(double time) => UnitSeconds is null ? Figures.Long(time) : Time(time);

    /// <summary>
    /// One unit for an axis that runs up to this much work: its size in the plan's numbers, and its name.
    /// </summary>
    public (double Size, string Name) UnitForAxis(double work)
    {
        double unit = UnitSeconds ?? 1;
        return (WorkUnit, work * unit) switch
        {
            (WorkUnit.Bytes, _) => Figures.ByteUnit(work),
            (WorkUnit.Time, >= Figures.Hour) => (Figures.Hour / unit, "h"),
            (WorkUnit.Time, >= Figures.Minute) => (Figures.Minute / unit, "min"),
            (WorkUnit.Time, _) => (1 / unit, "s"),
            _ => (1, WorkSymbol),
        };
    }

    private static string ItemRate(double perSecond) =>
        perSecond switch
        {
            0 or >= 1 => Figures.Items(Figures.Rounded(perSecond)) + "/s",
            >= 1.0 / Figures.Minute => Figures.Items(Figures.Rounded(perSecond * Figures.Minute)) + "/min",
            _ => Figures.Items(Figures.Rounded(perSecond * Figures.Hour)) + "/h",
        };
}
