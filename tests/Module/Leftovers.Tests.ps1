BeforeAll {
    . $PSScriptRoot/Helpers.ps1

    function Get-Ranges($Plan) {
        ($Plan | Sort-Object Job, Offset | ForEach-Object { "$($_.Job) $($_.Offset)+$($_.Work)" }) -join ', '
    }

    function New-Part($Offset, $Work, $More = @{}) {
        [pscustomobject] ([ordered] @{ Job = 'a'; Machine = 'x'; Offset = $Offset; Work = $Work } + $More)
    }

    $Forms = @{
        live     = { $args[0] }
        CSV      = { $args[0] | ConvertTo-Csv | ConvertFrom-Csv }
        German   = { $rows = $args[0]; Use-Culture de-DE { $rows | ConvertTo-Csv } | ConvertFrom-Csv }
        JSON     = { $args[0] | ConvertTo-Json | ConvertFrom-Json }
        CLIXML   = { $args[0] | Export-Clixml TestDrive:/plan.xml; Import-Clixml TestDrive:/plan.xml }
        imported = { $args[0] | Export-Csv TestDrive:/plan.csv; Import-QpmtnSchedule TestDrive:/plan.csv }
        jobs     = { $args[0] | Export-Csv TestDrive:/plan.csv; Import-QpmtnJob TestDrive:/plan.csv }
    }
}

Describe 'Segments as jobs' {
    It 'keep their offsets and become one job: <_>' -ForEach 'live', 'CSV', 'German', 'JSON', 'CLIXML', 'imported', 'jobs' {
        $plan = New-QpmtnSchedule @{ a = 10.125 } 1 -Downtime @{ Start = 1.125; End = 2 }, @{ Start = 5.5; End = 6 }
        $rest = & $Forms[$_] ($plan[2], $plan[1])

        Get-Ranges ($rest | New-QpmtnSchedule -Machine 2) | Should -Be 'a 1.125+9'
    }

    It 'continue where a run failed' {
        $plan = New-QpmtnSchedule @{ a = 300; b = 300 } @{ x = 2; y = 1 }
        $results = $plan | Invoke-QpmtnSchedule { if ($_.Part -eq 2) { throw 'down' } } -ErrorAction SilentlyContinue
        $again = $results | Where-Object Status -ne Succeeded | New-QpmtnSchedule -Machine 1 -WarningVariable warnings

        Get-Ranges $again | Should -Be (Get-Ranges ($plan | Where-Object Part -eq 2))
        $again.Offset | Should -Not -Contain 0
        $warnings | Should -BeNullOrEmpty
    }

    It 'add up to the very job that was cut, with or without -Exact' -ForEach @{ Exact = $false }, @{ Exact = $true } {
        $plan = New-QpmtnSchedule 20, 19, 18, '17/3' 7, 3, 2 -Algorithm Level -Exact:$Exact
        $whole = $plan | ConvertTo-Csv | ConvertFrom-Csv | New-QpmtnSchedule -Machine 1 -Exact | Sort-Object Job

        $whole[0..2].ExactWork | Should -Be '20', '19', '18'
        ($whole[3].ExactWork -eq '17/3') | Should -Be $Exact
    }

    It 'count a range once however often it failed' {
        $parts = (New-Part 5 5 @{ Status = 'Failed' }), (New-Part 10 2 @{ Status = 'Skipped' }), (New-Part 5 5 @{ Status = 'Failed' })
        Get-Ranges ($parts | New-QpmtnSchedule -Machine 1) | Should -Be 'a 5+7'
    }

    It 'mix with other jobs, and heed their own deadline but not a Name or a Length' {
        $jobs = @{ Name = 'new'; Work = 9 }, (New-Part 4 2 @{ Deadline = 2; Name = 'other'; Length = 99 })
        $plan = New-QpmtnSchedule $jobs 1

        Get-Ranges $plan | Should -Be 'a 4+2, new 0+9'
        ($plan | Where-Object Job -eq a).End | Should -Be 2
    }

    It 'warn of a fraction of a byte that an earlier plan left' {
        $plan = New-Part 1.5 2 | New-QpmtnSchedule -Machine '1MB/s' -WarningVariable warnings -WarningAction SilentlyContinue
        $plan.Offset | Should -Be 1.5
        "$warnings" | Should -Match "'a'.*1\.5.*not whole bytes"
    }

    It 'get <Id> for <Command>' -ForEach @(
        @{ Id = 'InvalidOffset'; Words = "'a'", 'gap from offset 3', 'to 4'; Command = { (New-Part 4 1), (New-Part 0 3) | New-QpmtnSchedule -Machine 1 } }
        @{ Id = 'InvalidOffset'; Words = 'gap'; Command = { (New-Part 0 1e15), (New-Part (1e15 + 1) 1) | New-QpmtnSchedule -Machine 1 } }
        @{ Id = 'InvalidOffset'; Words = 'overlap from offset 2 to 3'; Command = { (New-Part 0 3), (New-Part 2 2) | Get-QpmtnLowerBound -Machine 1 } }
        @{ Id = 'InvalidOffset'; Words = 'overlap'; Command = { (New-Part 0 3), (New-Part 0 3) | New-QpmtnSchedule -Machine 1 } }
        @{ Id = 'InvalidOffset'; Words = 'item 2', "'-1'"; Command = { (New-Part 0 3), (New-Part '-1' 3) | New-QpmtnSchedule -Machine 1 } }
        @{ Id = 'InvalidOffset'; Words = 'no offset'; Command = { New-Part '' 3 | New-QpmtnSchedule -Machine 1 } }
        @{ Id = 'InvalidWork'; Words = "'much'"; Command = { New-Part 0 much | New-QpmtnSchedule -Machine 1 } }
        @{ Id = 'AmbiguousNumber'; Words = '-Culture'; Command = { New-QpmtnSchedule @{ Job = 'a'; Offset = 0; Work = '1,234' } 1 } }
        @{ Id = 'InvalidSegment'; Words = 'Deadline'; Command = { (New-Part 0 1 @{ Deadline = 5 }), (New-Part 1 1 @{ Deadline = 6 }) | New-QpmtnSchedule -Machine 1 } }
        @{ Id = 'InvalidSegment'; Words = '-Journal'; Command = { New-Part 0 1 @{ Remaining = 5; Status = 'Failed' } | New-QpmtnSchedule -Machine 1 } }
    ) {
        Assert-Refused $Id $Command $Words
    }
}

Describe '-OffsetProperty' {
    It 'takes a name, a unit in the heading, or a script block' {
        Get-Ranges (New-QpmtnSchedule @{ Name = 'a'; Work = 4; Done = '1KB' } 1 -OffsetProperty done) | Should -Be 'a 1024+4'
        Get-Ranges (New-QpmtnSchedule @{ Work = 4; 'Done (KB)' = 2 } 1 -OffsetProperty Done) | Should -Be 'J1 2048+4'
        Get-Ranges (New-QpmtnSchedule 3, 4 1 -OffsetProperty { 10 * $_ }) | Should -Be 'J1 30+3, J2 40+4'
    }

    It 'moves every part of a job, in the time unit' {
        $plan = New-QpmtnSchedule @{ Work = '3h'; Done = '30min' } 1 -OffsetProperty Done -TimeUnit Hour -Downtime @{ Start = 1; End = 2 }
        Get-Ranges $plan | Should -Be 'J1 0.5+1, J1 1.5+2'
    }

    It 'warns where cuts at -Granularity are off its multiples' {
        $common = @{ Machine = 1; OffsetProperty = 'Done'; Granularity = 4; WarningAction = 'SilentlyContinue' }
        $null = New-QpmtnSchedule @{ Work = 8; Done = 12 } @common -WarningVariable aligned
        $null = New-QpmtnSchedule @{ Work = 8; Done = 13 } @common -WarningVariable odd

        $aligned | Should -BeNullOrEmpty
        "$odd" | Should -Match 'offset 13, which is not a multiple'
    }

    It 'gets <Id> for <Job.Keys> <Job.Values>' -ForEach @(
        @{ Id = 'InvalidOffset'; Words = 'negative'; Job = @{ Work = 1; Done = -1 } }
        @{ Id = 'InvalidOffset'; Words = 'no offset'; Job = @{ Work = 1; Done = $null } }
        @{ Id = 'InvalidOffset'; Words = 'no offset'; Job = @{ a = 1; b = 2 } }
        @{ Id = 'InvalidOffset'; Words = 'whole bytes'; Job = @{ Work = '1KB'; Done = 0.5 } }
        @{ Id = 'InvalidOffset'; Words = '2^53'; Job = @{ Work = 1; Done = 1e300 } }
        @{ Id = 'UnitMismatch'; Words = 'offset'; Job = @{ Work = '1KB'; Done = '5min' } }
        @{ Id = 'ColumnNotFound'; Words = '-OffsetProperty', "'Dnoe'"; Job = @{ Name = 'a'; Work = 1; Dnoe = 1 } }
    ) {
        Assert-Refused $Id { New-QpmtnSchedule $Job 1 -OffsetProperty Done } $Words
    }
}

Describe '-Property' {
    BeforeAll {
        $jobs = [pscustomobject] @{ Name = 'a'; Work = 3; Dest = '/a' }, [pscustomobject] @{ Name = 'b'; Work = 3; Dest = '' }
        $machines = @{ Name = 'x'; Speed = 2; Address = 'x.lan'; Dest = '/x' }, @{ Name = 'y'; Speed = 1; Address = 'y.lan'; Dest = '/y' }
        function Get-Routes($Plan) { ($Plan | ForEach-Object { "$($_.Job)$($_.Machine) $($_.Dest) $($_.Address)" } | Sort-Object) -join ', ' }
        $routes = 'ax /a x.lan, ay /a y.lan, bx /x x.lan, by /y y.lan'
    }

    It 'copies from the job, or else the machine, and survives: <_>' -ForEach 'live', 'CSV', 'JSON', 'CLIXML', 'imported' {
        $plan = & $Forms[$_] (New-QpmtnSchedule $jobs $machines -Property Dest, Address)

        Get-Routes $plan | Should -Be $routes
        Get-Routes ($plan | Invoke-QpmtnSchedule { $_ }).Output | Should -Be $routes
        $plan | Test-QpmtnSchedule $jobs $machines | Should -BeTrue
    }

    It 'comes after the usual columns with <Options.Keys>' -ForEach @(
        @{ Options = @{} }, @{ Options = @{ Exact = $true } }, @{ Options = @{ StartTime = '22:00' } }
        @{ Options = @{ Exact = $true; StartTime = '22:00' } }
    ) {
        $usual = New-QpmtnSchedule $jobs $machines @Options
        $plan = New-QpmtnSchedule $jobs $machines @Options -Property 'add*', dest, Address

        $plan[0].PSTypeNames[0] | Should -Be $usual[0].PSTypeNames[0]
        Get-Columns $plan | Should -BeExactly "$(Get-Columns $usual),Address,Dest"
        $plan | Select-Object * -ExcludeProperty Dest, Address | ConvertTo-Csv | Should -Be ($usual | ConvertTo-Csv)
    }

    It 'reads files, lists, and a hashtable as it was when it came' {
        $file = New-Item TestDrive:/a.bak -Value 123 -Force
        ($file | New-QpmtnSchedule -Machine 1 -Property Extension).Extension | Should -Be .bak
        (New-QpmtnSchedule @{ Work = 1; 'Tags [all]' = 'p', 'q' } 1 -Property 'Tags [all]' | ConvertTo-Csv)[1] | Should -BeLike '*"p, q"'

        $reused = @{ Work = 1 }
        (1..2 | ForEach-Object { $reused.Id = $_; $reused } | New-QpmtnSchedule -Machine 1 -Property Id).Id | Should -Be 1, 2
    }

    It 'gives leftovers what was their own, and the address of their new machine' {
        $plan = New-QpmtnSchedule $jobs $machines -Property Dest, Address, Name
        $spare = @{ Name = 'z'; Speed = 1; Address = 'z.lan'; Dest = '/z' }
        $down = $machines | ForEach-Object { @{ Name = $_.Name; Speed = 0; Address = $_.Address; Dest = $_.Dest } }
        $rest = $plan | Where-Object Part -eq 2

        $again = $rest | New-QpmtnSchedule -Machine ($down + $spare) -Property Dest, Address, Name -WarningAction SilentlyContinue
        Get-Routes $again | Should -Be 'az /a z.lan, bz /z z.lan'

        $again = $rest | New-QpmtnSchedule -Machine $spare -Property Address, Name
        $again | Sort-Object Job | ForEach-Object { "$($_.Name) $($_.Address)" } | Should -Be 'a z.lan', 'b z.lan'
    }

    It 'warns where a leftover and its machine disagree' {
        $null = New-Part 1 1 @{ Address = 'old.lan' } | New-QpmtnSchedule -Machine $machines -Property Address -WarningVariable warnings -WarningAction SilentlyContinue
        "$warnings" | Should -Match "'old.lan'.*'x'"
    }

    It 'refuses a name that is taken, unknown, or not the same on all parts' {
        Assert-Refused IncompatibleOptions { New-QpmtnSchedule $jobs $machines -Property status } "'status'"
        Assert-Refused ColumnNotFound { New-QpmtnSchedule $jobs $machines -Property Dest, Adress } "'Adress'", "'Address'"
        Assert-Refused InvalidSegment { New-QpmtnSchedule $jobs $machines -Property Address | New-QpmtnSchedule -Machine 1 -Property Address } 'x.lan'
        @() | New-QpmtnSchedule -Machine 1 -Property Dest | Should -BeNullOrEmpty
    }
}
