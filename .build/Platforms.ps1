# Runs tests/Platforms on other builds of PowerShell, each in a small host of its own. This task needs x64 Linux.
. $PSScriptRoot/Versions.ps1

function Publish-Host([string] $Version, [string] $Runtime) {
    $folder = Join-Path $PWD "out/hosts/$Version-$Runtime"
    $what = '--configuration', 'Release', '--runtime', $Runtime, "-property:PowerShellVersion=$Version"
    $where = '--artifacts-path', "$folder-build", '--output', $folder
    Invoke-Program dotnet publish .build/Host $what $where --nologo --verbosity quiet | Out-Host
    $folder
}

# PowerShell looks for its own modules beside its assembly.
function Copy-BuiltInModules([string] $Folder, [string] $System) {
    $modules = Get-ChildItem -LiteralPath $Folder/runtimes/$System/lib | Get-ChildItem -Filter Modules
    $modules | Copy-Item -Destination $Folder -Recurse -Force
}

# Like Windows PowerShell, this engine makes no error of an exit code. Its host lacks the modules that Pester needs.
function Test-OnOldestEngine {
    $folder = Publish-Host (Get-PinnedVersion OldestPowerShell) linux-x64
    $lines = Use-Environment @{ PSModulePath = "$PSScriptRoot/Host/Modules" } {
        Invoke-Program "$folder/Host" -File tests/Platforms/Invoke-EngineCases.ps1
    }

    $lines -notmatch '^Passed' | Out-Host
    @{ Passed = @($lines -match '^Passed').Count; Failed = @($lines -match '^Failed').Count }
}

function Test-OnOlderPowerShell {
    $folder = Publish-Host (Get-PinnedVersion OlderPowerShell) linux-x64
    Copy-BuiltInModules $folder unix
    Use-Environment @{ PSModulePath = $null } { Invoke-ModuleTests tests/Platforms "$folder/Host" }
}

function Test-UnderWine {
    $wine = Find-Program wine
    $folder = Publish-Host (Get-PinnedVersion PowerShell) win-x64
    Copy-BuiltInModules $folder win
    $variables = @{
        WINEPREFIX                         = Join-Path ([IO.Path]::GetTempPath()) "qpmtn-wine-$(New-Guid)"
        WINEDEBUG                          = '-all'
        PSModulePath                       = $null

        # Wine has neither ICU nor the double mapping of memory that .NET would use.
        DOTNET_SYSTEM_GLOBALIZATION_USENLS = '1'
        DOTNET_EnableWriteXorExecute       = '0'
    }

    Use-Environment $variables {
        try {
            # Setting up must not offer to download Mono and Gecko, or add to the desktop's menus.
            Use-Environment @{ WINEDLLOVERRIDES = 'mscoree,mshtml,winemenubuilder.exe=' } {
                Invoke-Program $wine winecfg -v win10
            }
            Invoke-ModuleTests tests/Platforms $wine, "$folder/Host.exe"
        }
        finally {
            # This ends the programs of our prefix only. The prefix links to /, and .NET does not follow links.
            wineserver --kill
            wineserver --wait
            [IO.Directory]::Delete($env:WINEPREFIX, $true)
        }
    }
}

function Test-OnPlatforms {
    $null = New-StagedModule
    $oldest = Test-OnOldestEngine
    $older = Test-OnOlderPowerShell
    $windows = Test-UnderWine
    Complete-Tests $oldest, $older, $windows
}
