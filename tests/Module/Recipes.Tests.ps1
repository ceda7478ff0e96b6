BeforeAll {
    . $PSScriptRoot/Helpers.ps1

    # The script under the heading that begins with these words.
    function Get-Recipe($Heading) {
        $found = [regex]::Match((Get-Content $Root/docs/recipes.md -Raw), "(?s)## $Heading.*?``````powershell\n(.*?)``````")
        $found.Success | Should -BeTrue
        [scriptblock]::Create($found.Groups[1].Value)
    }

    function New-RandomFile($Path, $Length) {
        $bytes = [byte[]]::new($Length)
        [random]::new($Length).NextBytes($bytes)
        [IO.File]::WriteAllBytes((New-Item $Path -Force).FullName, $bytes)
    }
}

Describe 'Recipes' {
    It 'copy a folder tree in byte ranges' {
        Use-Folder TestDrive:/copy {
            $lengths = @{ 'a/db.bin' = 3MB; 'b/db.bin' = 2.9MB; 'b/c [1]/db.bin' = 2.5MB; '.hidden' = 100; 'empty' = 0 }
            $lengths.Keys | ForEach-Object { New-RandomFile "source/$_" $lengths[$_] }
            $null = New-Item source/vacant -ItemType Directory

            . (Get-Recipe 'Copy a folder') | Should -Be 'All 5 files match.'
            ($plan | Measure-QpmtnSchedule).Preemptions | Should -BeGreaterThan 0
            $lengths.Keys | ForEach-Object { (Get-FileHash -LiteralPath "copy/$_").Hash | Should -Be (Get-FileHash -LiteralPath "source/$_").Hash }
            'copy/vacant' | Should -Exist
        }
    }

    It 'keep the results of a copy that failed, and go on from them' {
        Use-Folder TestDrive:/resume {
            'good', 'bad' | ForEach-Object { New-RandomFile "source/$_" 1000 }
            $null = New-Item copy/bad -ItemType Directory

            { . (Get-Recipe 'Copy a folder') 2> $null } | Should -Throw '*not copied*'
            (Import-QpmtnSchedule copy.journal | Where-Object Job -like *good).Status | Get-Unique | Should -Be Succeeded

            $copied = (Get-Item copy/good).LastWriteTimeUtc
            Remove-Item copy/bad
            . (Get-Recipe 'Copy a folder') | Should -Be 'All 2 files match.'
            (Get-Item copy/good).LastWriteTimeUtc | Should -Be $copied
        }
    }

    It 'send one file over all links at once' {
        Use-Folder TestDrive:/large {
            New-RandomFile large.bin (3MB + 1)
            $results = . (Get-Recipe 'Send one large file')

            $results.Status | Get-Unique | Should -Be Succeeded
            ($plan | Measure-QpmtnSchedule).Utilization | Should -BeGreaterThan 0.999
            ($plan | Measure-QpmtnSchedule).MachineCount | Should -Be 3
            (Get-FileHash large.copy).Hash | Should -Be (Get-FileHash large.bin).Hash
        }
    }

    It 'use every slot of a host' {
        $table = . (Get-Recipe 'Use a host') | Out-String -Width 120
        $places = [regex]::Matches($table, '(\w+) +(\w+/\d)') | ForEach-Object { "$($_.Groups[1]) $($_.Groups[2])" }
        $places | Sort-Object -Unique | Should -Be 'big big/1', 'big big/2', 'big big/3', 'big big/4', 'small small/1'
    }

    It 'count the hosts that finish by six' {
        # 3,720 GB in 8 hours at 40 MB/s take 3.3 hosts.
        & (Get-Recipe 'Find how many hosts') | Should -Be '4 hosts are enough.'
    }

    It 'plan around office hours' {
        Use-Folder TestDrive:/nightly {
            $null = . (Get-Recipe 'Plan a nightly job')
            $plan | Where-Object { $_.StartTime.Hour -in 8..17 -or $_.EndTime.AddSeconds(-1).Hour -in 8..17 } | Should -BeNullOrEmpty
            ($plan | Where-Object Job -eq Payroll)[-1].EndTime | Should -BeLessOrEqual ([datetime] '2026-03-04 06:00')
            'nightly.html' | Should -Exist
        }
    }

    It 'rank upgrades' {
        & (Get-Recipe 'Find the upgrade') | ForEach-Object { "$($_.Upgrade) $($_.HoursSaved)" } | Should -Be 'Fibre 0.5', 'Vpn 0', 'Lte 0'
    }
}
