using Qpmtn.Formats.Items;
using Qpmtn.Formats.Messages;

namespace Qpmtn.Input;

/// <summary>Reads allowed machines, slot counts and versions, each only if the cmdlet asks for it.</summary>
internal sealed class OptionalColumns
{
    private readonly ItemList _items;
    private readonly PropertyColumn? _allowed;
    private readonly PropertyColumn? _slots;
    private readonly PropertyColumn? _versions;
    private readonly Dictionary<int, string>? _fileTimes;

    public OptionalColumns(ItemList items, ItemOptions options)
    {
        var allowed = new Selector(options.AllowedMachines, "-AllowedMachinesProperty", ErrorId.UnknownMachine);
        var slots = new Selector(options.Slots, "-SlotsProperty", ErrorId.InvalidSlots);
        var version = new Selector(options.Version, "-VersionProperty", ErrorId.InvalidVersion);
        Selectors = Array.FindAll([allowed, slots, version], selector => selector.IsGiven);
        _items = items;
        _allowed = PropertyColumn.IfGiven(allowed, items);
        _slots = PropertyColumn.IfGiven(slots, items);
        _versions = PropertyColumn.IfGiven(version, items);
        _fileTimes = options.ReadsVersions && !version.IsGiven ? [] : null;
    }

    /// <summary>The parameters that were given.</summary>
    public Selector[] Selectors { get; }

    /// <summary>Reads the item that was added last, or a further segment of an earlier job.</summary>
    public void Read(int index, object? item, Fields? fields = null)
    {
        _allowed?.Read(index, item, fields);
        _slots?.Read(index, item, fields);
        _versions?.Read(index, item, fields);
        if (_fileTimes is not null && LastWriteTimeOf(item) is { } time)
        {
            _fileTimes[index] = PropertyColumn.UtcText(time);
        }
    }

    /// <summary>Hands the values to the list, once every item is in.</summary>
    public void Finish()
    {
        _items.SlotCounts = _slots?.Finish();
        _items.Versions = GivenVersions() ?? FileVersions();
        if (_allowed is not null)
        {
            _items.AllowedNames = new AllowedNames(_allowed.Finish(), MatchesWildcard);
        }
    }

    /// <summary>The last write time of a file, also after Select-Object or Import-Clixml.</summary>
    private static DateTime? LastWriteTimeOf(object? item)
    {
        if (Wrapping.Unwrap(item) is FileInfo file)
        {
            return file.Exists ? file.LastWriteTimeUtc : null;
        }

        if (item is not PSObject record || !record.TypeNames.Any(IsFileType))
        {
            return null;
        }

        DateTime? DateIn(string property) => Wrapping.Unwrap(record.Properties[property]?.Value) as DateTime?;
        return DateIn(nameof(FileInfo.LastWriteTimeUtc)) ?? DateIn(nameof(FileInfo.LastWriteTime));
    }

    private static bool IsFileType(string typeName) =>
        typeName.EndsWith("System.IO.FileInfo", StringComparison.Ordinal);

    /// <summary>A malformed pattern matches nothing, and is reported as any unknown name is.</summary>
    private static string[] MatchesWildcard(string pattern, string[] names)
    {
        try
        {
            var wildcard = new WildcardPattern(pattern, WildcardOptions.IgnoreCase | WildcardOptions.CultureInvariant);
            return Array.FindAll(names, wildcard.IsMatch);
        }
        catch (WildcardPatternException)
        {
            return [];
        }
    }

    private string?[]? GivenVersions()
    {
        if (_versions?.Finish() is not { } versions)
        {
            return null;
        }

        int blank = Array.IndexOf(versions, null);
        return blank < 0 ? versions : throw ItemErrors.NoVersion(_items.Owner(blank));
    }

    private string?[]? FileVersions()
    {
        if (_fileTimes is not { Count: > 0 })
        {
            return null;
        }

        string? VersionOf(int job) => _fileTimes.TryGetValue(_items.AddedAt(job), out string? time) ? time : null;
        return [.. Enumerable.Range(0, _items.Count).Select(VersionOf)];
    }
}
