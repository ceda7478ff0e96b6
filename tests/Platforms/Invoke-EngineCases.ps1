# Runs EngineCases.ps1 without Pester, and prints a line that begins with Passed or Failed for each case.
$ErrorActionPreference = 'Stop'
Import-Module $PSScriptRoot/../../Qpmtn.psd1
. $PSScriptRoot/EngineCases.ps1

"PowerShell $($PSVersionTable.PSVersion), .NET $([Environment]::Version)"
$missing = Get-MissingInternals
if ($missing) { "Failed: the engine lacks $missing" } else { 'Passed: private members' }

$folder = [IO.Directory]::CreateDirectory([IO.Path]::GetTempPath() + "qpmtn-$([guid]::NewGuid())").FullName
try {
    Write-ScriptFiles $folder
    $null = $ExecutionContext.SessionState.Path.SetLocation($folder)
    foreach ($case in Get-EngineCases) {
        $actual = Invoke-EngineCase $case.Script $case.Preference
        $verdict = if ($actual -match $case.Expected) { 'Passed' } else { 'Failed' }
        "$verdict under $($case.Preference): $($case.Script) => $actual"
    }
}
finally {
    [IO.Directory]::Delete($folder, $true)
}
