# What depends on the version of PowerShell's engine: exit codes, preferences and private members. Every engine must
# give the same answers. The oldest one runs without modules, so this file uses only the engine's own commands.

$scriptFiles = @{
    'four.ps1'     = 'exit 4'
    'zero.ps1'     = 'exit 0'
    'outer.ps1'    = './four.ps1; ./zero.ps1'
    'tolerant.ps1' = './four.ps1; if ($LASTEXITCODE -gt 7) { throw "bad" }'
    'advanced.ps1' = '[CmdletBinding()] param() process { exit 4 }'
    'strict.ps1'   = '$ErrorActionPreference = "Stop"; exit 4'
    'testing.ps1'  = 'FAIL 2>$null; if (-not $?) { $null = "handled" }; PASS'
    'careless.ps1' = 'FAIL 2>$null; PASS'
    'relay.ps1'    = '$PSNativeCommandUseErrorActionPreference = $false; FAIL; exit $LASTEXITCODE'
}

# The caller has these functions.
$functions = @'
function Test-Last { $? }
function Invoke-Failing { FAIL 2>$null }
function Assert-Tolerable { if ($LASTEXITCODE -gt 7) { throw 'bad' } }
function Invoke-Checked { PASS; if ($LASTEXITCODE) { throw 'bad' } }
'@

# Each is run with every redirection in the place of %.
$redirections = '', '2>$null', '2>&1', '2>>log', '*>$null'

$unchecked = @(
    'FAIL %'
    'FAIL %; PASS'
    'FAIL % | FILTER'
    'PASS | FAIL %'
    '$null = FAIL %; PASS'
    'FAIL %; Test-Last'
    'FAIL %; PASS; if ($?) { }'
    'FAIL %; PASS; if ($LASTEXITCODE) { throw }'
    'FAIL % | FILTER; if ($LASTEXITCODE) { throw }'
    'FAIL %; Invoke-Checked'
    'FAIL %; "$($_.Job) ended with $LASTEXITCODE" | Out-Null'
    './four.ps1 %'
    'Invoke-Failing; PASS'
    '1, 2 | ForEach-Object { if ($_ -eq 1) { FAIL } else { PASS } }'
    'FAIL; exit $LASTEXITCODE'
    './four.ps1; ./zero.ps1'
    './four.ps1; PASS'
    './four.ps1 | Out-Null'
    '. ./four.ps1'
    './outer.ps1'
    './advanced.ps1'
    './strict.ps1'
    './careless.ps1'
    './relay.ps1'
    'FAIL && PASS'
    'Out-Null -InputObject (FAIL); if ($?) { }'
    'PASS || PASS; FAIL 2>$null; PASS'
)

$accepted = @(
    'CHAT %'
    'CHAT % | FILTER'
    'FAIL %; if ($LASTEXITCODE -gt 7) { throw }; PASS'
    'FAIL %; if ($?) { throw }; PASS'
    'FAIL % || PASS'
    '$PSNativeCommandUseErrorActionPreference = $false; FAIL %; PASS'
    '$ErrorActionPreference = "Stop"; try { FAIL %; throw } catch { if ("$_" -notmatch "code 3") { throw } }'
    '$ErrorActionPreference = "Stop"; FAIL; if ($LASTEXITCODE -gt 7) { throw }'
    '$ErrorActionPreference = "Stop"; try { FAIL | FILTER } catch { }'
    '$ErrorActionPreference = "Stop"; try { ./four.ps1 } catch { }'
    '$ErrorActionPreference = "SilentlyContinue"; FAIL'
    'FAIL; $global:LASTEXITCODE = 0'
    'FAIL; $null = 1; $code = $LASTEXITCODE; PASS'
    'FAIL; "code $LASTEXITCODE"'
    'FAIL; Assert-Tolerable'
    'Invoke-Failing; Assert-Tolerable'
    'try { FAIL } finally { $null = 1 }; Assert-Tolerable'
    '$text = FAIL "$($_.Job)"; $ok = $?'
    'if ($true) { FAIL } else { PASS }; if (-not $?) { PASS }'
    'do { FAIL } while ($?)'
    'do { FAIL } until ($LASTEXITCODE)'
    'FAIL | FILTER; if ($?) { throw }'
    'FAIL && PASS || PASS'
    '$text = (FAIL) || PASS'
    './zero.ps1'
    './tolerant.ps1'
    './testing.ps1'
    './four.ps1; Assert-Tolerable'
    './strict.ps1; Assert-Tolerable'
    './relay.ps1; Assert-Tolerable'
    './four.ps1; if ($?) { throw }'
    './four.ps1; $global:LASTEXITCODE = 0'
    'Import-Module ./missing 2>$null'
)

function New-EngineCase([string] $Script, [string] $Preference, [string] $Expected) {
    if ($PSVersionTable.PSVersion.Major -lt 7 -and $Script -match '\|\||&&') {
        return
    }

    $variants = if ($Script.Contains('%')) { $redirections } else { '' }
    foreach ($redirection in $variants) {
        @{ Script = $Script.Replace('%', $redirection); Preference = $Preference; Expected = $Expected }
    }
}

# Each script is followed by a statement that outputs "next", which shows whether a failure has stopped it.
function Get-EngineCases {
    foreach ($script in $unchecked) {
        $output = if ($script -match '; exit') { '' } else { 'next' }
        New-EngineCase $script Continue "^Failed \[.*$output\] .* exit (code )?[34]\."
        New-EngineCase $script Stop '^Failed \[(?!.*next).*\] .* exit code [34]\.'
    }

    foreach ($script in $accepted) {
        New-EngineCase $script Continue '^Succeeded \[.*next\]'
        New-EngineCase $script Stop '^Succeeded \[.*next\]'
    }

    New-EngineCase 'Import-Module ./missing' Continue '^Failed \[next\] .*missing'
    New-EngineCase 'Import-Module ./missing' Stop '^Failed \[\] .*missing'
    New-EngineCase 'Import-Module ./missing 2>>log' Stop '^Failed \[\] .*missing'
    New-EngineCase 'FAIL; Import-Module ./missing' Continue '^Failed \[next\] The program'
    New-EngineCase 'FAIL; ./four.ps1' Continue "^Failed \[next\] The program '(sh|cmd.exe)'"
    New-EngineCase './four.ps1; FAIL' Continue "^Failed \[next\] The script 'four.ps1'"
    New-EngineCase '1 / 0' Continue '^Failed \[next\]'
    New-EngineCase 'FAIL' SilentlyContinue '^Failed'
    New-EngineCase 'Import-Module ./missing' SilentlyContinue '^Failed'
}

# Puts real programs in the place of the words in capitals.
function Expand-Programs([string] $Text) {
    $programs = if ($env:OS -eq 'Windows_NT') {
        $shell = '& $env:ComSpec /c'
        @{ FAIL = "$shell exit 3"; PASS = "$shell exit 0"; CHAT = "$shell 'echo chat>&2'"; FILTER = "$shell more" }
    }
    else {
        $shell = '/bin/sh -c'
        @{ FAIL = "$shell 'exit 3'"; PASS = "$shell 'exit 0'"; CHAT = "$shell 'echo chat >&2'"; FILTER = "$shell cat" }
    }

    foreach ($word in $programs.Keys) {
        $Text = $Text.Replace($word, $programs[$word])
    }
    $Text
}

function Write-ScriptFiles([string] $Folder) {
    foreach ($name in $scriptFiles.Keys) {
        [IO.File]::WriteAllText([IO.Path]::Combine($Folder, $name), (Expand-Programs $scriptFiles[$name]))
    }
}

# Runs one call in the current folder, and gives its status, output and error on one line.
function Invoke-EngineCase([string] $Script, [string] $Preference) {
    . ([scriptblock]::Create((Expand-Programs $functions)))
    $block = [scriptblock]::Create((Expand-Programs "$Script; 'next'"))

    $ErrorActionPreference = $Preference
    $result = New-QpmtnSchedule 1 1 |
        Invoke-QpmtnSchedule $block -Timeout 120 -ErrorAction SilentlyContinue -WarningAction SilentlyContinue
    "$($result.Status) [$($result.Output)] $($result.Error)" -replace '\s+', ' '
}

# The private members of PowerShell that the module needs and this engine lacks.
function Get-MissingInternals {
    $module = (Get-Command New-QpmtnSchedule).ImplementingType.Assembly
    $module.GetType('Qpmtn.Engine.Internals', $true).GetProperty('Missing').GetValue($null)
}
