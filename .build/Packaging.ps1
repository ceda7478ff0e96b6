# Stages, packs and installs the module.

function New-StagedModule {
    $stage = New-EmptyFolder out/Qpmtn
    Copy-Item -Path out/lib/* -Destination $stage -Recurse

    $manifest = (Get-Content Qpmtn.psd1 -Raw).Replace('out/lib/', '')
    [IO.File]::WriteAllText("$stage/Qpmtn.psd1", $manifest)
    [IO.File]::WriteAllText("$stage/THIRD-PARTY-NOTICES.txt", (Get-Notices) -join "`n")
    $stage
}

# The packages whose code is in the module, each with its metadata and its license file, if it has one.
function Get-ShippedLibraries {
    $assets = Get-Content src/Qpmtn.Formats/obj/project.assets.json -Raw | ConvertFrom-Json
    $packages = @($assets.packageFolders.PSObject.Properties.Name)[0]
    foreach ($library in $assets.libraries.PSObject.Properties) {
        $name = $library.Name.Split('/')[0]
        $isShipped = $name -eq 'PolySharp' -or (Test-Path "out/lib/Qpmtn.$name.dll")
        if ($library.Value.type -ne 'package' -or -not $isShipped) {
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

    # These packages name the MIT license but have no license file. The lines are from their repositories' LICENSE.
    $copyrights = @{
        ExcelDataReader = 'Copyright (c) 2014 ExcelDataReader'
        PolySharp       = 'Copyright (c) 2026 Sergio Pedri'
    }

    $about = $Library.About
    if ($about.license.InnerText -ne 'MIT' -or -not $copyrights.Contains($about.id)) {
        throw "The package $($about.id) has no license file. Look up its license, and add it to Get-License."
    }

    "MIT License`n`n$($copyrights[$about.id])`n`n$MitTerms"
}

function Get-Notices {
    $libraries = Get-ShippedLibraries

    # The terms of the MIT license are the same for all.
    $firstWords = 'Permission is hereby granted'
    $mitLicense = @($libraries.License -match $firstWords)[0]
    $mitTerms = $mitLicense.Substring($mitLicense.IndexOf($firstWords))

    'Qpmtn includes the following software. PolySharp generates helper types that are compiled into its assemblies.'
    'The others are libraries, each renamed to begin with "Qpmtn." and with its types made internal.'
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
    $target = Join-Path $Destination "Qpmtn/$version"
    Install-Folder $stage $target
    "Installed $target"
}

# Puts a copy of a folder in the target's place by two renames, so that the target is never a part of either.
# PowerShell passes over the spare folders, whose names are no versions.
function Install-Folder([string] $Source, [string] $Target) {
    $parent = [IO.Directory]::CreateDirectory([IO.Path]::GetDirectoryName($Target)).FullName
    $spare = Join-Path $parent ".spare-$([guid]::NewGuid())"
    try {
        Copy-Item -LiteralPath $Source -Destination "$spare-new" -Recurse
        Switch-Folder $Target -New "$spare-new" -Old "$spare-old"
    }
    finally {
        Remove-Item -LiteralPath "$spare-new" -Recurse -Force -ErrorAction Ignore
    }

    # Windows keeps the files that a session has loaded. A later install removes them.
    foreach ($old in [IO.Directory]::GetDirectories($parent, '.spare-*-old')) {
        Remove-Item -LiteralPath $old -Recurse -Force -ErrorAction Ignore
    }
}

# Move-Item is of no use here: when it cannot rename a folder, it moves the files one by one.
function Switch-Folder([string] $Target, [string] $New, [string] $Old) {
    try {
        if ([IO.Directory]::Exists($Target)) {
            [IO.Directory]::Move($Target, $Old)
        }
        [IO.Directory]::Move($New, $Target)
    }
    catch {
        $reason = $_.Exception.GetBaseException().Message
        throw "'$Target' is left as it was: $reason Close the sessions that have loaded Qpmtn, and install again."
    }
    finally {
        if ([IO.Directory]::Exists($Old) -and -not [IO.Directory]::Exists($Target)) {
            [IO.Directory]::Move($Old, $Target)
        }
    }
}
