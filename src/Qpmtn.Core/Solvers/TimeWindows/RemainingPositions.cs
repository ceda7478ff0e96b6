namespace Qpmtn.Core.Solvers.TimeWindows;

/// <summary>Positions that are removed one by one, and are then skipped in nearly constant time.</summary>
internal sealed class RemainingPositions(int count)
{
    // How far from each position to look next; 0 while it remains. The position past the last always remains.
    private readonly int[] _skip = new int[count + 1];

    public void Reset() => Array.Clear(_skip, 0, _skip.Length);

    public void Remove(int position) => _skip[position] = 1;

    /// <summary>The first position from this one on that remains; the count if there is none.</summary>
    public int From(int position)
    {
        while (_skip[position] > 0)
        {
            _skip[position] += _skip[position + _skip[position]];
            position += _skip[position];
        }

        return position;
    }
}
