BeforeAll { . $PSScriptRoot/Helpers.ps1 }

Describe 'Get-QpmtnLowerBound' {
    It 'gives <Exact> for <Work> on <Speed>' -ForEach @(
        @{ Work = 16, 15, 10, 7, 5, 1; Speed = 3, 2, 1; Exact = '9'; Bottleneck = 'TotalCapacity'; Jobs = 'J1, J2, J3, J4, J5, J6' }
        @{ Work = 20, 19, 18, 17, 2; Speed = 4, 3, 2, 1, 1; Exact = '37/5'; Bottleneck = 'LargestJobs'; Jobs = 'J1, J2, J3, J4' }
        @{ Work = 7, 5, 3; Speed = 2, 1, 2; Exact = '7/2'; Bottleneck = 'LargestJobs'; Jobs = 'J1' }
        @{ Work = 0.1, '1/3'; Speed = 1; Exact = '13/30'; Bottleneck = 'TotalCapacity'; Jobs = 'J1, J2' }
    ) {
        $row = Get-QpmtnLowerBound $Work $Speed -Exact | ConvertTo-Csv | ConvertFrom-Csv
        $row.ExactMakespan, $row.Bottleneck, $row.CriticalJobs | Should -Be $Exact, $Bottleneck, $Jobs
    }

    It 'lists every term and marks the one that counts' {
        $terms = Get-QpmtnLowerBound 20, 19, 18, 17, 2 4, 3, 2, 1, 1 -Terms -Exact
        $terms.ExactMakespan | Should -Be '5', '39/7', '19/3', '37/5', '76/11'
        $terms.IsCritical | Should -Be $false, $false, $false, $true, $false
    }

    It 'is 0 for no jobs' {
        (@() | Get-QpmtnLowerBound -Machine 1).Makespan | Should -BeExactly 0
        New-QpmtnSchedule @() 1 | Should -BeNullOrEmpty
    }
}

Describe 'New-QpmtnSchedule' {
    It 'plans real files, through CSV and back, optimally' {
        $files = Get-ChildItem $PSHOME -File
        $links = @{ Fast = 110MB; Mid = 40MB; Slow = 12MB }
        $files | New-QpmtnSchedule -Machine $links | Export-Csv TestDrive:/plan.csv

        $rows = Import-Csv TestDrive:/plan.csv
        ($rows | Test-QpmtnSchedule $files $links -Detailed).IsOptimal | Should -BeTrue
        $rows.Job | Sort-Object -Unique | Should -Be ($files.FullName | Sort-Object)
        ($rows | Measure-QpmtnSchedule).Preemptions | Should -BeLessOrEqual 4
    }

    It 'ends at the bound with <Algorithm>, exact or not' -ForEach @{ Algorithm = 'GonzalezSahni' }, @{ Algorithm = 'Level' } {
        $problem = @{ Job = 20, 19, 18, 17, 2; Machine = 4, 3, 2, 1, 1 }
        $exact = New-QpmtnSchedule @problem -Algorithm $Algorithm -Exact
        ($exact | Sort-Object End)[-1].ExactEnd | Should -Be '37/5'
        (New-QpmtnSchedule @problem -Algorithm $Algorithm | Test-QpmtnSchedule @problem -Detailed).IsOptimal | Should -BeTrue
    }

    It 'streams the Level schedule, and warns of its size' {
        $first = New-QpmtnSchedule (1..20000) 3, 2, 1 -Algorithm Level -WarningVariable warnings -WarningAction SilentlyContinue | Select-Object -First 3
        $first.Job | Should -Be J20000, J19999, J19998
        "$warnings" | Should -Match '\d{3},\d{3},\d{3} segments'
    }

    It 'says with -Verbose what it read and chose' {
        "$(New-QpmtnSchedule '1GB', '2GB' '1MB/s' -Verbose 4>&1 | Where-Object { $_ -is [Management.Automation.VerboseRecord] })" |
            Should -Match '2 jobs, 1 machine.*bytes.*GonzalezSahni gives 2 segments'
    }

    It 'gives the same plan in parallel runspaces as alone' {
        $work = { param($Seed) 1..20 | ForEach-Object { New-QpmtnSchedule (1..200 | ForEach-Object { "$(($_ * $Seed) % 97),5" }) 5, 3, 2 -Downtime @{ Start = $Seed; End = 90 } | ConvertTo-Csv } | Select-Object -Last 150 }
        $shells = 1..4 | ForEach-Object { Start-Shell $work $_ }
        1..4 | ForEach-Object { "$($shells[$_ - 1].Shell.EndInvoke($shells[$_ - 1].Call))" | Should -BeExactly "$(& $work $_)" }
        $shells.Shell | ForEach-Object Dispose
    }

    It 'stops on Ctrl+C while it is solving' {
        $started = [Threading.ManualResetEventSlim]::new()
        $run = Start-Shell { param($Started) New-QpmtnSchedule (1..99999) (1..999) -Algorithm Level -Exact -Verbose 4>&1 | ForEach-Object { $Started.Set() } } $started
        $started.Wait()
        $run.Shell.Stop()
        $run.Shell.InvocationStateInfo.State | Should -Be Stopped
        $run.Shell.Dispose()
    }
}

Describe 'Ranges' {
    BeforeAll {
        function Assert-Tiled($Plan, $Expected) {
            $tiles = foreach ($job in $Plan | Group-Object Job) {
                $parts = @($job.Group | Sort-Object Part)
                $next = $parts[0].Offset
                foreach ($part in $parts) {
                    if ($part.Offset -ne $next -or $part.Work % 1 -ne 0) { throw "$part has $($part.Offset)+$($part.Work)." }
                    $next += $part.Work
                }
                "$($parts[0].Offset)-$next"
            }
            "$tiles" | Should -Be $Expected
            $Plan.Count | Should -BeGreaterThan @($tiles).Count
        }
    }

    It 'are whole for <Work> on <Speed> with <Options.Keys>' -ForEach @(
        @{ Work = '1001B', '997B', '983B'; Speed = 7, 3, 1; Options = @{} }
        @{ Work = 1001, 997, 983; Speed = '7B/s', '3B/s', '1B/s'; Options = @{} }
        @{ Work = '1001 rows', '997 rows', '983 rows'; Speed = '7/h', '3/h', '1/h'; Options = @{ Algorithm = 'Level' } }
        @{ Work = '1001B', '997B', '983B'; Speed = 7, 3, 1; Options = @{ Downtime = @{ Start = 10.01; End = 11 } } }
        @{ Work = '1001B', '997B', '983B'; Speed = 7, 3, 1; Options = @{ SetupTime = 0.3 } }
    ) {
        Assert-Tiled (New-QpmtnSchedule $Work $Speed @Options) '0-1001 0-997 0-983'
    }

    It 'keep their fractions in plain work, in time, and with -Exact' {
        $plans = (New-QpmtnSchedule 1001, 997 7, 3), (New-QpmtnSchedule '1001s', '997s' 7, 3), (New-QpmtnSchedule '1001B', '997B' 7, 3 -Exact)
        $plans | ForEach-Object { $_ | Where-Object { $_.Work % 1 } | Should -Not -BeNullOrEmpty }
    }

    It 'stay whole in leftovers, live or saved, and in theirs' {
        $live = New-QpmtnSchedule '1001B', '997B' 1 -OffsetProperty { 5 }
        foreach ($rest in $live, ($live | ConvertTo-Csv | ConvertFrom-Csv)) {
            $again = $rest | New-QpmtnSchedule -Machine 7, 3
            Assert-Tiled $again '5-1006 5-1002'
            Assert-Tiled ($again | New-QpmtnSchedule -Machine 11, 2) '5-1006 5-1002'
        }
    }

    It 'are not rounded in leftovers that are known to be plain' {
        New-QpmtnSchedule 1001, 997 1 | New-QpmtnSchedule -Machine 7, 3 | Where-Object { $_.Work % 1 } | Should -Not -BeNullOrEmpty
    }
}

Describe '-SetupTime' {
    It 'cuts only where a cut pays' {
        (New-QpmtnSchedule 300, 300 2, 1 -SetupTime 1 | Measure-QpmtnSchedule).Makespan | Should -Be 202
        (New-QpmtnSchedule 300, 300 2, 1 -SetupTime 150).PartCount | Should -Be 1, 1
    }

    It 'is read from <_>' -ForEach { 1.5 }, { '90s' }, { [timespan] '00:01:30' }, { @{ x = '1,5min' } }, { '{ "x": 1.5 }' | ConvertFrom-Json } {
        (New-QpmtnSchedule 4 ([ordered] @{ idle = 0; x = 2 }) -SetupTime (& $_) -TimeUnit Minute).End | Should -Be 3.5
    }

    It 'is 0 for a machine that it does not name, and changes nothing when it is 0' {
        (New-QpmtnSchedule 4 @{ x = 2; y = 2 } -SetupTime @{ x = 9 }).End | Should -Be 2
        New-QpmtnSchedule 3, 3 2, 1 -SetupTime 0 | ConvertTo-Csv | Should -Be (New-QpmtnSchedule 3, 3 2, 1 | ConvertTo-Csv)
    }

    It 'gets <Id> for <Command>' -ForEach @(
        @{ Id = 'InvalidSetupTime'; Words = 'negative'; Command = { New-QpmtnSchedule 1 1 -SetupTime (-1) } }
        @{ Id = 'InvalidSetupTime'; Words = "'M1'", "'4MB'"; Command = { New-QpmtnSchedule 1 1 -SetupTime @{ M1 = '4MB' } } }
        @{ Id = 'InvalidSetupTime'; Words = 'list'; Command = { New-QpmtnSchedule 1 1, 1 -SetupTime 1, 2 } }
        @{ Id = 'UnknownMachine'; Words = "'M2'", '-SetupTime'; Command = { New-QpmtnSchedule 1 1 -SetupTime @{ M2 = 1 } } }
        @{ Id = 'IncompatibleOptions'; Words = '-SetupTime'; Command = { New-QpmtnSchedule 1 1 -SetupTime 1 -Algorithm Level } }
        @{ Id = 'NoPlanFound'; Words = '-SetupTime'; Command = { New-QpmtnSchedule @{ Work = 1; Deadline = 1 } 1 -SetupTime 1 } }
    ) {
        Assert-Refused $Id $Command $Words
    }
}

Describe 'Messages' {
    It 'speak in the units of the input' {
        "$(New-QpmtnSchedule '90GB' '10MB/s' -Verbose 4>&1)" | Should -Match 'makespan 2 h 34 min'
        Assert-Refused NotEnoughCapacity { New-QpmtnSchedule '3GB' '1GB/s' -Downtime @{ Start = 1 } } '2 GB'
        Assert-Refused DeadlinesCannotBeMet { New-QpmtnSchedule @{ Work = 9000; Deadline = '1h' } 1 } '5400 (about 1 h 30 min)'
    }

    It 'warn of plain work that makes an absurdly short plan, and of no other' {
        "$(Get-QpmtnLowerBound 100, 50 '110MB/s' 3>&1)" | Should -Match "'J1'.*without a unit.*'100GB'"
        foreach ($jobs in 100GB, '100B', 0, (New-QpmtnSchedule '100B' 1 | ConvertTo-Csv | ConvertFrom-Csv)) {
            $null = Get-QpmtnLowerBound $jobs '110MB/s' -WarningAction Stop
        }
    }
}

Describe 'Get-QpmtnLevelTrace' {
    It 'has a row for each running group' {
        $trace = 16, 15, 10, 7, 5, 1 | Get-QpmtnLevelTrace -Machine 3, 2, 1 -Exact
        $trace.ExactEnd | Get-Unique | Should -Be '1', '3', '7/2', '14/3', '8', '9'
        $trace | Where-Object Phase -eq 3 | ForEach-Object { "$($_.Jobs -join '+') on $($_.Machines -join '+') at $($_.Rate)" } |
            Should -Be 'J1+J2 on M1+M2 at 2.5', 'J3+J4 on M3 at 0.5'
    }
}

Describe 'Test-QpmtnSchedule' {
    It 'says what is wrong with a plan typed by hand, where, and by how much' {
        $plan = @{ Job = 'J1'; Machine = 'M1'; Start = 0; End = 1.5 }, @{ job = 'j2'; machine = 'M1'; start = '1'; end = '2,5' }
        $plan | Test-QpmtnSchedule 3, 3 2, 1 | Should -BeFalse

        $verdict = $plan | Test-QpmtnSchedule 3, 3 2, 1 -Detailed
        $verdict.Violations | ForEach-Object { "$($_.Kind) $($_.Job) $($_.Amount)" } | Should -BeExactly 'UnknownJob j2 1.5', 'MachineOverlap j2 0.5', 'MissingJob J2 3'
        ($verdict | ConvertTo-Csv | ConvertFrom-Csv).Violations | Should -Match "shares its machine for 0.5 with 'J1' on 'M1' from 0 to 1.5"
    }

    It 'gives the distance from the bound' {
        $verdict = New-QpmtnSchedule 3, 3 2, 1 -NoPreemption | Test-QpmtnSchedule 3, 3 2, 1 -Detailed
        $verdict.IsValid, $verdict.IsOptimal, $verdict.Makespan, $verdict.LowerBound, $verdict.Gap, $verdict.RelativeGap | Should -Be $true, $false, 3, 2, 1, 0.5
    }

    It 'does not pass an empty plan for jobs that have work' {
        @() | Test-QpmtnSchedule 3 1 | Should -BeFalse
    }

    It 'refuses what is no segment' {
        Assert-Refused InvalidSegment { 'plan.csv' | Test-QpmtnSchedule 1 1 } 'Import-QpmtnSchedule'
        Assert-Refused InvalidSegment { @{ Job = 'J1'; Machine = 'M1'; Start = 0; End = [double]::NaN } | Test-QpmtnSchedule 1 1 } 'End', 'NaN'
        Assert-Refused ColumnNotFound { @{ Job = 'J1'; Start = 0; End = 1 } | Test-QpmtnSchedule 1 1 } 'Machine'
    }
}

Describe 'Measure-QpmtnSchedule' {
    BeforeAll {
        $plan = 'Job,Machine,Start,End', 'a,x,0,2', 'a,y,2,4', 'b,x,2,3' | ConvertFrom-Csv
        $machines = [ordered] @{ idle = 1; x = 2; y = 3 }
    }

    It 'totals a plan, with idle machines where it is told of them' {
        ($plan | Measure-QpmtnSchedule | ConvertTo-Csv)[1] | Should -Be '"4","2","2","3","1","0.625"'
        ($plan | Measure-QpmtnSchedule -Machine $machines).MachineCount | Should -Be 3
    }

    It 'gives a row for each machine and each job' {
        $plan | Measure-QpmtnSchedule $machines -By Machine | ForEach-Object { "$($_.Machine) $($_.Work) $($_.IdleTime) $($_.Utilization)" } | Should -Be 'idle 0 4 0', 'x 6 1 0.75', 'y 6 2 0.5'
        $plan | Measure-QpmtnSchedule -By Job | ForEach-Object { "$($_.Job) $($_.End) $($_.MachineCount) $($_.Preemptions)" } | Should -Be 'a 4 2 1', 'b 3 1 0'
    }

    It 'refuses a machine that it was not given' {
        Assert-Refused UnknownMachine { $plan | Measure-QpmtnSchedule -Machine @{ x = 1 } } "'y'"
    }
}
