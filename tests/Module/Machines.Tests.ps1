BeforeAll {
    . $PSScriptRoot/Helpers.ps1

    function Get-Warnings($Command) {
        & $Command 3>&1 | Where-Object { $_ -is [Management.Automation.WarningRecord] } | ForEach-Object Message
    }

    $saveAs = @{
        Live   = { $args[0] }
        CSV    = { $args[0] | ConvertTo-Csv | ConvertFrom-Csv }
        JSON   = { $args[0] | ConvertTo-Json | ConvertFrom-Json }
        CLIXML = { $args[0] | Export-Clixml TestDrive:/saved.xml; Import-Clixml TestDrive:/saved.xml }
        File   = { $args[0] | Export-Csv TestDrive:/saved.csv; Import-QpmtnSchedule TestDrive:/saved.csv }
    }
}

Describe 'Allowed machines' {
    BeforeAll {
        $machines = [ordered] @{ gpu1 = 1; gpu2 = 1; cpu = 1; 'a,b' = 1; 'n[1]' = 1; off = 0 }
        $everywhere = 'gpu1', 'gpu2', 'cpu', 'a,b', 'n[1]'

        # The machines on which the checker accepts a job.
        function Get-Accepted($Job, $Property = 'RunOn') {
            $everywhere | Where-Object {
                @{ Job = 'j'; Machine = $_; Start = 0; End = 1 } |
                    Test-QpmtnSchedule $Job $machines -AllowedMachinesProperty $Property
            }
        }
    }

    It 'reads <Value> as <Expected>' -ForEach @(
        @{ Value = 'cpu'; Expected = 'cpu' }
        @{ Value = 'cpu', 'gpu2'; Expected = 'gpu2 cpu' }
        @{ Value = ' cpu ;gpu2, '; Expected = 'gpu2 cpu' }
        @{ Value = 'GPU*'; Expected = 'gpu1 gpu2' }
        @{ Value = 'gpu[2-9]', 'off'; Expected = 'gpu2' }
        @{ Value = 'a,b'; Expected = 'a,b' }
        @{ Value = 'n[1]', 'a,b'; Expected = 'a,b n[1]' }
        @{ Value = $null; Expected = 'gpu1 gpu2 cpu a,b n[1]' }
        @{ Value = @(); Expected = 'gpu1 gpu2 cpu a,b n[1]' }
        @{ Value = ' '; Expected = 'gpu1 gpu2 cpu a,b n[1]' }
    ) {
        $job = @{ Name = 'j'; Work = 1; RunOn = $Value }
        "$(Get-Accepted $job)" | Should -BeExactly $Expected
        "$(Get-Accepted ([pscustomobject] $job) { $_.RunOn })" | Should -BeExactly $Expected
    }

    It 'are read from <_>' -ForEach 'an imported CSV', 'an imported JSON', 'Import-Csv', 'a map', 'a file' {
        Set-Content TestDrive:/j.csv 'Name,Work,Run On', 'j,1,"gpu1;cpu"'
        Set-Content TestDrive:/j.json '[{ "Name": "j", "Work": 1, "RunOn": ["gpu1", "cpu"] }]'
        $job = switch ($_) {
            'an imported CSV' { Import-QpmtnJob TestDrive:/j.csv }
            'an imported JSON' { Import-QpmtnJob TestDrive:/j.json }
            'Import-Csv' { Import-Csv TestDrive:/j.csv }
            'a map' { @{ j = @{ Work = 1; RunOn = 'gpu1', 'cpu' } } }
            'a file' { Get-Item TestDrive:/j.csv | Add-Member RunOn cpu -PassThru }
        }
        $fastest = @{ gpu1 = 1; gpu2 = 9; cpu = 2 }
        (New-QpmtnSchedule $job $fastest -AllowedMachinesProperty RunOn -WarningAction Stop).Machine | Should -Be cpu
    }

    It 'may be in a property that would otherwise name the job' {
        $jobs = @{ Work = 1; Host = 'cpu' }, @{ Work = 1; Host = 'cpu' }
        New-QpmtnSchedule $jobs $machines -AllowedMachinesProperty Host |
            ForEach-Object { "$($_.Job) $($_.Machine)" } | Should -Be 'J1 cpu', 'J2 cpu'
    }

    It 'are refused before anything is planned' {
        $plan = { New-QpmtnSchedule 1, @{ Name = 'j'; Work = 1; RunOn = $args[0] } $machines -Allowed $args[1] }
        Assert-Refused UnknownMachine { & $plan 'cpu, tpu*' RunOn } "Job 'j' (item 2)", "'tpu*'", "'gpu1'"
        Assert-Refused UnknownMachine { & $plan 'gpu[' RunOn } "'gpu['"
        Assert-Refused UnknownMachine { & $plan 'System.Object[]' RunOn } 'Export-Csv'
        Assert-Refused UnknownMachine { & $plan @{ Name = 'cpu' } RunOn } 'no text form'
        Assert-Refused UnknownMachine { & $plan cpu { throw 'No' } } '-AllowedMachinesProperty', 'J1'
        Assert-Refused NoMachines { & $plan off RunOn } "Job 'j'", "'off'"
        Assert-Refused ColumnNotFound { & $plan cpu RunOm 3>$null } "'RunOm'", "'RunOn'"
    }

    It 'are refused if their distinct values are too large together' {
        $jobs = 1..300 | ForEach-Object { @{ Work = 1; RunOn = 'M1' + ',' * $_ } }
        Assert-Refused LimitExceeded {
            @() | Test-QpmtnSchedule $jobs 1 -AllowedMachinesProperty RunOn -SlotsProperty { 100000 }
        } '-AllowedMachinesProperty'
    }

    It 'change nothing where every job may run anywhere' {
        $free = New-QpmtnSchedule 7, 5, 3 2, 1 -Algorithm Level | ConvertTo-Csv
        New-QpmtnSchedule 7, 5, 3 2, 1 -Algorithm Level -AllowedMachinesProperty { 'M*' } | ConvertTo-Csv |
            Should -Be $free
    }

    It 'are kept by leftovers saved as <_>' -ForEach 'Live', 'CSV', 'JSON', 'CLIXML', 'File' {
        $jobs = @{ Name = 'a'; Work = 3; RunOn = 'x', 'y' }, @{ Name = 'b'; Work = 3; RunOn = 'x', 'y' }
        $old = New-QpmtnSchedule $jobs @{ x = 2; y = 1 } -AllowedMachinesProperty RunOn -Property RunOn
        $new = & $saveAs[$_] $old | New-QpmtnSchedule -Machine @{ x = 1; y = 1; z = 9 } -AllowedMachinesProperty RunOn
        $new.Machine | Sort-Object | Should -Be x, y
    }

    It 'must agree among the segments of a job' {
        Assert-Refused InvalidSegment {
            New-QpmtnSchedule 3, 3 2, 1 | New-QpmtnSchedule -Machine 2, 1 -AllowedMachinesProperty Machine
        } "'Machine'", "'M1'", "'M2'"
    }

    It 'are checked in plans and in results' {
        $jobs = @{ Name = 'a'; Work = 3; RunOn = 'M1' }, @{ Name = 'b'; Work = 3 }
        $plan = New-QpmtnSchedule $jobs 2, 1 -Property RunOn
        foreach ($rows in $plan, ($plan | Invoke-QpmtnSchedule { })) {
            $verdict = $rows | Test-QpmtnSchedule $jobs 2, 1 -AllowedMachinesProperty RunOn -Detailed
            $verdict.Violations.Kind | Should -Be MachineNotAllowed
            $verdict.Violations.Message | Should -BeLike "Job 'a' on 'M2' *allowed machines."
        }
    }
}

Describe 'A restricted problem' {
    BeforeAll {
        $problem = @{
            Job                     = @(
                @{ Name = 'a'; Work = 6; RunOn = 'gpu' }, @{ Name = 'b'; Work = 6; RunOn = 'gpu' }
                @{ Name = 'c'; Work = 6; RunOn = 'gpu' }, @{ Name = 'd'; Work = 4 }
            )
            Machine                 = @{ Name = 'cpu'; Speed = 4 }, @{ Name = 'gpu'; Speed = 1; Slots = 2 }
            AllowedMachinesProperty = 'RunOn'
            SlotsProperty           = 'Slots'
        }
    }

    It 'has a bound that names the jobs and the host' {
        $bound = Get-QpmtnLowerBound @problem -Exact -WarningAction Stop
        "$($bound.ExactMakespan) $($bound.Bottleneck)" | Should -Be '9 AllowedMachines'
        $bound.CriticalJobs | Sort-Object | Should -Be a, b, c
        $bound.CriticalMachines | Should -Be gpu
    }

    It 'has one critical term, which is the restriction' {
        $terms = Get-QpmtnLowerBound @problem -Terms
        $terms | Where-Object IsCritical |
            ForEach-Object { "$($_.Bottleneck) $($_.Machines) $($_.Work) $($_.Speed) $($_.Makespan)" } |
            Should -Be 'AllowedMachines gpu 18 2 9'
        $terms[0..2] | ForEach-Object { "$($_.Machines)" } | Should -Be 'cpu', 'cpu gpu', 'cpu gpu'
    }

    It 'has an optimal plan' {
        $verdict = New-QpmtnSchedule @problem -WarningAction Stop | Test-QpmtnSchedule @problem -Detailed
        $verdict.IsOptimal | Should -BeTrue
        [Math]::Round($verdict.Makespan, 9) | Should -Be 9
    }

    It 'has a valid plan and a warning with <Name>' -ForEach @(
        @{ Name = '-Downtime'; Options = @{ Downtime = @{ Machine = 'gpu'; Start = 1; End = 2 } }; IsChecked = $true }
        @{ Name = '-SetupTime'; Options = @{ SetupTime = @{ gpu = 1 } }; IsChecked = $true }
        @{ Name = '-NoPreemption'; Options = @{ NoPreemption = $true } }
        @{ Name = '-Granularity'; Options = @{ Granularity = 2 } }
    ) {
        $plan = New-QpmtnSchedule @problem @Options -WarningVariable said -WarningAction SilentlyContinue
        $said | Should -BeLike "*$Name*may not be the shortest*"
        $terms = if ($IsChecked) { $Options } else { @{} }
        $plan | Test-QpmtnSchedule @problem @terms | Should -BeTrue
    }

    It 'has a bound that may be out of reach with windows' {
        $down = @{ Machine = 'gpu'; Start = 1; End = 2 }
        Get-Warnings { Get-QpmtnLowerBound @problem -Downtime $down } | Should -BeLike '*shortest plan may be longer*'

        $late = New-QpmtnSchedule @problem -Downtime $down -NoPreemption 3>$null
        Get-Warnings { $late | Test-QpmtnSchedule @problem -Downtime $down -Detailed } |
            Should -BeLike '*shortest plan may be longer*'
    }

    It 'is refused by the Level algorithm' {
        Assert-Refused IncompatibleOptions { New-QpmtnSchedule @problem -Algorithm Level } '-AllowedMachinesProperty'
    }
}

Describe 'Slots' {
    BeforeAll {
        $hosts = @{ Name = 'big'; Speed = 1; Slots = 3; Address = 'b.lan' }, @{ Name = 'small'; Speed = 1 }
        $problem = @{ Job = 4, 4, 4, 4, 4; Machine = $hosts; SlotsProperty = 'Slots' }
        $plan = New-QpmtnSchedule @problem
    }

    It 'open whole from the saved plan <_>' -ForEach '1.2.csv', '1.2.json', '1.2.clixml' {
        $saved = Import-QpmtnSchedule $PSScriptRoot/Saved/Slots/$_

        $saved | ForEach-Object { "$($_.Job) $($_.Machine)/$($_.Slot) $($_.Start)-$($_.End)" } | Should -Be @(
            'J4 big/1 0-1'
            'J3 big/2 0-2'
            'J2 big/3 0-3'
            'J1 small/1 0-4'
            'J5 big/1 1-5'
            'J4 big/2 2-5'
            'J3 big/3 3-5'
            'J2 small/1 4-5'
        )
        ($saved | Test-QpmtnSchedule @problem -Detailed).IsOptimal | Should -BeTrue
    }

    It 'are numbered from 1 on each host' {
        Get-Columns $plan | Should -Be 'Job,Machine,Slot,Start,End,Duration,Work,Offset,Part,PartCount'
        $plan | ForEach-Object { "$($_.Machine) $($_.Slot)" } | Sort-Object -Unique |
            Should -Be 'big 1', 'big 2', 'big 3', 'small 1'
    }

    It 'are checked, measured and drawn alike as <_>' -ForEach 'Live', 'CSV', 'JSON', 'CLIXML', 'File' {
        $saved = & $saveAs[$_] $plan
        ($saved | Test-QpmtnSchedule @problem -Detailed).IsOptimal | Should -BeTrue

        $total = $saved | Measure-QpmtnSchedule
        $total.Makespan, $total.MachineCount, $total.SlotCount, $total.Utilization | Should -Be 5, 2, 4, 1
        $saved | Measure-QpmtnSchedule -By Machine |
            ForEach-Object { "$($_.Machine) $($_.SlotCount) $($_.BusyTime) $($_.IdleTime) $($_.Utilization)" } |
            Should -Be 'big 3 15 0 1', 'small 1 5 0 1'

        $lines = $saved | Show-QpmtnSchedule -Width 80 | Write-Output
        $lines[0..3] -replace ' .*' | Should -Be 'big/1', 'big/2', 'big/3', 'small'
        "$lines" | Should -Match '2 machines with 4 slots'
    }

    It 'survive another order of the columns' {
        ($plan | Select-Object Job, Machine, Start, End, Slot | Measure-QpmtnSchedule).SlotCount | Should -Be 4
    }

    It 'share the downtime, the setup time and the properties of their host' {
        $terms = @{ Downtime = @{ Machine = 'big'; Start = 0; End = 2 }; SetupTime = @{ big = 1 } }
        $onBig = New-QpmtnSchedule @problem @terms -Property Address | Where-Object Machine -EQ big
        $onBig.Slot | Sort-Object -Unique | Should -Be 1, 2, 3
        foreach ($segment in $onBig) {
            $segment.Start | Should -BeGreaterOrEqual 2
            [Math]::Round($segment.Duration - $segment.Work, 9) | Should -Be 1
            $segment.Address | Should -Be b.lan
        }

        $svg = [xml] (Get-Content ($plan | Export-QpmtnChart TestDrive:/s.svg -Downtime $terms.Downtime -PassThru))
        $svg.SelectNodes('//*[@class="down"]').Count | Should -Be 3
    }

    It 'are at fault if shared, or if the host has fewer' {
        $two = @{ Name = 'big'; Speed = 1; Slots = 2 }
        $check = {
            $rows = @{ Job = 'J1'; Slot = 2 }, @{ Job = 'J2'; Slot = $args[0] } |
                ForEach-Object { $_ + @{ Machine = 'big'; Start = 0; End = 1 } }
            ($rows | Test-QpmtnSchedule 1, 1 $two -SlotsProperty Slots -Detailed).Violations
        }
        & $check 1 | Should -BeNullOrEmpty
        (& $check 2).Message | Should -BeLike "*slot 2 of 'big'*shares its machine*"
        (& $check 3).Kind | Should -Be UnknownMachine
    }

    It 'do not count in a check without -SlotsProperty' {
        $plan | Test-QpmtnSchedule $problem.Job @{ big = 1; small = 1 } -WarningVariable said 3>$null | Should -BeFalse
        $said | Should -BeLike '*-SlotsProperty*'
    }

    It 'that got no work are measured if the machines are given' {
        $idle = New-QpmtnSchedule 4, 4 $hosts[0] -SlotsProperty Slots
        ($idle | Measure-QpmtnSchedule $hosts[0] -SlotsProperty Slots -By Machine).IdleTime | Should -Be 4
        Assert-Refused InvalidSlots { $idle | Measure-QpmtnSchedule $hosts[0] -SlotsProperty { 1 } } "'big'", 'slot 2'
    }

    It 'give the observed speed of one slot, for the next plan' {
        $begin = [datetime] '2026-04-03 22:00'
        $observed = $plan | Select-Object *, @{ n = 'Status'; e = { 'Succeeded' } },
        @{ n = 'Started'; e = { $begin.AddSeconds(2 * $_.Start) } },
        @{ n = 'Ended'; e = { $begin.AddSeconds(2 * $_.End) } } | Measure-QpmtnSchedule -By Machine

        $observed.ObservedSpeed | Should -Be 0.5, 0.5
        (Get-QpmtnLowerBound $problem.Job $observed -SlotsProperty SlotCount).Makespan | Should -Be 10
    }

    It 'do not follow leftovers to a new plan' {
        $owned = $plan | Select-Object *, @{ n = 'Owner'; e = { 'me' } }
        Get-Columns ($owned | New-QpmtnSchedule -Machine 1 -Property *) | Should -BeLike '*,PartCount,Owner'
    }

    It 'refuse the count <_>' -ForEach 0, -1, 1.5, 'many', '4GB', $true, @(, @(1, 2)) {
        $count = $_
        Assert-Refused InvalidSlots {
            New-QpmtnSchedule 1 @{ Name = 'x'; Speed = 1; Slots = $count } -SlotsProperty Slots
        } "Machine 'x'", 'whole number'
    }

    It 'refuse more than the limit on machines' {
        Assert-Refused LimitExceeded { New-QpmtnSchedule 1 1, 1 -SlotsProperty { 1e300 } } 'slots', '100,000'
    }

    It 'leave a Slot column of your own alone' {
        $jobs = @{ Name = 'a'; Work = 1; Slot = 1 }, @{ Name = 'b'; Work = 1; Slot = 2 }
        $own = & $saveAs.File (New-QpmtnSchedule $jobs 1 -Property Slot)

        $own.Slot | Should -Be 1, 2
        $own | Test-QpmtnSchedule $jobs 1 -WarningAction Stop 3>$null | Should -BeTrue
        Get-Columns ($own | Measure-QpmtnSchedule) | Should -Not -Match Slot
        ($own | Show-QpmtnSchedule -Width 40 | Write-Output) -match '^M1' | Should -HaveCount 1
        Assert-Refused IncompatibleOptions { New-QpmtnSchedule $jobs 1 -Property Slot -SlotsProperty { 2 } } "'Slot'"
    }
}

Describe 'Machines given as numbers' {
    It 'bring a warning if they look like ids: <_>' -ForEach @(
        { New-QpmtnSchedule 1 '0', '1' }
        { Get-QpmtnLowerBound 1 (0..3) }
        { 1 | Invoke-QpmtnJob { } -Machine '2', '3' }
    ) {
        Get-Warnings $_ | Should -BeLike "*as speeds*-Machine @{ Name = '?'*"
    }

    It 'bring none if they look like speeds, or have names: <_>' -ForEach @(
        { New-QpmtnSchedule 1 2, 1, 0 }
        { New-QpmtnSchedule 1 '1', '2' }
        { 1 | Invoke-QpmtnJob { } -Machine 1, 2 }
        { 1 | Invoke-QpmtnJob { } -Machine @{ Name = '0' }, @{ Name = '1' } }
    ) {
        Get-Warnings $_ | Should -BeNullOrEmpty
    }
}

Describe 'Very large jobs' {
    It 'bring a warning from offset 1e15' {
        Get-Warnings { New-QpmtnSchedule 999999999999999 1 } | Should -BeNullOrEmpty
        Get-Warnings { New-QpmtnSchedule '2PB' '1GB/s' } | Should -Match '1e15.*\[long\]'
        Get-Warnings { New-QpmtnSchedule 10 1 -OffsetProperty { 1e15 } } | Should -Match '1e15.*\[long\]'
    }

    It 'are refused if a double would round their bytes' {
        Assert-Refused InvalidWork { New-QpmtnSchedule 9007199254740993 '1GB/s' } "'9007199254740993'", '2^53'
        (New-QpmtnSchedule 9007199254740992 '1GB/s' 3>$null).Work | Should -Be 9007199254740992
        (New-QpmtnSchedule 9007199254740993 '1GB/s' -Exact 3>$null).ExactWork | Should -Be '9007199254740993'
    }

    It 'can still be planned as plain amounts' {
        (New-QpmtnSchedule 1e30, '3e30' 1 -WarningAction Stop).Count | Should -Be 2
    }
}
