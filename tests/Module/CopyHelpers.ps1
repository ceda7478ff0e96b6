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
