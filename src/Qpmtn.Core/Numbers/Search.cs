namespace Qpmtn.Core.Numbers;

internal static class Search
{
    /// <summary>
    /// The first index below <paramref name="count"/> that passes a test which, once passed, every
    /// later index passes too; <paramref name="count"/> if there is none.
    /// </summary>
    public static int First(int count, Func<int, bool> passes) =>
        First(count, passes, static (index, passes) => passes(index));

    /// <summary>The same, with what the test needs handed to it, so that a hot loop makes no closure.</summary>
    public static int First<TState>(int count, TState state, Func<int, TState, bool> passes)
    {
        int low = 0;
        int high = count;
        while (low < high)
        {
            int middle = low + ((high - low) / 2);
            if (passes(middle, state))
            {
                high = middle;
            }
            else
            {
                low = middle + 1;
            }
        }

        return low;
    }
}
