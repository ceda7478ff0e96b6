namespace Qpmtn;

public enum Algorithm
{
    GonzalezSahni,
    Level,
}

public enum TimeUnit
{
    Second,
    Minute,
    Hour,
    Day,
}

public enum Grouping
{
    Machine,
    Job,
}

internal static class TimeUnits
{
    public static int Seconds(this TimeUnit unit) =>
        unit switch
        {
            TimeUnit.Minute => 60,
            TimeUnit.Hour => 3600,
            TimeUnit.Day => 86_400,
            _ => 1,
        };
}
