BeforeAll { . $PSScriptRoot/Helpers.ps1 }

Describe 'Clock times' {
    It 'stay true across a daylight-saving change' -Skip:$IsWindows {
        Use-Environment @{ TZ = 'Europe/Berlin' } {
            $night = @{ Job = '5h'; Machine = 1; StartTime = '2026-03-28 22:00' }
            $segment = New-QpmtnSchedule @night
            $segment.StartTimestamp, $segment.EndTimestamp | Should -Be '2026-03-28T22:00:00.0000000+01:00', '2026-03-29T04:00:00.0000000+02:00'
            $segment.EndTime, (Get-QpmtnLowerBound @night).EndTime | ForEach-Object Hour | Should -Be 4, 4
            Assert-Refused InvalidTime { New-QpmtnSchedule 1 1 -StartTime '2026-03-29 02:30' } 'skip'
        }
    }

    It 'start from an instant with an offset' {
        ([datetimeoffset] (New-QpmtnSchedule 1 1 -StartTime ([datetimeoffset] '2026-01-01T05:00+05:00')).StartTimestamp).UtcDateTime | Should -Be ([datetime] '2026-01-01')
    }
}

Describe 'Downtime' {
    It 'keeps a backup out of office hours, and the checker agrees' {
        $problem = @{ Job = '30h'; Machine = 1; TimeUnit = 'Hour'; Downtime = @{ Start = '08:00'; End = '18:00'; Days = 'Mon-Fri' } }
        $plan = New-QpmtnSchedule @problem -StartTime '2026-01-15 22:00' -Exact

        $plan | ForEach-Object { "$($_.ExactStart)-$($_.ExactEnd)" } | Should -Be '0-10', '20-40'
        (Get-QpmtnLowerBound @problem -StartTime '2026-01-15 22:00').Bottleneck | Should -Be TimeWindows
        ($plan | Test-QpmtnSchedule @problem -Detailed).IsOptimal | Should -BeTrue
        (New-QpmtnSchedule '30h' 1 -TimeUnit Hour -StartTime '2026-01-15 22:00' | Test-QpmtnSchedule @problem -Detailed).Violations |
            ForEach-Object { "$($_.Kind) $($_.Amount)" } | Should -Be 'DuringDowntime 10'
    }

    It 'comes as CSV rows, which may overlap, be for all machines, or be permanent' {
        $windows = 'Machine,Start,End,Reason', 'M1,1,3,patch', 'M1,2,4,patch', ',5,6,power', 'M2,1,,retired' | ConvertFrom-Csv
        (Get-QpmtnLowerBound 3, 3 2, 1 -Downtime $windows).Makespan | Should -Be 6.5
    }

    It 'gets <Id> for <Downtime.Keys>' -ForEach @(
        @{ Id = 'UnknownMachine'; Words = "'M9'"; Downtime = @{ Machine = 'M9'; Start = 1 } }
        @{ Id = 'InvalidDowntime'; Words = "'Machin'"; Downtime = @{ Machin = 'M1'; Start = 1; End = 2 } }
        @{ Id = 'InvalidDowntime'; Words = "'EndTime'"; Downtime = @{ Start = 1; EndTime = 2 } }
        @{ Id = 'StartTimeRequired'; Words = '-StartTime'; Downtime = @{ Start = '22:00'; End = '06:00'; Days = 'Sat', 'Sun' } }
        @{ Id = 'NotEnoughCapacity'; Words = 'with 3 of the work left over'; Downtime = @{ Start = 1 } }
    ) {
        Assert-Refused $Id { New-QpmtnSchedule 3, 3 2, 1 -Downtime $Downtime } $Words
    }

    It 'says what is left over when it never ends' {
        Assert-Refused NotEnoughCapacity { New-QpmtnSchedule 3 1 -StartTime 22:00 -Downtime @{ Start = '00:00'; End = '24:00'; Days = 'Daily' } } 'with 3 of'
    }
}

Describe 'Release times and deadlines' {
    BeforeAll { $jobs = @{ Name = 'a'; Work = 13; Deadline = 4 }, @{ Name = 'b'; Work = 10; ReleaseTime = 1; Deadline = 3 }, @{ Name = 'c'; Work = 1 } }

    It 'name the conflict and the least extension, which is then enough' {
        Assert-Refused DeadlinesCannotBeMet { New-QpmtnSchedule $jobs 4, 2 } "'a', 'b' cannot", 'by 0.5'
        $conflict = try { Get-QpmtnLowerBound $jobs 4, 2 -Exact } catch { $_.TargetObject }
        "$($conflict.Jobs -join '+') $($conflict.Extension) $($conflict.ExactExtension)" | Should -Be 'a+b 0.5 1/2'

        $moved = $jobs | ForEach-Object { $job = $_.Clone(); if ($job.Deadline) { $job.Deadline += $conflict.Extension }; $job }
        $plan = New-QpmtnSchedule $moved 4, 2
        ($plan | Test-QpmtnSchedule $moved 4, 2 -Detailed).IsOptimal | Should -BeTrue
        ($plan | Test-QpmtnSchedule $jobs 4, 2 -Detailed).Violations.Kind | Get-Unique | Should -Be AfterDeadline
    }

    It 'may be dates, also on a file' {
        $file = New-Item TestDrive:/file -Value 1234 | Add-Member ReleaseTime ([datetime] '2026-01-01 00:01') -PassThru
        (New-QpmtnSchedule $file 1 -StartTime 2026-01-01).End | Should -Be 64
        Assert-Refused StartTimeRequired { New-QpmtnSchedule $file 1 }
    }

    It 'are refused at once past the limit' {
        Assert-Refused LimitExceeded { 1..2001 | ForEach-Object { @{ Work = 1; ReleaseTime = $_; Deadline = 1e6 } } | New-QpmtnSchedule -Machine 1 } '2,000'
    }

    It 'are refused by the Level algorithm, as are the other options' {
        Assert-Refused IncompatibleOptions { Get-QpmtnLevelTrace $jobs 4, 2 } 'ReleaseTime'
        Assert-Refused IncompatibleOptions { New-QpmtnSchedule $jobs[0] 4 -Algorithm Level } 'Deadline'
        Assert-Refused IncompatibleOptions { New-QpmtnSchedule 1 1 -Algorithm Level -Downtime @{ Start = 5 } } '-Downtime'
        Assert-Refused IncompatibleOptions { New-QpmtnSchedule 1 1 -Algorithm Level -NoPreemption } '-NoPreemption'
        Assert-Refused IncompatibleOptions { New-QpmtnSchedule 1 1 -Algorithm Level -Granularity 1 } '-Granularity'
    }
}

Describe 'Whole units' {
    It 'cuts at exact multiples, and the parts join' {
        $jobs = @{ a = 101MB + 5; b = 97MB; c = 90MB }
        $plan = New-QpmtnSchedule $jobs 5MB, 2MB, 1MB -Granularity '4MB'

        $plan | Test-QpmtnSchedule $jobs 5MB, 2MB, 1MB | Should -BeTrue
        $plan.Count | Should -BeGreaterThan 3
        $plan | ForEach-Object { $_.Offset % 4MB } | Get-Unique | Should -Be 0
        $plan | Where-Object { $_.Part -eq $_.PartCount } | ForEach-Object { $_.Offset + $_.Work | Should -BeExactly $jobs[$_.Job] }
    }

    It 'does not call a failed search impossible' {
        Assert-Refused NoPlanFound { New-QpmtnSchedule @{ Work = 3; Deadline = 2 }, @{ Work = 3; Deadline = 2 } 2, 1 -NoPreemption } 'heuristic', 'may exist'
        Assert-Refused NoPlanFound { New-QpmtnSchedule '20h' 1 -StartTime 22:00 -NoPreemption -Downtime @{ Start = '08:00'; End = '18:00'; Days = 'Daily' } } "'J1'"
    }

    It 'refuses a unit that makes no sense' {
        Assert-Refused InvalidGranularity { New-QpmtnSchedule 1 1 -Granularity 0 }
        Assert-Refused UnitMismatch { New-QpmtnSchedule '1h' 1 -Granularity '4MB' }
        Assert-Refused IncompatibleOptions { New-QpmtnSchedule 1 1 -Granularity 1 -NoPreemption }
    }
}
