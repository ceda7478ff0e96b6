# Times the cmdlets in real PowerShell, each beside its baseline and in a process of its own.
# A figure is the median of its runs.
param([string] $Filter = '*', [string] $Own)

$ErrorActionPreference = 'Stop'
$ProgressPreference = 'SilentlyContinue'
$manifest = (Resolve-Path $PSScriptRoot/../../Qpmtn.psd1).Path
$shell = & {
    . $PSScriptRoot/../../.build/Processes.ps1
    Get-PowerShellCommand
}
$program, $programArguments = $shell
$line = '{0,-46}{1,9:F0}  {2,-32}{3,9:F0}{4,8:F2}'

function Get-Numbers([int] $Count, [int] $Most) {
    $random = [random]::new($Count)
    [double[]] $numbers = foreach ($index in 1..$Count) { $random.Next(1, $Most) }
    , $numbers
}

function Write-JobFile([string] $Path, [string] $MoreHeadings, [string] $MoreCells) {
    $job = 0
    $rows = foreach ($work in (Get-Numbers 1000000 1000)) { "job$((++$job)),$work$MoreCells" }
    [IO.File]::WriteAllLines($Path, [string[]] (, "Name,Work$MoreHeadings" + $rows))
}

function Import-ShapeWriter {
    $types = Add-Type -PassThru @'
using System.Management.Automation;

public sealed record Shape(
    string Job, string Machine, double Start, double End, double Duration, double Work, double Offset,
    int Part, int PartCount);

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
    Import-Module -Assembly $types[0].Assembly -Global
}

# The columns of a plan's table, as ordinary objects.
function ConvertTo-PlainRows([object[]] $Plan) {
    $headings = ($Plan[0] | Format-Table | Out-String -Width 200 -Stream | Where-Object { $_ })[0]
    $Plan | Select-Object -Property (-split ($headings -replace '\e\[[\d;]*m'))
}

$workloads = [ordered] @{
    'New-QpmtnSchedule 1,000,000 x 100' = @{
        Prepare  = {
            Import-ShapeWriter
            $jobs = Get-Numbers 1000000 1000
            $speeds = Get-Numbers 100 100
        }
        Ours     = { $kept = New-QpmtnSchedule $jobs $speeds }
        Against  = 'Emitting as many objects'
        Baseline = { $kept = Write-Shape 1000000 }
    }
    '-Exact 100,000 x 100' = @{
        Prepare  = {
            $jobs = Get-Numbers 100000 1000
            $speeds = Get-Numbers 100 100
        }
        Ours     = { $kept = New-QpmtnSchedule $jobs $speeds -Exact }
        Against  = 'The same in doubles'
        Baseline = { $kept = New-QpmtnSchedule $jobs $speeds }
    }
    'Format-Table, 10,000 segments' = @{
        Prepare  = {
            $plan = New-QpmtnSchedule (Get-Numbers 10000 1000) (Get-Numbers 16 100)
            $rows = ConvertTo-PlainRows $plan
        }
        Ours     = { $plan | Format-Table | Out-String -Width 200 }
        Against  = 'Plain objects, the same columns'
        Baseline = { $rows | Format-Table | Out-String -Width 200 }
    }
    'Format-Table, 10,000 segments with units' = @{
        Prepare  = {
            $plan = New-QpmtnSchedule (Get-Numbers 10000 1000000000) '110MB/s', '200Mbps'
            $rows = ConvertTo-PlainRows $plan
        }
        Ours     = { $plan | Format-Table | Out-String -Width 200 }
        Against  = 'Plain objects, the same columns'
        Baseline = { $rows | Format-Table | Out-String -Width 200 }
    }
    'Import-QpmtnJob 1,000,000 rows' = @{
        Prepare  = { Write-JobFile $file }
        Ours     = { $kept = Import-QpmtnJob $file }
        Against  = 'Import-Csv'
        Baseline = { $kept = Import-Csv $file }
        Runs     = 3
    }
    'Import-QpmtnJob, with two more columns' = @{
        Prepare  = { Write-JobFile $file ',Team,Site' ',Sales,North' }
        Ours     = { $kept = Import-QpmtnJob $file }
        Against  = 'Import-Csv'
        Baseline = { $kept = Import-Csv $file }
        Runs     = 3
    }
    'Invoke-QpmtnSchedule 10,000 x 8' = @{
        Prepare  = { $plan = New-QpmtnSchedule (, 1 * 10000) (, 1 * 8) }
        Ours     = { $plan | Invoke-QpmtnSchedule { } }
        Against  = 'ForEach-Object -Parallel'
        Baseline = { 1..10000 | ForEach-Object -Parallel { } -ThrottleLimit 8 }
        Runs     = 3
    }
    'Invoke-QpmtnJob 100,000 x 8' = @{
        Prepare  = {
            $jobs = Get-Numbers 100000 1000
            $plan = New-QpmtnSchedule $jobs (, 1 * 8)
        }
        Ours     = { Invoke-QpmtnJob { } -Job $jobs -Machine (, 1 * 8) }
        Against  = 'Invoke-QpmtnSchedule'
        Baseline = { $plan | Invoke-QpmtnSchedule { } }
        Runs     = 1
    }
    'Start, Import-Module and a first schedule' = @{
        Prepare  = { }
        Ours     = { & $program @programArguments -Command "Import-Module '$manifest'; New-QpmtnSchedule 3,3 2,1" }
        Against  = 'Starting PowerShell'
        Baseline = { & $program @programArguments -Command '[pscustomobject] @{ Job = 1 }' }
        Runs     = 11
    }
}

function Get-Median([double[]] $Values) {
    @($Values | Sort-Object)[($Values.Count - 1) / 2]
}

function Measure-Milliseconds([scriptblock] $Work) {
    [GC]::Collect()
    (Measure-Command { & $Work }).TotalMilliseconds
}

# The two take turns, so that a busy spell slows both.
function Compare-Time([string] $Name) {
    $workload = @{ Runs = 5 }
    $workloads[$Name].GetEnumerator() | ForEach-Object { $workload[$_.Key] = $_.Value }
    . $workload.Prepare
    $ourTimes = @()
    $baselineTimes = @()
    foreach ($run in 1..$workload.Runs) {
        $ourTimes += Measure-Milliseconds $workload.Ours
        $baselineTimes += Measure-Milliseconds $workload.Baseline
    }

    $ours = Get-Median $ourTimes
    $baseline = Get-Median $baselineTimes
    $cells = $Name, $ours, $workload.Against, $baseline, ($ours / $baseline)
    [string]::Format([cultureinfo]::InvariantCulture, $line, $cells)
}

if ($Own) {
    Import-Module $manifest
    $file = (New-TemporaryFile).FullName
    try {
        Compare-Time $Own
    }
    finally {
        Remove-Item -LiteralPath $file
    }
    return
}

"`nPowerShell $($PSVersionTable.PSVersion)`n"
$line -f 'Work', 'ms', 'Baseline', 'ms', 'Ratio'
foreach ($name in @($workloads.Keys) -like $Filter) {
    & $program @programArguments -File $PSCommandPath "-Own:$name"
    if ($LASTEXITCODE -ne 0) {
        throw "The workload '$name' has failed."
    }
}
