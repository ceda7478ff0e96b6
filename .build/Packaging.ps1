# Stages, packs and installs the module.

function New-StagedModule {
    $stage = New-EmptyFolder out/Qpmtn
    Copy-Item -Path out/lib/* -Destination $stage -Recurse
    [IO.File]::WriteAllText("$stage/Qpmtn.psd1", (Get-Content Qpmtn.psd1 -Raw).Replace('out/lib/', ''))
    [IO.File]::WriteAllText("$stage/THIRD-PARTY-NOTICES.txt", (Get-Notices) -join "`n")
    $stage
}

# The notice of each library that ships, from its own package.
function Get-Notices {
    $assets = Get-Content src/Qpmtn.Formats/obj/project.assets.json -Raw | ConvertFrom-Json
    $packages = @($assets.packageFolders.PSObject.Properties.Name)[0]
    $libraries = foreach ($library in $assets.libraries.PSObject.Properties) {
        $name = $library.Name.Split('/')[0]
        if ($library.Value.type -eq 'package' -and (Test-Path "out/lib/$name.dll")) {
            $folder = Join-Path $packages $library.Value.path
            $about = ([xml] (Get-Content -LiteralPath "$folder/$($name.ToLowerInvariant()).nuspec" -Raw)).package.metadata
            @{ About = $about; License = Get-Content -LiteralPath $folder/license.txt -Raw -ErrorAction Ignore }
        }
    }

    # A package may only name the MIT license, whose terms are the same for all.
    $terms = @($libraries.License -match 'Permission is hereby granted')[0] -replace '(?s)^.*?(?=Permission is hereby granted)'
    'Qpmtn ships with these libraries.'
    foreach ($library in $libraries) {
        $about = $library.About
        "`n== $($about.id) $($about.version), $($about.projectUrl) ==`n"
        if ($library.License) { $library.License }
        elseif ($about.license.InnerText -eq 'MIT') { "MIT License`n`nCopyright (c) $($about.authors)`n`n$terms" }
        else { throw "The package $($about.id) has no license text to ship." }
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
        $edition = if ($PSVersionTable.PSEdition -eq 'Core') { 'PowerShell' } else { 'WindowsPowerShell' }
        return Join-Path ([Environment]::GetFolderPath('MyDocuments')) "$edition/Modules"
    }

    $data = if ($env:XDG_DATA_HOME) { $env:XDG_DATA_HOME } else { "$HOME/.local/share" }
    "$data/powershell/Modules"
}

function Install-Staged([string] $Destination) {
    $stage = New-StagedModule
    if (-not $Destination) {
        $Destination = Get-UserModuleFolder
    }

    $target = New-EmptyFolder (Join-Path $Destination "Qpmtn/$((Import-PowerShellDataFile Qpmtn.psd1).ModuleVersion)")
    Get-ChildItem -LiteralPath $stage | Copy-Item -Destination $target -Recurse
    "Installed $target"
}
