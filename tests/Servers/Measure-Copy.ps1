# Times local copies beside other tools. The source is in the page cache, and the tools take turns.
param([long] $LargeLength = 1GB, [int] $SmallCount = 10000, [int] $Repeats = 3)

$ErrorActionPreference = 'Stop'
$ProgressPreference = 'SilentlyContinue'
. $PSScriptRoot/Servers.ps1

$SmallLength = 4KB
$Workers = 4

$largeFile = [ordered] @{
    'cp, then sync'      = { Invoke-Program cp --reflink=never source/large copy; Invoke-Program sync }
    'Copy-QpmtnRange'    = { Copy-QpmtnRange source/large copy/large }
    'In Invoke-QpmtnJob' = { Copy-WithJournal 1 }
}

# Only Qpmtn flushes each file, and only it can resume without looking at the destination.
$smallFiles = [ordered] @{
    'ForEach-Object -Parallel, then sync' = {
        Get-ChildItem source | ForEach-Object -ThrottleLimit $Workers -Parallel { Copy-Item -LiteralPath $_ copy }
        Invoke-Program sync
    }
    'In Invoke-QpmtnJob'                  = { Copy-WithJournal $Workers }
    'rsync, then sync'                    = { Invoke-Program rsync --recursive source/ copy; Invoke-Program sync }
}

function Copy-WithJournal([int] $Machines) {
    $null = Get-ChildItem source | Invoke-QpmtnJob -Machine (@(1) * $Machines) -Journal journal {
        $_ | Copy-QpmtnRange -Destination (Join-Path copy (Split-Path $_.Job -Leaf))
    }
}

function New-LargeFile {
    Invoke-Program sh -c "head --bytes=$LargeLength /dev/urandom > source/large"
}

function New-SmallFiles {
    1..$SmallCount | ForEach-Object { New-RandomFile source/$_ $SmallLength -Seed $_ }
}

function Measure-Copy([scriptblock] $Copy) {
    $null = New-Item copy -ItemType Directory
    Invoke-Program sync
    $seconds = (Measure-Command { & $Copy }).TotalSeconds

    Invoke-Program diff --recursive --brief source copy
    Invoke-Program rm -rf copy journal
    $seconds
}

# The first tool is the baseline.
function Compare-Tools([string] $Title, [scriptblock] $MakeSource, [Collections.IDictionary] $Tools) {
    $null = New-Item source -ItemType Directory
    & $MakeSource
    $times = @{}
    foreach ($round in 1..$Repeats) {
        $Tools.Keys | ForEach-Object { $times[$_] += @(Measure-Copy $Tools[$_]) }
    }
    Invoke-Program rm -rf source

    $row = '| {0,-35} | {1,7:N2} | {2,5:N2} |'
    $row -f $Title, 'Seconds', 'Ratio'
    '|---|---:|---:|'
    $baseline = Get-Median $times[@($Tools.Keys)[0]]
    $Tools.Keys | ForEach-Object { $row -f $_, (Get-Median $times[$_]), ((Get-Median $times[$_]) / $baseline) }
    ''
}

$null = Find-Program rsync

# The temporary folder may be in memory, where a flush costs nothing.
$work = "$Root/out/copy-$(New-Guid)"
try {
    Use-Folder $work {
        Compare-Tools ('One file of {0:N0} MB' -f ($LargeLength / 1MB)) { New-LargeFile } $largeFile
        Compare-Tools ('{0:N0} files of {1} KB' -f $SmallCount, ($SmallLength / 1KB)) { New-SmallFiles } $smallFiles
    }
    "Each time is the median of $Repeats. All copies match."
}
finally {
    Invoke-Program rm -rf $work
}
