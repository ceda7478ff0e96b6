using Qpmtn.Formats.Items;
using Qpmtn.Formats.Messages;

namespace Qpmtn.Input;

/// <summary>The argument of a ...Property parameter: nothing, a property's name, or a script block.</summary>
internal sealed class Selector(object? argument, string parameter, ErrorId failure)
{
    private readonly ScriptBlock? _script = Wrapping.Unwrap(argument) as ScriptBlock;

    public ColumnChoice Choice =>
        _script is not null ? new(Computed: true)
        : argument is null ? default
        : new(Printable.Plain(Wrapping.Unwrap(argument)));

    public bool IsGiven => argument is not null;

    public RowScript? ForRows =>
        _script is null
            ? null
            : (headers, cells, owner) =>
                Run(
                    new PSObject().With([
                        .. Records.PropertyNames(headers).Zip(cells, (name, cell) => (name, Records.FromCell(cell))),
                    ]),
                    () => owner
                );

    public static (Selector Name, Selector Value) For(ItemKind kind, object? name, object? value) =>
        (
            new Selector(name, kind.NameParameter, ErrorId.InvalidName),
            new Selector(value, kind.ValueParameter, kind.InvalidValue)
        );

    public Func<object?>? For(object? item, ItemList items) =>
        _script is null ? null : () => Run(item, () => items.Owner(items.Count));

    private object? Run(object? item, Func<string> owner)
    {
        try
        {
            var results = _script!.InvokeWithContext(null, [new PSVariable("_", item)], item);
            return results.Count <= 1
                ? Wrapping.Unwrap(results.FirstOrDefault())
                : throw new RuntimeException($"It gave {results.Count} values where one is needed.");
        }
        catch (RuntimeException error) when (error is not PipelineStoppedException)
        {
            throw ItemErrors.ScriptFailed(failure, parameter, owner(), error);
        }
    }
}
