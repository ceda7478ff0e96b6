using Qpmtn.Formats.Items;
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
        foreach (var table in Tables(new ItemLayout(kind, value.Choice)))
        {
            var file = ItemFile.Read(
                table,
                kind,
                (name.Choice, name.ForRows),
                (value.Choice, value.ForRows),
                new Notation(Culture)
            );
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
