# The test tasks. Each ends with the line "N passed, N failed", and fails if any test did.

function Test-Project {
    Invoke-Program dotnet build Qpmtn.sln --configuration Release --nologo --verbosity quiet
    Invoke-Program dotnet tool restore
    Invoke-Program dotnet csharpier check src tests
    Invoke-Program dotnet restore .build/Pester/Pester.csproj --packages out/tools --verbosity quiet
    Complete-Tests (Invoke-XUnit 'Category!=Browser'), (Invoke-ModuleTests)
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

function Test-AtLength {
    $log = New-EmptyFolder out/cases
    $result = Invoke-XUnit 'Category!=Browser' 'QPMTN_CASES=50', "QPMTN_CASE_LOG=$log"
    foreach ($kind in 'Core', 'Formats') {
        '{0}: {1:N0} random cases' -f $kind, (Get-ChildItem -LiteralPath $log -Filter "$kind*" | Get-Content | Measure-Object -Sum).Sum
    }
    Complete-Tests $result
}

function Test-Mutants {
    Set-Location tests/Qpmtn.Tests

    # Each of some thousand mutants runs the tests again, so they run on fewer random cases.
    $env:QPMTN_CASES = '0.2'
    try {
        Invoke-Program dotnet dnx dotnet-stryker@5.1.0 --yes '--' --concurrency ([Environment]::ProcessorCount) --output ../../out/stryker
    }
    finally {
        $env:QPMTN_CASES = $null
    }
}

function Invoke-XUnit([string] $Filter, [string[]] $Environment = @()) {
    $results = New-EmptyFolder out/xunit
    $variables = @($Environment | ForEach-Object { '--environment', $_ })
    dotnet test tests/Qpmtn.Tests --configuration Release --nologo --filter $Filter --results-directory $results --logger 'trx;LogFileName=results.trx' @variables | Out-Host
    $counts = ([xml] (Get-Content -LiteralPath $results/results.trx -Raw)).TestRun.ResultSummary.Counters

    # A test host that crashes has failed, though no test says so.
    @{ Passed = [int] $counts.passed; Failed = [Math]::Max([int] $counts.total - [int] $counts.passed, [int] ($LASTEXITCODE -ne 0)) }
}

function Invoke-ModuleTests {
    $results = New-EmptyFolder out/pester
    Invoke-Script .build/Invoke-Pester.ps1 | Out-Host
    Import-Clixml -LiteralPath $results/counts.xml
}

function Complete-Tests([hashtable[]] $Results) {
    $passed, $failed = 'Passed', 'Failed' | ForEach-Object { ($Results.$_ | Measure-Object -Sum).Sum }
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
