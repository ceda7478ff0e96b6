using static Qpmtn.Formats.Messages.Printable;

namespace Qpmtn.Formats.Items;

/// <summary>What can be doubtful about a column that is read all the same.</summary>
internal static class ColumnWarnings
{
    public static string BitsOrBytes(string where, string unit) =>
        $"{where} has {Quote(unit)}, which may mean bits or bytes, so the speeds may be read wrongly. "
        + "Write the unit as in 'Mbit/s' or 'MB/s', or add it with a script block for -SpeedProperty.";
}
