# These point PowerShell's user folders at the test drive, which only Linux and macOS allow.
Describe 'Installing, away from the checkout' -Skip:$IsWindows {
    BeforeAll {
        . $PSScriptRoot/Helpers.ps1

        # The files as they are now, committed or not, are what gets cloned.
        $origin = (New-Item -ItemType Directory TestDrive:/origin).FullName
        Get-ChildItem $Root -Force -Exclude .git, out, tests | Copy-Item -Destination $origin -Recurse -Force
        Invoke-Program git -C $origin init --quiet
        Invoke-Program git -C $origin add --all
        $committer = '-c', 'user.name=Test', '-c', 'user.email=test@example.invalid', '-c', 'commit.gpgsign=false'
        Invoke-Program git -C $origin $committer commit --quiet --message Test
        $clone = "$TestDrive/my clone"
        Invoke-Program git clone --quiet "file://$origin" $clone

        function Invoke-AsUser($User) {
            $arguments = $args
            $folders = @{
                XDG_DATA_HOME  = "$TestDrive/$User/.local/share"
                XDG_CACHE_HOME = "$TestDrive/$User/.cache"
                PSModulePath   = ''
            }

            # Install-PSResource goes by HOME. A build needs the real one, for its NuGet settings.
            if ($arguments[0] -eq '-Command') { $folders.HOME = "$TestDrive/$User" }
            Use-Environment $folders {
                Use-Folder $folders.XDG_DATA_HOME { Invoke-Program (Get-PowerShellCommand) @arguments }
            }
        }

        function Assert-Installed($User) {
            $folder = "$TestDrive/$User/.local/share/powershell/Modules/Qpmtn/$((Get-Module Qpmtn).Version)"
            Invoke-AsUser $User -Command {
                (New-QpmtnSchedule 3, 3 2, 1 -Exact)[-1].ExactEnd
                (Get-Module Qpmtn).ModuleBase
                (Get-Help New-QpmtnSchedule).Synopsis
                (Get-Help about_Qpmtn).Name
            }.ToString() | Should -Be '2', $folder, (Get-Help New-QpmtnSchedule).Synopsis, 'about_Qpmtn'
        }
    }

    It 'works from a clone with Install' {
        $null = Invoke-AsUser cloner -File "$clone/build.ps1" Install
        Assert-Installed cloner
    }

    It 'works from the package with Install-PSResource' {
        $null = Invoke-AsUser packer -File "$clone/build.ps1" Package
        $repository = (New-Item -ItemType Directory TestDrive:/repository).FullName
        Copy-Item "$clone/out/*.nupkg" $repository
        Invoke-AsUser packer -Command "Register-PSResourceRepository Local -Uri '$repository' -Trusted
            Install-PSResource Qpmtn -Repository Local -Quiet"
        Assert-Installed packer
    }

    It 'installs into -Destination just our libraries, each with its notice' {
        $null = Invoke-AsUser chooser -File "$clone/build.ps1" Install -Destination modules
        $installed = Get-Item "$TestDrive/chooser/.local/share/modules/Qpmtn/*"
        $libraries = (Get-ChildItem $installed -Filter *.dll).BaseName -replace '^Qpmtn\.' |
            Where-Object { $_ -notin 'Qpmtn', 'Core', 'Formats' }
        $notices = Get-Content "$installed/THIRD-PARTY-NOTICES.txt" -Raw

        $libraries | Should -Be ExcelDataReader, Fractions, Sylvan.Data.Csv
        $copyrights = @{
            ExcelDataReader   = '2014 ExcelDataReader'
            Fractions         = '2013-2025, Daniel Mueller'
            PolySharp         = '2026 Sergio Pedri'
            'Sylvan.Data.Csv' = '2026 Mark Pflug'
        }
        foreach ($name in $copyrights.Keys) {
            $notices | Should -Match "== $name [^=]+==[^=]+\(c\) $($copyrights[$name])[^=]+Permission is hereby granted"
        }
    }

    It 'fails with an exit code when the build does' {
        Set-Content "$clone/src/Qpmtn.Core/Broken.cs" 'not C#'
        { Invoke-AsUser breaker -File "$clone/build.ps1" 2>$null } | Should -Throw '*exit code 1*'
    }
}

Describe 'Installing over a copy' {
    BeforeAll {
        . $PSScriptRoot/Helpers.ps1
        . $Root/.build/Packaging.ps1
    }

    BeforeEach {
        $folder = Join-Path $TestDrive "[a] $(New-Guid)"
        $target = "$folder/Qpmtn/1.1.0"
        $null = New-Item "$folder/new/new.dll", "$target/old.dll" -Force
    }

    AfterEach { Remove-Item -LiteralPath $folder -Recurse -Force }

    It 'leaves the new files and nothing else' {
        Install-Folder $folder/new $target
        (Get-ChildItem -LiteralPath $folder/Qpmtn -Recurse -Force).Name | Should -Be '1.1.0', 'new.dll'
    }

    It 'leaves the old one whole when the new one cannot be copied' {
        $ErrorActionPreference = 'Stop'
        $held = [IO.File]::Open("$folder/new/new.dll", 'Open', 'ReadWrite', 'None')
        try { { Install-Folder $folder/new $target } | Should -Throw '*new.dll*' }
        finally { $held.Dispose() }
        (Get-ChildItem -LiteralPath $folder/Qpmtn -Recurse -Force).Name | Should -Be '1.1.0', 'old.dll'
    }

    It 'puts the old one back when the new one cannot take its place' {
        { Switch-Folder $target -New $folder/missing -Old $folder/old } | Should -Throw '*is left as it was*'
        (Get-ChildItem -LiteralPath $target).Name | Should -Be 'old.dll'
    }
}
