BeforeAll {
    . $PSScriptRoot/Helpers.ps1
    $Recipes = Get-CodeBlocks docs/recipes.md
}

Describe 'Recipes' {
    It 'copy a folder in byte ranges' {
        Use-Folder TestDrive:/copy {
            $random = [random]::new(1)
            $null = New-Item -ItemType Directory source
            foreach ($length in 3MB, 2.9MB, 2.5MB, 100, 0) {
                $bytes = [byte[]]::new($length)
                $random.NextBytes($bytes)
                [IO.File]::WriteAllBytes("$TestDrive/copy/source/$($bytes.Length).bin", $bytes)
            }

            . ([scriptblock]::Create($Recipes[0])) | Should -Be 'All 5 files match.'
            ($plan | Measure-QpmtnSchedule).Preemptions | Should -BeGreaterThan 0
            (Get-FileHash copy/*).Hash | Should -Be (Get-FileHash source/*).Hash
        }
    }

    It 'plan around office hours' {
        Use-Folder TestDrive:/nightly {
            $null = . ([scriptblock]::Create($Recipes[1]))
            $plan | Where-Object { $_.StartTime.Hour -in 8..17 -or $_.EndTime.AddSeconds(-1).Hour -in 8..17 } | Should -BeNullOrEmpty
            ($plan | Where-Object Job -eq Payroll)[-1].EndTime | Should -BeLessOrEqual ([datetime] '2026-03-04 06:00')
            'nightly.html' | Should -Exist
        }
    }

    It 'rank upgrades' {
        & ([scriptblock]::Create($Recipes[2])) | ForEach-Object { "$($_.Upgrade) $($_.HoursSaved)" } | Should -Be 'Fibre 0.5', 'Vpn 0', 'Lte 0'
    }
}
