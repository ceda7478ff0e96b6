# The test tasks. Each ends with the line "N passed, N failed", and fails if any test did.

function Test-Project {
    Build-Project Qpmtn.sln
    Invoke-Program dotnet tool restore
    Invoke-Program dotnet csharpier check src tests .build

    $libraries = Invoke-XUnit 'Category!=Browser'
    $invariants = Test-Invariants
    $module = Invoke-ModuleTests tests/Module
    Complete-Tests $libraries, $invariants, $module
}

# Only a debug build checks assertions. Its passes repeat tests that have been counted, so only its failures count.
function Test-Invariants {
    $filter = 'FullyQualifiedName~Qpmtn.Tests.Core&Category!=Simulation'
    $result = Invoke-XUnit $filter 'QPMTN_CASES=0.3' -Configuration Debug
    @{ Passed = 0; Failed = $result.Failed + [int] ($result.Passed -eq 0) }
}

function Test-InBrowser {
    $browser = $env:QPMTN_BROWSER, 'chromium', 'chromium-browser', 'google-chrome', 'chrome', 'msedge' |
        Where-Object { $_ } |
        ForEach-Object { Get-Command $_ -CommandType Application -ErrorAction Ignore } |
        Select-Object -First 1
    if (-not $browser) {
        throw 'No Chromium was found on the PATH. Install it, or set QPMTN_BROWSER to its path.'
    }

    Complete-Tests (Invoke-XUnit 'Category=Browser' "QPMTN_BROWSER=$($browser.Source)")
}

function Test-WithServers {
    $null = 'sshd', 'ssh', 'nginx', 'openssl', 'psql', 'ffmpeg', 'pytest', 'cc' | ForEach-Object { Find-Program $_ }
    Complete-Tests (Invoke-ModuleTests tests/Servers)
}

function Test-AtLength {
    $log = New-EmptyFolder out/cases
    $result = Invoke-XUnit 'Category!=Browser' 'QPMTN_CASES=50', "QPMTN_CASE_LOG=$log"
    foreach ($kind in 'Core', 'Formats') {
        $cases = Get-ChildItem -LiteralPath $log -Filter "$kind*" | Get-Content | Measure-Object -Sum
        '{0}: {1:N0} random cases' -f $kind, $cases.Sum
    }
    Complete-Tests $result
}

function Invoke-XUnit([string] $Filter, [string[]] $Environment = @(), [string] $Configuration = 'Release') {
    $results = New-EmptyFolder out/xunit
    $report = '--results-directory', $results, '--logger', 'trx;LogFileName=results.trx'
    $variables = @($Environment | ForEach-Object { '--environment', $_ })
    dotnet test tests/Qpmtn.Tests --configuration $Configuration --nologo --filter $Filter @report @variables |
        Out-Host
    $endedBadly = $LASTEXITCODE -ne 0

    $run = ([xml] (Get-Content -LiteralPath $results/results.trx -Raw)).TestRun
    $passed = [int] $run.ResultSummary.Counters.passed
    $failed = [int] $run.ResultSummary.Counters.total - $passed

    # A test host that crashes has failed, though no test says so.
    if ($endedBadly -and $failed -eq 0) {
        $failed = 1
    }

    @{ Passed = $passed; Failed = $failed }
}

function Restore-TestTools {
    Invoke-Program dotnet restore .build/Downloads --packages out/tools --verbosity quiet
}

function Invoke-ModuleTests([string] $Path, [string[]] $PowerShell = (Get-PowerShellCommand)) {
    Restore-TestTools
    $results = New-EmptyFolder out/pester
    Invoke-Program $PowerShell -File .build/Invoke-Pester.ps1 $Path | Out-Host
    Import-Clixml -LiteralPath $results/counts.xml
}

function Complete-Tests([hashtable[]] $Results) {
    $passed = ($Results.Passed | Measure-Object -Sum).Sum
    $failed = ($Results.Failed | Measure-Object -Sum).Sum
    "$passed passed, $failed failed"
    if ($failed -gt 0 -or $passed -eq 0) {
        exit 1
    }
}

function New-EmptyFolder([string] $Path) {
    if (Test-Path -LiteralPath $Path) {
        Remove-Item -LiteralPath $Path -Recurse -Force
    }
    (New-Item -ItemType Directory -Path $Path).FullName
}
