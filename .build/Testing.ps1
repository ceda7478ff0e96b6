# The test tasks. Each ends with the line "N passed, N failed", and fails if any test did.

function Test-Project {
    Build-Project Qpmtn.sln
    Invoke-Program dotnet tool restore
    Invoke-Program dotnet csharpier check src tests .build

    $libraries = Invoke-XUnit 'Category!=Browser'
    $module = Invoke-ModuleTests tests/Module
    Complete-Tests $libraries, $module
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
    $null = 'sshd', 'ssh', 'nginx' | ForEach-Object { Find-Program $_ }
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

# Stryker takes a filter for its tests only from a file, so the choices go into a copy of its settings.
function Write-StrykerSettings([string[]] $Source, [string[]] $Test) {
    $settings = Get-Content tests/Qpmtn.Tests/stryker-config.json -Raw | ConvertFrom-Json -AsHashtable
    $choices = $settings['stryker-config']
    if ($Source) {
        $choices['mutate'] = @($Source | ForEach-Object { Get-MutationPattern $_ })
    }
    if ($Test) {
        $choices['test-case-filter'] = @($Test | ForEach-Object { "FullyQualifiedName~$_" }) -join '|'
    }

    $path = Join-Path (New-EmptyFolder out/stryker) stryker-config.json
    $settings | ConvertTo-Json | Set-Content -LiteralPath $path
    $path
}

function Get-MutationPattern([string] $Source) {
    $path = "src/Qpmtn.Core/$Source"
    if (Test-Path -LiteralPath $path -PathType Container) {
        return "**/Qpmtn.Core/$Source/**/*.cs"
    }

    if (-not (Test-Path -LiteralPath $path)) {
        throw "There is no '$path' to mutate. Name a folder or a file in src/Qpmtn.Core."
    }

    "**/Qpmtn.Core/$Source"
}

function Test-Mutants([string[]] $Source, [string[]] $Test) {
    $settings = Write-StrykerSettings $Source $Test
    $options = '--config-file', $settings, '--concurrency', [Environment]::ProcessorCount
    Set-Location tests/Qpmtn.Tests

    # Each of some thousand mutants runs the tests again, so they run on fewer random cases. The settings turn off
    # Stryker's coverage analysis, under which the searches and simulations take hours. A mutant may allocate for ever.
    Use-Environment @{ QPMTN_CASES = '0.1'; DOTNET_GCHeapHardLimit = '0x100000000' } {
        Invoke-Program dotnet dnx dotnet-stryker@5.1.0 --yes '--' $options --output ../../out/stryker
    }
}

function Invoke-XUnit([string] $Filter, [string[]] $Environment = @()) {
    $results = New-EmptyFolder out/xunit
    $report = '--results-directory', $results, '--logger', 'trx;LogFileName=results.trx'
    $variables = @($Environment | ForEach-Object { '--environment', $_ })
    dotnet test tests/Qpmtn.Tests --configuration Release --nologo --filter $Filter @report @variables | Out-Host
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
