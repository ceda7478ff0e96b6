using System.Management.Automation.Language;
using Qpmtn.Formats.Items;
using Qpmtn.Formats.Messages;
using Qpmtn.Formats.Quantities;
using Qpmtn.Input;

namespace Qpmtn.Commands;

/// <summary>A cmdlet that reads jobs or machines from files.</summary>
public abstract class ImportItemCmdlet : ImportCmdlet
{
    private protected ImportItemCmdlet() { }

    private protected void Import(ItemKind kind, object? nameProperty, object? valueProperty)
    {
        var (name, value) = Selector.For(kind, nameProperty, valueProperty);
        List<ItemFile> files = [];
        var layout = new ItemLayout(kind, value.Choice);
        string[] names = [.. ColumnsNamedBy(nameProperty).Union(ColumnsNamedBy(valueProperty))];
        var named = layout.Naming(names);
        foreach (var table in Tables(layout, named))
        {
            var file = ItemFile.Read(
                table,
                kind,
                (name.Choice, name.ForRows),
                (value.Choice, value.ForRows),
                new Notation(Culture)
            );
            if (
                names.Length > 0
                && table.Headers.Length > 0
                && named.CountIn(Records.PropertyNames(table.Headers)) == 0
            )
            {
                WriteWarning(
                    $"A script block uses {Printable.Some(names)}, but the columns of the file {table.Source.Name} are "
                        + $"{Printable.Some(table.Headers)}. Correct the script block, or add a header row."
                );
            }

            files.Add(file);
            kind.Limit.Check(files.Sum(read => (long)read.Count));
            WriteVerbose(file.Describe());
        }

        int before = 0;
        foreach (var file in files)
        {
            WriteAll(Enumerable.Range(0, file.Count).Select(file.IndexOf), file.Count, ToOutput(file, before));
            before += file.Count;
        }
    }

    /// <summary>The column that an argument names, or those that a script block reads as in $_.Size.</summary>
    private static IEnumerable<string> ColumnsNamedBy(object? argument) =>
        Wrapping.Unwrap(argument) switch
        {
            null => [],
            ScriptBlock script => script
                .Ast.FindAll(_ => true, searchNestedScriptBlocks: false)
                .Select(ColumnReadBy)
                .OfType<string>(),
            var name => [Printable.Plain(name)],
        };

    private static string? ColumnReadBy(Ast node)
    {
        if (node is InvokeMemberExpressionAst or not MemberExpressionAst)
        {
            return null;
        }

        var access = (MemberExpressionAst)node;
        bool readsRow = access.Expression.Extent.Text.ToUpperInvariant() is "$_" or "$PSITEM";
        string? name = (access.Member as ConstantExpressionAst)?.Value.ToString();
        return readsRow && !"PSObject".Equals(name, StringComparison.OrdinalIgnoreCase) ? name : null;
    }

    /// <summary>Items without names are numbered on from those of earlier files.</summary>
    private static Func<int, object> ToOutput(ItemFile file, int before)
    {
        var (items, kind) = (file.Items, file.Items.Kind);
        string NameOf(int index) => items.GivenName(index) ?? kind.DefaultName(before + index);

        bool hasFurtherColumns = file.OtherColumns.Length > 0 || file.Times.Count > 0;
        if (!hasFurtherColumns && kind.IsJob)
        {
            return index => new Job(NameOf(index), items.Values[index]);
        }

        if (!hasFurtherColumns)
        {
            return index => new Machine(NameOf(index), items.Values[index]);
        }

        string[] others = Records.PropertyNames(
            file.OtherColumns.Select(column => file.Headers[column]),
            "Name",
            kind.ValueName
        );
        return index =>
        {
            // Like a row of Import-Csv it has no type name, which would double the cost of a large file.
            var record = Records
                .Blank(2 + file.Times.Count + others.Length)
                .With("Name", NameOf(index))
                .With(kind.ValueName, items.Values[index]);
            foreach (var (name, moments) in file.Times)
            {
                record.With(name, moments[index].Value);
            }

            for (int other = 0; other < others.Length; other++)
            {
                record.With(others[other], Records.FromCell(file.OtherCell(index, other)));
            }

            return record;
        };
    }
}
