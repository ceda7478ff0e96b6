using System.Globalization;
using Qpmtn.Formats.Messages;

namespace Qpmtn.Input;

/// <summary>Detects bare numbers that are read as speeds but are probably ids, such as those of GPUs.</summary>
internal sealed class DeviceNumbers(bool speedsAreOptional)
{
    private readonly List<int> _numbers = [];
    private bool _allAreText = true;

    /// <summary>Notes a machine that was given as a bare value.</summary>
    public void Add(object value)
    {
        if (int.TryParse(Printable.Plain(value), NumberStyles.None, CultureInfo.InvariantCulture, out int number))
        {
            _numbers.Add(number);
            _allAreText &= value is string;
        }
    }

    /// <summary>
    /// Numbers that count up from 0 are ids. So are different numbers in quotes, where a machine may be a bare name.
    /// </summary>
    public string? Warning(int machineCount)
    {
        if (machineCount == 0 || _numbers.Count != machineCount)
        {
            return null;
        }

        bool countFromZero = _numbers.SequenceEqual(Enumerable.Range(0, machineCount));
        bool lookLikeNames = speedsAreOptional && _allAreText && _numbers.Distinct().Count() == machineCount;
        if (!countFromZero && !lookLikeNames)
        {
            return null;
        }

        string list = Printable.Some(_numbers.Select(number => Printable.Plain(number)));
        string speed = speedsAreOptional ? "" : "; Speed = 1";
        var examples = _numbers.Take(2).Select(number => $"@{{ Name = {Printable.Quote(number)}{speed} }}");
        string zero = _numbers.Contains(0) ? " A machine with the speed 0 gets no work." : "";
        return $"-Machine reads {list} as speeds, not as names.{zero} "
            + $"If these are ids, such as those of GPUs, name them: -Machine {string.Join(", ", examples)}.";
    }
}
