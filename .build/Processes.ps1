# Starts other programs, and fails when they do.

function Invoke-Program {
    $words = @($args | ForEach-Object { $_ })
    $program = $words[0]
    [string[]] $arguments = @($words | Select-Object -Skip 1)
    & $program @arguments
    if ($LASTEXITCODE -ne 0) {
        throw "'$program $arguments' ended with exit code $LASTEXITCODE."
    }
}

function Build-Project([string] $Path) {
    $quietly = '--nologo', '--verbosity', 'quiet', '-consoleLoggerParameters:NoSummary'
    Invoke-Program dotnet build $Path --configuration Release $quietly
}

# The command line that starts this same PowerShell. As a .NET tool it is dotnet running pwsh.dll.
function Get-PowerShellCommand {
    $process = (Get-Process -Id $PID).Path
    $process
    if ([IO.Path]::GetFileNameWithoutExtension($process) -eq 'dotnet') {
        Join-Path $PSHOME pwsh.dll
    }
    '-NoProfile'
    '-NonInteractive'
}

# A process keeps a module's DLL locked, so whatever loads the module runs in a child.
function Invoke-Script([string] $Path) {
    Invoke-Program (Get-PowerShellCommand) -File $Path
}

function Use-Environment([hashtable] $Variables, [scriptblock] $Command) {
    $before = @{}
    foreach ($name in $Variables.Keys) {
        $before[$name] = [Environment]::GetEnvironmentVariable($name)
        Set-Item "env:$name" $Variables[$name]
    }

    # TZ may be among them.
    [TimeZoneInfo]::ClearCachedData()
    try {
        & $Command
    }
    finally {
        $before.Keys | ForEach-Object { Set-Item "env:$_" $before[$_] }
        [TimeZoneInfo]::ClearCachedData()
    }
}

# Servers live in sbin, which is not on every user's PATH.
function Find-Program([string] $Name) {
    $found = Get-Command $Name, "/usr/sbin/$Name" -CommandType Application -ErrorAction Ignore
    if (-not $found) {
        throw "This task needs the program '$Name'. Install it: docs/contributing.md names the packages."
    }

    @($found)[0].Source
}
