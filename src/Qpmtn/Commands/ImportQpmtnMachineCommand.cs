using Qpmtn.Formats.Items;

namespace Qpmtn.Commands;

[Cmdlet(VerbsData.Import, "QpmtnMachine", DefaultParameterSetName = "Path")]
[OutputType(typeof(Machine))]
public sealed class ImportQpmtnMachineCommand : ImportItemCmdlet
{
    [Parameter]
    [Alias("NameProperty")]
    [ValidateNotNullOrEmpty]
    public object? MachineNameProperty { get; set; }

    [Parameter]
    [ValidateNotNullOrEmpty]
    public object? SpeedProperty { get; set; }

    private protected override void End() => Import(ItemKind.Machine, MachineNameProperty, SpeedProperty);
}
