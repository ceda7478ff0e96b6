# Runs the module's end-to-end tests from the project's root, and leaves their counts for the caller.
param([string[]] $Path = 'tests/Module')

$ErrorActionPreference = 'Stop'
Import-Module (Resolve-Path out/tools/pester/*/tools/Pester.psd1)[-1].Path

# The tests see what users see, whose errors do not stop a script by default.
$ErrorActionPreference = 'Continue'
$ProgressPreference = 'SilentlyContinue'
$result = Invoke-Pester -Path $Path -PassThru

$failed = $result.FailedCount + $result.FailedContainersCount + $result.FailedBlocksCount
@{ Passed = $result.PassedCount; Failed = $failed } | Export-Clixml out/pester/counts.xml
