# Times the cmdlets in real PowerShell, each beside its baseline. A figure is the median of its runs.
param([string] $Filter = '*')

$ErrorActionPreference = 'Stop'
$ProgressPreference = 'SilentlyContinue'
$manifest = (Resolve-Path $PSScriptRoot/../../Qpmtn.psd1).Path
Import-Module $manifest
. $PSScriptRoot/../../.build/Processes.ps1

$baseline = Add-Type -PassThru @'
using System.Management.Automation;

public sealed record Shape(string Job, string Machine, double Start, double End, double Duration, double Work, double Offset, int Part, int PartCount);

[Cmdlet("Write", "Shape")]
public sealed class WriteShapeCommand : PSCmdlet
{
    [Parameter(Position = 0)]
    public int Count { get; set; }

    protected override void EndProcessing()
    {
        for (int i = 0; i < Count; i++) WriteObject(new Shape("J" + i, "M1", i, i + 1, 1, 1, 0, 1, 1));
    }
}
'@
Import-Module -Assembly $baseline[0].Assembly

# The two take turns, so that a busy spell slows both.
function Compare-Time([string] $Name, [scriptblock] $Ours, [string] $BaselineName, [scriptblock] $Baseline, [int] $Runs = 5) {
    if ($Name -notlike $Filter) { return }
    $times = @{ $Ours = @(); $Baseline = @() }
    foreach ($work in ($Ours, $Baseline) * $Runs) {
        [GC]::Collect()
        $times[$work] += (Measure-Command $work).TotalMilliseconds
    }
    $own, $other = $Ours, $Baseline | ForEach-Object { ($times[$_] | Sort-Object)[($Runs - 1) / 2] }
    [string]::Format([cultureinfo]::InvariantCulture, '{0,-46}{1,9:F0}  {2,-28}{3,9:F0}{4,7:F2}x', $Name, $own, $BaselineName, $other, $own / $other)
}

$random = [random]::new(1)
[double[]] $numbers = foreach ($job in 1..1000000) { $random.Next(1, 1000) }
$fewer = $numbers[0..99999]
$speeds = 1..100 | ForEach-Object { $random.Next(1, 100) }
$empty = New-QpmtnSchedule (, 1 * 10000) (, 1 * 8)
$narrow, $wide = (New-TemporaryFile).FullName, (New-TemporaryFile).FullName
try {
    $job = 0
    $rows = foreach ($work in $numbers) { "job$((++$job)),$work" }
    [IO.File]::WriteAllLines($narrow, [string[]] (, 'Name,Work' + $rows))
    [IO.File]::WriteAllLines($wide, [string[]] (, 'Name,Work,Team,Site' + ($rows -replace '$', ',Sales,North')))
    $rows = $null

    "`nPowerShell $($PSVersionTable.PSVersion)`n"
    '{0,-46}{1,9}  {2,-28}{1,9}{3,8}' -f 'Work', 'ms', 'Baseline', 'Time'
    Compare-Time 'New-QpmtnSchedule 1,000,000 x 100' { $kept = New-QpmtnSchedule $numbers $speeds } 'Emitting as many objects' { $kept = Write-Shape 1000000 }
    Compare-Time 'Import-QpmtnJob 1,000,000 rows' { $kept = Import-QpmtnJob $narrow } 'Import-Csv' { $kept = Import-Csv $narrow } -Runs 3
    Compare-Time 'Import-QpmtnJob, with two more columns' { $kept = Import-QpmtnJob $wide } 'Import-Csv' { $kept = Import-Csv $wide } -Runs 3
    Compare-Time '-Exact 100,000 x 100' { $kept = New-QpmtnSchedule $fewer $speeds -Exact } 'The same in doubles' { $kept = New-QpmtnSchedule $fewer $speeds }
    Compare-Time 'Invoke-QpmtnSchedule 10,000 x 8' { $empty | Invoke-QpmtnSchedule { } } 'ForEach-Object -Parallel' { 1..10000 | ForEach-Object -Parallel { } -ThrottleLimit 8 } -Runs 3
    $shell = Get-PowerShellCommand
    Compare-Time 'Start, Import-Module and a first schedule' { Invoke-Program $shell -Command "Import-Module '$manifest'; `$null = New-QpmtnSchedule 3,3 2,1" } 'Starting PowerShell' { Invoke-Program $shell -Command '$null = 1' } -Runs 11
}
finally {
    Remove-Item $narrow, $wide
}
