# Runs tests/Platforms on other builds of PowerShell, each in a small host of its own. This task needs x64 Linux.

function Publish-Host([string] $Version, [string] $Runtime, [string] $System) {
    $folder = Join-Path $PWD "out/hosts/$Version-$Runtime"
    $what = '--configuration', 'Release', '--runtime', $Runtime, "-property:PowerShellVersion=$Version"
    $where = '--artifacts-path', "$folder-build", '--output', $folder
    Invoke-Program dotnet publish .build/Host $what $where --nologo --verbosity quiet | Out-Host

    # PowerShell looks for its own modules beside its assembly.
    $modules = Get-ChildItem -LiteralPath $folder/runtimes/$System/lib | Get-ChildItem -Filter Modules
    $modules | Copy-Item -Destination $folder -Recurse -Force
    $folder
}

function Test-OnOlderPowerShell {
    $folder = Publish-Host 7.4.22 linux-x64 unix
    Use-Environment @{ PSModulePath = $null } { Invoke-ModuleTests tests/Platforms "$folder/Host" }
}

function Test-UnderWine {
    $wine = Find-Program wine
    $folder = Publish-Host 7.6.10 win-x64 win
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
    $older = Test-OnOlderPowerShell
    $windows = Test-UnderWine
    Complete-Tests $older, $windows
}
