# Spreads PowerShell's own files over three links: first as a plan, and then as a copy in which things go wrong.
$ErrorActionPreference = 'Stop'
Import-Module ./Qpmtn.psd1

function Show([string] $Heading, [scriptblock] $Command) {
    "`n# $Heading"
    "PS> $("$Command".Trim())`n"
    (. $Command | Out-String -Width 110).Trim("`r", "`n")
}

function Get-Hash([string] $Folder, [string] $Name) {
    (Get-FileHash -LiteralPath (Join-Path $Folder $Name)).Hash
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

"`n# A real copy, over links that are slowed on purpose. Fast is really the slowest, and Mid dies after a second."
"PS> `$files | Invoke-QpmtnJob -Machine `$links { `$_ | Copy-QpmtnRange ... } | Show-QpmtnSchedule`n"
$bytes = ($files | Measure-Object Length -Sum).Sum
$realSpeed = @{ Fast = $bytes / 16; Mid = $bytes / 8; Slow = $bytes / 6 }
$copies = Join-Path ([IO.Path]::GetTempPath()) "qpmtn-demo-$(New-Guid)"
$clock = [Diagnostics.Stopwatch]::new()
try {
    $results = $files | Invoke-QpmtnJob -Machine $links {
        ($using:clock).Start()
        if ($_.Machine -eq 'Mid' -and ($using:clock).Elapsed.TotalSeconds -gt 1) {
            throw 'The link is down.'
        }

        $_ | Copy-QpmtnRange (Join-Path $PSHOME $_.Job) (Join-Path $using:copies $_.Job)
        Start-Sleep -Milliseconds (1000 * $_.Work / ($using:realSpeed)[$_.Machine])
    }
    $results | Show-QpmtnSchedule
    Show 'What it has learned' { $results | Measure-QpmtnSchedule -By Machine }

    $matching = @($files.Name | Where-Object { (Get-Hash $PSHOME $_) -eq (Get-Hash $copies $_) })
    "`n$($matching.Count) of $($files.Count) copies have the SHA-256 hash of their source."
}
finally {
    Remove-Item -LiteralPath $copies -Recurse -ErrorAction Ignore
}

$invalid = $plan, $results | Where-Object { -not ($_ | Test-QpmtnSchedule -Job $files -Machine $links) }
if ($invalid -or $matching.Count -lt $files.Count) {
    exit 1
}
