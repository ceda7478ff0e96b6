# Measures what a journal adds to a call, and how the time to open one grows with its age.
param([int] $Calls = 4000, [int] $Files = 1000, [int] $Nights = 40)

$ErrorActionPreference = 'Stop'
$ProgressPreference = 'SilentlyContinue'
Import-Module $PSScriptRoot/../../Qpmtn.psd1

function Format-Line([string] $Format) { [string]::Format([cultureinfo]::InvariantCulture, $Format, $args) }

function Measure-Call([int] $Machines, [hashtable] $Options) {
    $time = Measure-Command { , 1 * $Calls | Invoke-QpmtnJob { } -Machine (, 1 * $Machines) @Options }
    1000 * $time.TotalMilliseconds / $Calls
}

function Invoke-Night([int] $Night, [string] $Journal) {
    $options = @{ Machine = , 1 * 8; Journal = $Journal; RestartChanged = $true; VersionProperty = { $Night } }
    $null = , 1 * $Files | Invoke-QpmtnJob { } @options -Summary -InformationAction Ignore
}

$folder = New-Item -ItemType Directory (Join-Path $PSScriptRoot "../../out/journal-$(New-Guid)")
try {
    $null = Measure-Call 8 @{ Journal = "$folder/warm-up.log" }
    "`nMicroseconds a call, for $Calls empty calls"
    foreach ($machines in 1, 8) {
        $without = Measure-Call $machines @{}
        $with = Measure-Call $machines @{ Journal = "$folder/$machines.log" }
        Format-Line '{0} machines: {1:F0} without a journal, {2:F0} with one, ratio {3:F2}' $machines $without $with ($with / $without)
    }

    "`nA resume with nothing to do, when all of $Files jobs have changed every night"
    $journal = "$folder/nightly.log"
    foreach ($night in 1..$Nights) {
        Invoke-Night $night $journal
        if ($night -in 1, 4, $Nights) {
            $time = 1..3 | ForEach-Object { Measure-Command { Invoke-Night $night $journal } } | Sort-Object
            Format-Line 'Night {0}: {1:F1} MB, {2:F0} ms' $night ((Get-Item $journal).Length / 1MB) $time[1].TotalMilliseconds
        }
    }
}
finally {
    Remove-Item -LiteralPath $folder -Recurse
}
