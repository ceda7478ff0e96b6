# Dot-sourced by the tests that copy files.
. $PSScriptRoot/Helpers.ps1

# Writes seeded random bytes, in new folders if need be.
function New-RandomFile([string] $Path, [int] $Length, [int] $Seed = $Length) {
    $file = [IO.FileInfo] $ExecutionContext.SessionState.Path.GetUnresolvedProviderPathFromPSPath($Path)
    $bytes = [byte[]]::new($Length)
    [random]::new($Seed).NextBytes($bytes)
    $file.Directory.Create()
    [IO.File]::WriteAllBytes($file.FullName, $bytes)
}

function Assert-SameBytes([string] $Path, [string] $Original) {
    $hash = (Get-FileHash -LiteralPath $Original -ErrorAction Stop).Hash
    (Get-FileHash -LiteralPath $Path).Hash | Should -Be $hash -Because "$Path is a copy of $Original"
}

function Enter-NewFolder {
    Push-Location -LiteralPath (New-Item -ItemType Directory "$TestDrive/$(New-Guid)").FullName
}

# The one script in the recipes that has these words.
function Get-Recipe([string] $Words) {
    $blocks = 'docs/recipes.md', 'docs/remote.md' | ForEach-Object { Get-CodeBlocks $_ }
    $found = @($blocks | Where-Object { $_.Contains($Words) })
    if ($found.Count -ne 1) {
        throw "$($found.Count) recipes have the words '$Words'."
    }
    $found[0]
}

# Saves a recipe in the current folder, and starts a new PowerShell with a command that calls it, as a scheduler would.
function Start-Recipe([string] $Command) {
    $script = $Command.Split(' ')[0]
    Set-Content $script (Get-Recipe $script)
    $program, $arguments = @(Get-PowerShellCommand) + '-Command' + "Import-Module '$Root/Qpmtn.psd1'; $Command"
    $start = [Diagnostics.ProcessStartInfo]::new($program, [string[]] $arguments)
    $start.WorkingDirectory = $PWD.Path
    $start.RedirectStandardOutput = $start.RedirectStandardError = $true
    $process = [Diagnostics.Process]::Start($start)
    @{ Process = $process; Texts = $process.StandardOutput.ReadToEndAsync(), $process.StandardError.ReadToEndAsync() }
}

# Runs a recipe to its end, asserts its exit code, and returns what it printed.
function Invoke-Recipe([string] $Command, [int] $ExitCode = 0) {
    $run = Start-Recipe $Command
    try {
        Wait-Until { $run.Process.HasExited } "$Command to end"
    }
    finally {
        Stop-Started $run.Process
    }

    $text = $run.Texts.Result -join "`n"
    $run.Process.ExitCode | Should -Be $ExitCode -Because $text
    $text
}
