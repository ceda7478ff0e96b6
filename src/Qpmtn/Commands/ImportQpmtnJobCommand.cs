using Qpmtn.Formats.Items;

namespace Qpmtn.Commands;

[Cmdlet(VerbsData.Import, "QpmtnJob", DefaultParameterSetName = "Path")]
[OutputType(typeof(Job))]
public sealed class ImportQpmtnJobCommand : ImportItemCmdlet
{
    [Parameter]
    [Alias("NameProperty")]
    [ValidateNotNullOrEmpty]
    public object? JobNameProperty { get; set; }

    [Parameter]
    [ValidateNotNullOrEmpty]
    public object? WorkProperty { get; set; }

    private protected override void End() => Import(ItemKind.Job, JobNameProperty, WorkProperty);
}
