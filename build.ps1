<#
.SYNOPSIS
Builds, tests, shows, packages and installs Qpmtn.

.PARAMETER Task
Build      compiles the module and its help into out/lib.
Test       lints, then runs the xUnit and Pester tests.
Demo       plans real files, copies them over slowed links, and compares hashes.
Package    stages out/Qpmtn and writes a .nupkg into out.
Install    copies the module to your module path, or into -Destination.
Browser    tests the HTML chart in headless Chromium.
Servers    runs the recipes against sshd, nginx and PostgreSQL on this computer, and with ffmpeg and pytest.
Platforms  runs the main paths on PowerShell 7.4 and on the Windows build under Wine, and the engine cases on 7.2.
Benchmark  prints each speed figure beside its baseline.
Peers      times local copies and a fetch from three servers beside cp, rsync, aria2 and other tools.
Soak       runs the property and fuzz tests on over a million cases.
Mutate     runs Stryker.NET on the part of the core that -Source names.

.PARAMETER Destination
The module folder for Install.

.PARAMETER Source
For Mutate, the folders and files in src/Qpmtn.Core to mutate.

.PARAMETER Test
For Mutate, parts of the names of the tests to run. By default, all tests of the core.

.EXAMPLE
./build.ps1 Mutate -Source Running, Placement/Lanes.cs -Test DispatcherTests, OptimalScheduleTests
#>
[CmdletBinding()]
param(
    [Parameter(Position = 0)]
    [ValidateSet(
        'Build', 'Test', 'Demo', 'Package', 'Install',
        'Browser', 'Servers', 'Platforms', 'Benchmark', 'Peers', 'Soak', 'Mutate'
    )]
    [string] $Task = 'Build',

    [string] $Destination,

    [string[]] $Source = @(),

    [string[]] $Test = @()
)

Set-StrictMode -Version 3
$ErrorActionPreference = 'Stop'

. $PSScriptRoot/.build/Processes.ps1
. $PSScriptRoot/.build/Testing.ps1
. $PSScriptRoot/.build/Mutation.ps1
. $PSScriptRoot/.build/Packaging.ps1
. $PSScriptRoot/.build/Platforms.ps1

function Build-Module {
    Build-Project src/Qpmtn
    Invoke-Script .build/Write-Help.ps1
}

function Measure-Speed {
    Invoke-Program dotnet run --project tests/Qpmtn.Benchmarks --configuration Release
    Invoke-Script tests/Qpmtn.Benchmarks/Measure-Cmdlets.ps1
    Invoke-Script tests/Qpmtn.Benchmarks/Measure-Runs.ps1
    Invoke-Script tests/Qpmtn.Benchmarks/Measure-Journal.ps1
}

function Measure-Peers {
    Invoke-Script tests/Servers/Measure-Copy.ps1
    Invoke-Script tests/Servers/Measure-Fetch.ps1
}

# From another shell, a list arrives as one text with commas.
function Split-List([string[]] $Items) {
    $Items -split ',' | ForEach-Object Trim | Where-Object { $_ }
}

if ($Destination) {
    $Destination = $PSCmdlet.GetUnresolvedProviderPathFromPSPath($Destination)
}

Push-Location -LiteralPath $PSScriptRoot
try {
    Build-Module
    switch ($Task) {
        Build { 'Built. Load it with: Import-Module ./Qpmtn.psd1' }
        Test { Test-Project }
        Demo { Invoke-Script .build/Show-Demo.ps1 }
        Package { New-Package }
        Install { Install-Staged -Destination $Destination }
        Browser { Test-InBrowser }
        Servers { Test-WithServers }
        Platforms { Test-OnPlatforms }
        Benchmark { Measure-Speed }
        Peers { Measure-Peers }
        Soak { Test-AtLength }
        Mutate { Test-Mutants -Source (Split-List $Source) -Test (Split-List $Test) }
    }
}
finally {
    Pop-Location
}
