using System.Globalization;
using System.Text;
using Qpmtn.Formats.Messages;
using Qpmtn.Formats.Tables;
using Qpmtn.Input;

namespace Qpmtn.Commands;

/// <summary>
/// A cmdlet that reads files. It writes nothing until it has read them all, so a bad file leaves no partial list.
/// </summary>
public abstract class ImportCmdlet : QpmtnCmdlet
{
    private const int RowsBetweenProgress = 1024;

    private readonly List<string> _files = [];

    private protected ImportCmdlet() { }

    [Parameter(Mandatory = true, Position = 0, ValueFromPipeline = true, ParameterSetName = "Path")]
    [SupportsWildcards]
    public string[] Path { get; set; } = [];

    [Parameter(Mandatory = true, ValueFromPipelineByPropertyName = true, ParameterSetName = "LiteralPath")]
    [Alias("PSPath", "LP")]
    public string[] LiteralPath { get; set; } = [];

    [Parameter]
    [ValidatePattern(DelimitedTable.Allowed)]
    public char? Delimiter { get; set; }

    [Parameter]
    [EncodingName]
    public Encoding? Encoding { get; set; }

    [Parameter]
    public CultureInfo? Culture { get; set; }

    [Parameter]
    [ValidateNotNullOrEmpty]
    public string? WorksheetName { get; set; }

    private protected sealed override void Process()
    {
        bool literal = ParameterSetName == "LiteralPath";
        _files.AddRange((literal ? LiteralPath : Path).SelectMany(path => Paths.Files(SessionState, path, literal)));
    }

    private protected virtual Table Open(Source source, byte[] bytes) =>
        TableFile.Open(source, bytes, text => Clixml.Read(source, text));

    private protected IEnumerable<Table> Tables(ILayout layout, NamedColumns? named = null)
    {
        foreach (string file in _files.Distinct())
        {
            var source = new Source(file, layout, Delimiter, Encoding, WorksheetName, Culture, Stop)
            {
                Named = named ?? NamedColumns.None,
            };
            var table = Await("Opening", () => Open(source, TableFile.ReadBytes(file)));
            WriteVerbose(
                $"The file {source.Name} is {table.Format}; its columns are {Printable.Some(table.WrittenHeaders)}."
            );
            if (table.Warning is not null)
            {
                WriteWarning(table.Warning);
            }

            yield return table with
            {
                Rows = Counted(table),
            };

            // By now the caller has read the rows.
            Array.ForEach(source.Warnings.Take(), WriteWarning);
        }
    }

    private IEnumerable<Row> Counted(Table table)
    {
        long count = 0;
        foreach (var row in table.Rows)
        {
            Stop.ThrowIfCancellationRequested();
            count++;
            if (count % RowsBetweenProgress == 0 && ProgressIsDue)
            {
                ShowProgress($"{Figures.Count(count)} rows read");
            }

            yield return row;
        }

        // A failed export leaves an empty file, and an empty plan would hide that.
        if (count == 0)
        {
            WriteWarning($"The file {table.Source.Name} holds no {table.Source.Layout.Plural}.");
        }
    }
}
