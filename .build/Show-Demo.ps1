# Spreads PowerShell's own files over three links.
$ErrorActionPreference = 'Stop'
Import-Module ./Qpmtn.psd1

function Show([string] $Heading, [scriptblock] $Command) {
    "`n# $Heading"
    "PS> $("$Command".Trim())`n"
    (. $Command | Out-String -Width 80).Trim("`r", "`n")
}

$files = Get-ChildItem -LiteralPath $PSHOME -File | Sort-Object Length -Descending | Select-Object -First 12
$links = @{ Fast = '110MB/s'; Mid = '40MB/s'; Slow = '12MB/s' }
$plan = $files | New-QpmtnSchedule -Machine $links

"`$files are the 12 largest in `$PSHOME, and `$links run at 110, 40 and 12 MB/s."
Show 'The earliest possible finish, in seconds' { $files | Get-QpmtnLowerBound -Machine $links }
Show 'A plan that reaches it' { $files | New-QpmtnSchedule -Machine $links }
Show 'An independent check' { $plan | Test-QpmtnSchedule -Job $files -Machine $links -Detailed }
"`n# The chart`nPS> `$plan | Show-QpmtnSchedule`n"
$plan | Show-QpmtnSchedule

if (-not ($plan | Test-QpmtnSchedule -Job $files -Machine $links)) {
    exit 1
}
