# The recipes that need no other program. tests/Servers has the rest.
BeforeAll {
    . $PSScriptRoot/CopyHelpers.ps1

    function Get-Block([string] $Words) {
        [scriptblock]::Create((Get-Recipe $Words))
    }
}

Describe 'The nightly copy' {
    BeforeAll {
        $lengths = @{ 'a/db.bin' = 3MB; 'b/db.bin' = 2.9MB; 'b/c [1]/db.bin' = 2.5MB; '.hidden' = 100; 'empty' = 0 }
        $command = './Copy-Nightly.ps1 -Source source -Destination fast, slow, unmounted -Journal nightly.log'

        function Assert-Copied([string[]] $Names) {
            foreach ($name in $Names) {
                Assert-SameBytes fast/$name source/$name
                $original, $copy = Get-Item -LiteralPath source/$name, fast/$name -Force
                $copy.LastWriteTimeUtc | Should -Be $original.LastWriteTimeUtc
            }
        }
    }

    BeforeEach {
        Enter-NewFolder
        $lengths.Keys | ForEach-Object { New-RandomFile "source/$_" $lengths[$_] }
        $null = New-Item source/vacant, fast -ItemType Directory
        $null = New-Item slow -ItemType SymbolicLink -Target $PWD/fast
    }

    AfterEach { Pop-Location }

    It 'copies a tree with its times, and on later nights only what has changed' {
        $null = New-Item source/link -ItemType SymbolicLink -Target $PWD/source/a
        $null = Invoke-Recipe "$command -Until 1h"
        Assert-Copied $lengths.Keys
        'fast/vacant' | Should -Exist
        'fast/link', 'unmounted' | Should -Not -Exist

        Set-Content fast/.hidden 'not copied again' -Force
        New-RandomFile source/a/db.bin 3MB -Seed 1
        New-RandomFile source/b/db.bin 1MB
        New-RandomFile source/new/file 10
        Remove-Item source/empty
        $null = Invoke-Recipe "$command -Until 1h"
        Assert-Copied a/db.bin, b/db.bin, new/file
        Get-Content fast/.hidden -Force | Should -Be 'not copied again'

        $null = Invoke-Recipe $command
    }

    It 'exits with 1 when time is up or a file fails, and does the rest the next night' {
        Invoke-Recipe "$command -Until 0.001s" -ExitCode 1 | Should -BeLike '*Incomplete*'

        $null = New-Item fast/a/db.bin -ItemType Directory -Force
        Invoke-Recipe "$command -Until 1h" -ExitCode 1 | Should -BeLike '*db.bin*Failed*'
        Assert-Copied ($lengths.Keys -ne 'a/db.bin')

        Remove-Item fast/a/db.bin
        $null = Invoke-Recipe "$command -Until 1h"
        Assert-Copied $lengths.Keys
    }

    It 'exits with 1 when no share is mounted' {
        Invoke-Recipe $command.Replace('fast, slow, ', '') -ExitCode 1 | Should -BeLike '*No destination*'
    }
}

Describe 'The planning recipes' {
    It 'count the hosts that finish by six' {
        # 3,720 GB in 8 hours at 40 MB/s take 3.3 hosts.
        & (Get-Block 'hosts are enough') | Should -Be '4 hosts are enough.'
    }

    It 'plan around office hours' {
        Use-Folder TestDrive:/nightly {
            $null = . (Get-Block 'Nightly backups')
            $plan | Where-Object { $_.StartTime.Hour -in 8..17 -or $_.EndTime.AddSeconds(-1).Hour -in 8..17 } |
                Should -BeNullOrEmpty
            $payroll = $plan | Where-Object Job -eq Payroll
            $payroll[-1].EndTime | Should -BeLessOrEqual ([datetime] '2026-03-04 06:00')
            'nightly.html' | Should -Exist
        }
    }

    It 'rank upgrades' {
        & (Get-Block HoursSaved) | ForEach-Object { "$($_.Upgrade) $($_.HoursSaved)" } |
            Should -Be 'Fibre 0.5', 'Vpn 0', 'Lte 0'
    }
}
