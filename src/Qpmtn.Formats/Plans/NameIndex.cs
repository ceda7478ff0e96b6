namespace Qpmtn.Formats.Plans;

/// <summary>Names in the order in which they first appear, each with its position.</summary>
internal sealed class NameIndex
{
    private readonly Dictionary<string, int> _positions = new(StringComparer.Ordinal);

    public List<string> Names { get; } = [];

    public bool Contains(string name) => _positions.ContainsKey(name);

    public int Add(string name)
    {
        if (!_positions.TryGetValue(name, out int position))
        {
            position = Names.Count;
            _positions.Add(name, position);
            Names.Add(name);
        }

        return position;
    }
}
