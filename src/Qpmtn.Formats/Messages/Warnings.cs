namespace Qpmtn.Formats.Messages;

/// <summary>Gathers warnings on any thread, each once, until a cmdlet takes them to show.</summary>
internal sealed class Warnings
{
    private readonly HashSet<string> _seen = [];
    private readonly List<string> _waiting = [];

    public void Add(string warning)
    {
        lock (_seen)
        {
            if (_seen.Add(warning))
            {
                _waiting.Add(warning);
            }
        }
    }

    /// <summary>The warnings that have not been taken before.</summary>
    public string[] Take()
    {
        lock (_seen)
        {
            string[] taken = [.. _waiting];
            _waiting.Clear();
            return taken;
        }
    }
}
