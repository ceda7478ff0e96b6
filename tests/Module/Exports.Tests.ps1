BeforeAll {
    . $PSScriptRoot/Helpers.ps1
    Push-Location -LiteralPath $PSScriptRoot/Exports
}
AfterAll { Pop-Location }

Describe 'Files in the shapes that real tools write' {
    BeforeDiscovery {
        $byTier = @{ WorkProperty = { if ($_.Tier -eq 'large') { 10 } else { 1 } } }
        $bySource = @{ JobNameProperty = 'Source'; WorkProperty = { $_.Source.Length } }
    }

    It 'reads the work in <File>' -ForEach @(
        @{ File = 'vms-mib.csv'; With = @{ WorkProperty = 'Provisioned MiB'; Culture = 'en-US' }; Work = 100GB, 1024GB }
        @{ File = 'vms-gb.csv'; With = @{ WorkProperty = 'ProvisionedSpaceGB' }; Work = 100GB, 50GB }
        @{ File = 'russian.csv'; With = @{ WorkProperty = [regex]::Unescape('\u0420\u0430\u0437\u043C\u0435\u0440, \u0413\u0411') }; Work = 1.5GB, 700GB }
        @{ File = 'mixed-times.txt'; With = @{ WorkProperty = 'TIME' }; Work = 330, 3723, 3599; Warns = "*'5:30'*minutes and seconds*" }
        @{ File = 'days.txt'; With = @{ WorkProperty = 'Elapsed' }; Work = 93784, 600 }
        @{ File = 'iso-durations.csv'; Work = 5400, 45, 93600 }
        @{ File = 'mailboxes.csv'; With = @{ WorkProperty = 'TotalItemSize' }; Work = 1288490188, 524288, 0 }
        @{ File = 'timespans.json'; Work = 5400 }
        @{ File = 'du.txt'; Work = 1000, 3000; Warns = "*'.'*folder*left out*" }
        @{ File = 'tree.csv'; Work = 300, 100; Warns = '*folder*left out*' }
        @{ File = 'du-total.txt'; Work = 16KB, 749MB, 1.9GB; Warns = '*total*left out*' }
        @{ File = 'du-one.txt'; Work = 5GB }
        @{ File = 'table.md'; Work = 10GB, 5GB }
        @{ File = 'sqlcmd.csv'; Work = 4096MB, 1024MB }
        @{ File = 'format-table.txt'; Work = 1000, 3000 }
        @{ File = 'format-table.txt'; With = @{ Delimiter = ' ' }; Work = 1000, 3000 }
        @{ File = 'kubectl-pv.txt'; With = @{ Delimiter = ' '; WorkProperty = 'CAPACITY' }; Work = 10GB, 500MB, 2TB }
        @{ File = 'psql-list.txt'; Work = 42GB, 8665KB, 7561KB, 913MB }
        @{ File = 'text-only.csv'; With = $byTier; Work = 10, 1, 10 }
        @{ File = 'text-only-blank.csv'; With = $byTier; Work = 10, 1, 10, 1 }
        @{ File = 'text-only-blank.csv'; With = @{ WorkProperty = { 1 } }; Work = 1, 1, 1, 1 }
        @{ File = 'text-only.csv'; With = @{ WorkProperty = { 1 + $_.X } }; Work = 1, 1, 1; Warns = "*'X'*'Tier'*" }
        @{ File = 'copy-list.csv'; With = $bySource; Work = 12, 10, 14 }
        @{ File = 'strict.xlsx'; Work = 5400, 225 }
        @{ File = '1904-duration.xlsx'; Work = 5400 }
        @{ File = 'east-asian-formats.xlsx'; Work = 5400 }
        @{ File = 'unit-in-format.xlsx'; Work = 1.5GB, 700GB }
        @{ File = 'side-note.xlsx'; Work = 5GB, 7GB; Warns = '*beside the table*D3*' }
    ) {
        $options = if ($_.With) { $_.With } else { @{} }
        (Import-QpmtnJob $File @options -WarningVariable said -WarningAction SilentlyContinue).Work | Should -Be $Work
        "$said" | Should -BeLike "$($_.Warns)"
    }

    It 'reads the speeds in <File>' -ForEach @(
        @{ File = 'links-bits.json'; With = @{ SpeedProperty = 'bits_per_second' }; Speed = 117625000.0625, 1e7 }
        @{ File = 'adapters.csv'; Speed = 125e6, 12.5e6 }
        @{ File = 'links-10g.csv'; Speed = 10GB, 1GB; Warns = "*'10G'*may mean bits*" }
    ) {
        $options = if ($_.With) { $_.With } else { @{} }
        (Import-QpmtnMachine $File @options -WarningVariable said -WarningAction SilentlyContinue).Speed | Should -Be $Speed
        "$said" | Should -BeLike "$($_.Warns)"
    }

    It 'reads the deadlines in <File>' -ForEach @(
        @{ File = '1904-date.xlsx'; Deadline = [datetime] '2026-03-04 06:00' }
        @{ File = 'east-asian-formats.xlsx'; Deadline = [datetime] '2026-03-04' }
        @{ File = 'merged-deadline.xlsx'; Deadline = 100, 100 }
    ) {
        (Import-QpmtnJob $File).Deadline | Should -Be $Deadline
    }

    It 'keeps names whole, and adds no column for a border' {
        (Import-QpmtnJob du-one.txt).Name | Should -Be 2023
        (Import-QpmtnJob format-table.txt).Name | Should -Be 'a.bin', 'my b.bin'
        Get-Columns (Import-QpmtnJob table.md) | Should -Be 'Name,Work'
    }

    It 'keeps each value in its column' {
        $volume = (Import-QpmtnJob kubectl-pv.txt -Delimiter ' ' -WorkProperty CAPACITY)[0]
        $volume.'ACCESS MODES', $volume.STATUS, $volume.CLAIM, $volume.REASON, $volume.AGE |
            Should -Be 'RWO', 'Bound', 'shop/orders', '', '65s'
        (Import-QpmtnJob psql-list.txt)[2].'Access privileges' | Should -Be "=c/postgres`npostgres=CTc/postgres"
    }

    It 'takes no name from a nested object' {
        $links = Import-QpmtnMachine speedtest.jsonl -SpeedProperty { $_.download.bandwidth }
        $links.Name | Should -Be 'M1', 'M2'
        $links.server.name | Should -Be 'North', 'South'
    }

    It 'shows a command that passes the elements of XML' {
        $message = try { Import-QpmtnJob junit.xml } catch { "$_" }
        $plan = & ([scriptblock]::Create($message -replace '^.* as in '))
        $plan.Job | Sort-Object -Unique | Should -Be 'mid', 'quick', 'slow'
        [math]::Round(($plan | Measure-Object Work -Sum).Sum, 9) | Should -Be 6.5

        $message = try { Import-QpmtnMachine junit.xml } catch { "$_" }
        (& ([scriptblock]::Create($message -replace '^.* as in '))).Machine | Should -Contain 'slow'
    }

    It 'says what is wrong with <File>' -ForEach @(
        @{ File = 'listing.json'; Id = 'InvalidWork'; Words = "'x'", 'is a folder' }
        @{ File = 'error-cell.xls'; Id = 'InvalidTime'; Words = "'#N/A'", 'row 3', "'Deadline'" }
        @{ File = 'unsaved-formula.xlsx'; Id = 'InvalidTime'; Words = "'=C2+10'", 'row 3', 'save it again' }
        @{ File = 'time-deadline.xlsx'; Id = 'AmbiguousDate'; Words = "'at 06:00'", "'6am'" }
    ) {
        Assert-Refused $Id { Import-QpmtnJob $File | New-QpmtnSchedule -Machine 1 -StartTime 22:00 } $Words
    }

    It 'warns of <Name>, which gives no rows' -ForEach @(
        @{ Name = 'an empty file'; Text = '' }
        @{ Name = 'blank lines'; Text = "`n `n" }
        @{ Name = 'an empty list'; Text = '[]' }
        @{ Name = 'an empty map'; Text = '{}' }
        @{ Name = 'an empty result'; Text = "name,size`n----,----`n`n(0 rows affected)" }
    ) {
        [IO.File]::WriteAllText("$TestDrive/none.txt", $Text)
        Import-QpmtnJob TestDrive:/none.txt -WarningVariable said -WarningAction SilentlyContinue | Should -BeNullOrEmpty
        "$said" | Should -BeLike '*none.txt* holds no jobs.'
    }

    It 'shows a command that picks a nested list' {
        Set-Content "TestDrive:/it's.json" '{"id": "r1", "run": {"my tasks": [{"name": "a", "size": 3}], "tags": ["x"]}}'
        $message = try { Import-QpmtnJob "TestDrive:/it's.json" } catch { "$_" }
        $command = [scriptblock]::Create($message -replace '^.* as in ')
        (& $command | New-QpmtnSchedule -Machine 1).Work | Should -Be 3
    }

    It 'reads a size object by its text' {
        class Size { [string] ToString() { return '1.2 GB (1,288,490,188 bytes)' } }
        (@{ Name = 'a'; Size = [Size]::new() } | New-QpmtnSchedule -Machine 1).Work | Should -Be 1288490188
    }
}

Describe 'Encodings' {
    BeforeAll { $name = -join [char[]] (0x413, 0x451, 0x442, 0x435) }

    It 'takes the code page from -Culture' {
        [IO.File]::WriteAllText("$TestDrive/east.csv", "Name;Work`n$name;1", [Text.Encoding]::GetEncoding(1251))
        (Import-QpmtnJob TestDrive:/east.csv -Culture ru-RU -WarningAction Stop).Name | Should -BeExactly $name
    }

    It 'means by <_> what Import-Csv does' -ForEach 'default', 'oem', 'utf8NoBOM', 'string', 'bigendianutf32', 'utf7' {
        Set-Content TestDrive:/named.csv 'Name,Work', "$name,1" -Encoding $_ -WarningAction SilentlyContinue
        $expected = (Import-Csv TestDrive:/named.csv -Encoding $_ -WarningAction SilentlyContinue).Name
        (Import-QpmtnJob TestDrive:/named.csv -Encoding $_).Name | Should -BeExactly $expected
    }
}
