# Spreads PowerShell's own files over three links: first as a plan, and then as a run in which things go wrong.
$ErrorActionPreference = 'Stop'
Import-Module ./Qpmtn.psd1

function Show([string] $Heading, [scriptblock] $Command) {
    "`n# $Heading"
    "PS> $("$Command".Trim())`n"
    (. $Command | Out-String -Width 110).Trim("`r", "`n")
}

$files = Get-ChildItem -LiteralPath $PSHOME -File |
    Sort-Object Length -Descending |
    Select-Object Name, Length -First 12
$links = @{ Fast = '110MB/s'; Mid = '40MB/s'; Slow = '12MB/s' }
$plan = $files | New-QpmtnSchedule -Machine $links

"`$files are the 12 largest in `$PSHOME, and `$links run at 110, 40 and 12 MB/s."
Show 'The earliest possible finish' { $files | Get-QpmtnLowerBound -Machine $links }
Show 'A plan that reaches it' { $files | New-QpmtnSchedule -Machine $links }
Show 'An independent check' { $plan | Test-QpmtnSchedule -Job $files -Machine $links -Detailed }
"`n# The chart`nPS> `$plan | Show-QpmtnSchedule`n"
$plan | Show-QpmtnSchedule

"`n# A run, with sleeps for copies. Fast is really the slowest link, and Mid dies after a second."
"PS> `$files | Invoke-QpmtnJob -Machine `$links { ... } | Show-QpmtnSchedule`n"
$bytes = ($files | Measure-Object Length -Sum).Sum
$realSpeed = @{ Fast = $bytes / 16; Mid = $bytes / 8; Slow = $bytes / 6 }
$clock = [Diagnostics.Stopwatch]::StartNew()
$results = $files | Invoke-QpmtnJob -Machine $links {
    if ($_.Machine -eq 'Mid' -and ($using:clock).Elapsed.TotalSeconds -gt 1) {
        throw 'The link is down.'
    }

    Start-Sleep -Milliseconds (1000 * $_.Work / ($using:realSpeed)[$_.Machine])
}
$results | Show-QpmtnSchedule
Show 'What it has learnt' { $results | Measure-QpmtnSchedule -By Machine }

foreach ($schedule in $plan, $results) {
    if (-not ($schedule | Test-QpmtnSchedule -Job $files -Machine $links)) {
        exit 1
    }
}
