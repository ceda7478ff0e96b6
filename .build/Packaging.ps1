# Stages, packs and installs the module.

function New-StagedModule {
    $stage = New-EmptyFolder out/Qpmtn
    Copy-Item -Path out/lib/* -Destination $stage -Recurse

    $manifest = (Get-Content Qpmtn.psd1 -Raw).Replace('out/lib/', '')
    [IO.File]::WriteAllText("$stage/Qpmtn.psd1", $manifest)
    [IO.File]::WriteAllText("$stage/THIRD-PARTY-NOTICES.txt", (Get-Notices) -join "`n")
    $stage
}

# What each library that ships says of itself in its package, and its license if it has the text.
function Get-ShippedLibraries {
    $assets = Get-Content src/Qpmtn.Formats/obj/project.assets.json -Raw | ConvertFrom-Json
    $packages = @($assets.packageFolders.PSObject.Properties.Name)[0]
    foreach ($library in $assets.libraries.PSObject.Properties) {
        $name = $library.Name.Split('/')[0]
        if ($library.Value.type -ne 'package' -or -not (Test-Path "out/lib/$name.dll")) {
            continue
        }

        $folder = Join-Path $packages $library.Value.path
        $nuspec = [xml] (Get-Content -LiteralPath "$folder/$($name.ToLowerInvariant()).nuspec" -Raw)
        $license = Get-Content -LiteralPath $folder/license.txt -Raw -ErrorAction Ignore
        @{ About = $nuspec.package.metadata; License = $license }
    }
}

function Get-License([hashtable] $Library, [string] $MitTerms) {
    if ($Library.License) {
        return $Library.License
    }

    $about = $Library.About
    if ($about.license.InnerText -ne 'MIT') {
        throw "The package $($about.id) has no license text to ship."
    }

    "MIT License`n`nCopyright (c) $($about.authors)`n`n$MitTerms"
}

function Get-Notices {
    $libraries = Get-ShippedLibraries

    # A package may only name the MIT license, whose terms are the same for all.
    $firstWords = 'Permission is hereby granted'
    $mitLicense = @($libraries.License -match $firstWords)[0]
    $mitTerms = $mitLicense.Substring($mitLicense.IndexOf($firstWords))

    'Qpmtn ships with these libraries.'
    foreach ($library in $libraries) {
        $about = $library.About
        "`n== $($about.id) $($about.version), $($about.projectUrl) ==`n"
        Get-License $library $mitTerms
    }
}

function New-Package {
    $stage = New-StagedModule
    Remove-Item out/*.nupkg
    Compress-PSResource -Path $stage -DestinationPath (Split-Path $stage)
    "Packaged $((Get-Item out/*.nupkg).FullName)"
}

function Get-UserModuleFolder {
    if ($env:OS -eq 'Windows_NT') {
        $documents = [Environment]::GetFolderPath('MyDocuments')
        if ($PSVersionTable.PSEdition -eq 'Core') {
            return Join-Path $documents PowerShell/Modules
        }

        return Join-Path $documents WindowsPowerShell/Modules
    }

    if ($env:XDG_DATA_HOME) {
        return "$env:XDG_DATA_HOME/powershell/Modules"
    }

    "$HOME/.local/share/powershell/Modules"
}

function Install-Staged([string] $Destination) {
    $stage = New-StagedModule
    if (-not $Destination) {
        $Destination = Get-UserModuleFolder
    }

    $version = (Import-PowerShellDataFile Qpmtn.psd1).ModuleVersion
    $target = New-EmptyFolder (Join-Path $Destination "Qpmtn/$version")
    Get-ChildItem -LiteralPath $stage | Copy-Item -Destination $target -Recurse
    "Installed $target"
}
