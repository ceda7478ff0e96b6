using System.Collections.ObjectModel;
using System.Text.RegularExpressions;
using Qpmtn.Formats.Items;
using Qpmtn.Formats.Messages;

namespace Qpmtn.Input;

/// <summary>The argument of a ...Property parameter: nothing, a property's name, or a script block.</summary>
internal sealed class Selector(object? argument, string parameter, ErrorId failure)
{
    private readonly ScriptBlock? _script = Wrapping.Unwrap(argument) as ScriptBlock;

    public ColumnChoice Choice =>
        Wrapping.Unwrap(argument) switch
        {
            null => default,
            ScriptBlock => new ColumnChoice(Computed: true),
            var name => new ColumnChoice(Printable.Plain(name)),
        };

    public bool IsGiven => argument is not null;

    public bool IsScript => _script is not null;

    public string Parameter => parameter;

    /// <summary>The error id for a value that cannot be had.</summary>
    public ErrorId Failure => failure;

    /// <summary>The script block, if there is one, as the reader of a file calls it.</summary>
    public RowScript? ForRows => _script is null ? null : RunOnRow;

    public static (Selector Name, Selector Value) For(ItemKind kind, object? name, object? value) =>
        (
            new Selector(name, kind.NameParameter, ErrorId.InvalidName),
            new Selector(value, kind.ValueParameter, kind.InvalidValue)
        );

    /// <summary>The script block, if there is one, bound to an item: by default the one that is added next.</summary>
    public Func<object?>? For(object? item, ItemList items, int? index = null)
    {
        if (_script is null)
        {
            return null;
        }

        return () => Run(item, () => items.Owner(index ?? items.Count));
    }

    /// <summary>All that the script block outputs for an item.</summary>
    public Collection<PSObject> ListFor(object? item, Func<string> owner)
    {
        try
        {
            return _script!.InvokeWithContext(null, [new PSVariable("_", item)], item);
        }
        catch (RuntimeException error) when (error is not PipelineStoppedException)
        {
            throw ItemErrors.ScriptFailed(failure, parameter, owner(), error);
        }
    }

    /// <summary>Whether the argument names a property, or is a script block with that name in it.</summary>
    public bool Mentions(string property)
    {
        if (_script is null)
        {
            return Choice.Name is { } name && new Header(property).Matches(name);
        }

        string word = $@"(?<!\w){Regex.Escape(property)}(?!\w)";
        return Regex.IsMatch(_script.ToString(), word, RegexOptions.IgnoreCase | RegexOptions.CultureInvariant);
    }

    private object? RunOnRow(string[] headers, object?[] cells, string owner)
    {
        var columns = Records.PropertyNames(headers).Zip(cells, (name, cell) => (name, Records.FromCell(cell)));
        var row = new PSObject().With([.. columns]);
        return Run(row, () => owner);
    }

    private object? Run(object? item, Func<string> owner)
    {
        var results = ListFor(item, owner);
        if (results.Count > 1)
        {
            var error = new RuntimeException($"It gave {results.Count} values where one is needed.");
            throw ItemErrors.ScriptFailed(failure, parameter, owner(), error);
        }

        return SavedValues.Restore(results.FirstOrDefault());
    }
}
