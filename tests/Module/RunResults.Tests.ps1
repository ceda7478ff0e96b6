BeforeAll {
    . "$PSScriptRoot/Helpers.ps1"

    $swap = New-QpmtnSchedule 3, 3 2, 1
    $evening = [datetime] '2026-04-03 22:00:00'

    # The results of a run in which everything succeeded, and took Pace seconds for each planned time unit.
    function New-Results($Plan, $Pace = 1, $From = $evening) {
        $begin = $From.ToUniversalTime()
        $Plan | Select-Object *,
        @{ n = 'Status'; e = { 'Succeeded' } },
        @{ n = 'Started'; e = { $begin.AddSeconds($_.Start * $Pace).ToLocalTime() } },
        @{ n = 'Ended'; e = { $begin.AddSeconds($_.End * $Pace).ToLocalTime() } },
        Output, Error
    }

    # A row as Invoke-QpmtnJob gives it.
    function New-Call($Job, $Machine, $Start, $End, $Offset, $Work, $Status = 'Succeeded', $Unit = 1) {
        [pscustomobject] @{
            Job = $Job; Machine = $Machine; Start = $Start; End = $End; Duration = $End - $Start
            Work = $Work; Offset = $Offset; Part = 1; PartCount = $null; Remaining = 0; Status = $Status
            Started = $evening.AddSeconds($Start * $Unit); Ended = $evening.AddSeconds($End * $Unit)
        }
    }

    function Format-Violations($Verdict) {
        $Verdict.Violations | ForEach-Object { "$($_.Kind) $($_.Job) $($_.Amount)" }
    }

    function Format-Counts($Rows) {
        $Rows | ForEach-Object { "$($_.SucceededCount) $($_.FailedCount) $($_.SkippedCount)" }
    }
}

Describe 'The results of a real run' {
    It 'are no work if everything threw' {
        $results = $swap | Invoke-QpmtnSchedule { throw 'No' } -ErrorAction SilentlyContinue

        $verdict = $results | Test-QpmtnSchedule 3, 3 2, 1 -Detailed
        $verdict.IsValid, $verdict.IsOptimal | Should -Be $false, $false
        Format-Violations $verdict | Should -Be 'TooLittleWork J1 3', 'TooLittleWork J2 3'
        $verdict.Violations[0].Message | Should -Match "'J1' on 'M1' .* failed"

        $total = $results | Measure-QpmtnSchedule
        $total.Utilization, $total.Preemptions, $total.SegmentCount | Should -Be 0, 0, 4
        Format-Counts $total | Should -Be '0 2 2'
        ($results | Measure-QpmtnSchedule -By Job).Work | Should -Be 0, 0
    }

    It 'are valid and optimal if everything succeeded, however fast' {
        $results = $swap | Invoke-QpmtnSchedule { }
        ($results | Test-QpmtnSchedule 3, 3 2, 1 -Detailed).IsOptimal | Should -BeTrue
        ($results | Measure-QpmtnSchedule).Utilization | Should -Be 1
    }

    It 'are valid together with those of their leftovers, <How>' -ForEach @(
        @{ How = 'run again'; Next = { $args[0] } }
        @{ How = 'planned anew'; Next = { $args[0] | New-QpmtnSchedule -Machine 2, 1 } }
    ) {
        $first = $swap | Invoke-QpmtnSchedule { if ($_.Part -eq 2) { throw 'No' } } -ErrorAction SilentlyContinue
        $second = & $Next ($first | Where-Object Status -NE Succeeded) | Invoke-QpmtnSchedule { }

        $first | Test-QpmtnSchedule 3, 3 2, 1 | Should -BeFalse
        $first + $second | Test-QpmtnSchedule 3, 3 2, 1 | Should -BeTrue
    }
}

Describe 'Deadlines in real time' {
    BeforeAll { $job = @{ Name = 'a'; Work = 10; Deadline = 10 } }

    It 'are missed by a slow run and met by a fast one, saved as <Form> in <Culture>' -ForEach @(
        $cultures = 'en-US', 'en-GB', 'de-DE', 'fi-FI', 'ja-JP', 'ko-KR', 'zh-TW', 'es-MX', 'th-TH', 'ar-SA', 'fa-IR'
        foreach ($culture in $cultures) {
            @{ Culture = $culture; Form = 'CSV'; Save = { $args[0] | ConvertTo-Csv | ConvertFrom-Csv } }
        }
        @{ Culture = 'de-DE'; Form = 'JSON'; Save = { $args[0] | ConvertTo-Json | ConvertFrom-Json } }
        @{ Culture = 'de-DE'; Form = 'CLIXML'; Save = { $args[0] | Export-Clixml TestDrive:/r; Import-Clixml TestDrive:/r } }
    ) {
        foreach ($plan in (New-QpmtnSchedule $job 1), (New-QpmtnSchedule $job 1 -StartTime $evening)) {
            $slow, $punctual = 3, 1.01 | ForEach-Object {
                $results = New-Results $plan $_
                Use-Culture $Culture { & $Save $results }
            }

            $verdict = $slow | Test-QpmtnSchedule $job 1 -Detailed -WarningAction SilentlyContinue
            Format-Violations $verdict | Should -Be 'AfterDeadline a 20'
            $punctual | Test-QpmtnSchedule $job 1 -WarningAction SilentlyContinue | Should -BeTrue
            ($slow | Measure-QpmtnSchedule).ElapsedSeconds | Should -Be 30
        }
    }

    It 'are missed by a run that began late' {
        $results = New-Results (New-QpmtnSchedule $job 1 -StartTime $evening) -From $evening.AddMinutes(1)
        Format-Violations ($results | Test-QpmtnSchedule $job 1 -Detailed) | Should -Be 'AfterDeadline a 60'
    }

    It 'count in the time unit' {
        $plan = New-QpmtnSchedule $job 1 -TimeUnit Minute
        New-Results $plan 60 | Test-QpmtnSchedule $job 1 -TimeUnit Minute | Should -BeTrue
        $verdict = New-Results $plan 90 | Test-QpmtnSchedule $job 1 -TimeUnit Minute -Detailed
        Format-Violations $verdict | Should -Be 'AfterDeadline a 5'
    }

    It 'may be dates, though the run had no start time' {
        $dated = @{ Name = 'a'; Work = 10; Deadline = $evening.AddSeconds(15) }
        $verdict = New-Results (New-QpmtnSchedule $job 1) 2 | Test-QpmtnSchedule $dated 1 -Detailed
        Format-Violations $verdict | Should -Be 'AfterDeadline a 5'
    }

    It 'hold through the night in which the clocks go back' {
        Use-Environment @{ TZ = 'Europe/Berlin' } {
            $plan = New-QpmtnSchedule (, 2400 * 5) 1
            $saved = New-Results $plan -From ([datetime] '2026-10-25 01:30') | ConvertTo-Csv | ConvertFrom-Csv

            $saved | Test-QpmtnSchedule (, 2400 * 5) 1 | Should -BeTrue
            ($saved | Measure-QpmtnSchedule -By Job).ElapsedSeconds | Should -Be (, 2400 * 5)
        }
    }
}

Describe 'The results of a run that planned as it went' {
    BeforeAll {
        $calls = @(
            New-Call a east 0.5 1.5 0 10
            New-Call a west 1.5 2 10 90 Failed
            New-Call a east 2 4 10 50
            New-Call a west 4 4.5 60 40
        )
    }

    It 'are judged by their ranges, whatever the speeds' {
        $calls | Test-QpmtnSchedule @{ a = 100 } @{ east = 1; west = 1 } | Should -BeTrue
        $verdict = $calls[0..2] | Test-QpmtnSchedule @{ a = 100 } @{ east = 1; west = 1 } -Detailed
        Format-Violations $verdict | Should -Be 'TooLittleWork a 40'
    }

    It 'are not called optimal for ending before the bound of wrong speeds' {
        $verdict = $calls | Test-QpmtnSchedule @{ a = 100 } @{ east = 1; west = 1 } -Detailed
        $verdict.IsOptimal, $verdict.Gap | Should -Be $false, -95.5
    }

    It 'need no speeds, and then have no bound' {
        $verdict = $calls | Test-QpmtnSchedule @{ a = 100 } east, west -Detailed
        $verdict.IsValid, $verdict.LowerBound | Should -Be $true, $null
    }

    It 'keep their fractions of a second in a CSV' {
        $saved = $calls | ConvertTo-Csv | ConvertFrom-Csv
        $job = @{ Name = 'a'; Work = 100; Deadline = 4 }
        $verdict = $saved | Test-QpmtnSchedule $job east, west -Detailed -WarningAction SilentlyContinue
        Format-Violations $verdict | Should -Be 'AfterDeadline a 0.5'
        ($saved | Measure-QpmtnSchedule -By Machine).ObservedSpeed | Should -Be 20, 80
    }

    It 'show their time unit by their dates' {
        (New-Call a east 0 0.5 0 10 -Unit 3600 | Measure-QpmtnSchedule).ElapsedSeconds | Should -Be 1800
    }
}

Describe 'Measured results' {
    BeforeAll {
        $results = @(
            'Job,Machine,Start,End,Work,Status,Started,Ended'
            'a,good,0,10,10,Succeeded,2026-04-03 22:00:00,2026-04-03 22:00:05'
            'b,bad,0,10,20,Failed,2026-04-03 22:00:00,2026-04-03 22:00:08'
            'b,untried,10,20,30,Skipped,,'
        ) | ConvertFrom-Csv
    }

    It 'have counts and real times by machine and by job' {
        $machines = $results | Measure-QpmtnSchedule -By Machine -WarningAction SilentlyContinue
        Format-Counts $machines | Should -Be '1 0 0', '0 1 0', '0 0 1'
        $machines.ElapsedSeconds | Should -Be 5, 8, $null
        $machines.Utilization | Should -Be 0.5, 0, 0

        $jobs = $results | Measure-QpmtnSchedule -By Job
        Format-Counts $jobs | Should -Be '1 0 0', '0 1 1'
        $jobs.ElapsedSeconds | Should -Be 5, 8
        $jobs.End | Should -Be 10, $null
    }

    It 'are the next machines: one that only failed gets no work, and one never tried an estimate' {
        $machines = $results | Measure-QpmtnSchedule -By Machine -WarningVariable said -WarningAction SilentlyContinue
        $machines.ObservedSpeed | Should -Be 2, 0, 6
        $said[0] | Should -BeLike "Every call failed on 'bad'*"
        $said[1] | Should -BeLike "*'untried'*estimate*"

        foreach ($rows in $machines, ($machines | ConvertTo-Csv | ConvertFrom-Csv)) {
            $next = New-QpmtnSchedule 8, 8, 8 $rows -WarningVariable said
            $next.Machine | Sort-Object -Unique | Should -Be good, untried
            $said | Should -BeNullOrEmpty
        }
    }

    It 'leave the columns of a plan as they are, also of one with a Status of its own' {
        $own = $swap | Select-Object *, @{ n = 'Status'; e = { 'Online' } }
        Get-Columns ($own | Measure-QpmtnSchedule) |
            Should -Be 'Makespan,JobCount,MachineCount,SegmentCount,Preemptions,Utilization'
        $own | Test-QpmtnSchedule 3, 3 2, 1 | Should -BeTrue
    }

    It 'are refused with a status or a date that means nothing' {
        $damaged = { param($Old, $New) ($results | ConvertTo-Csv) -replace $Old, $New | ConvertFrom-Csv }
        Assert-Refused InvalidSegment { & $damaged Failed Faild | Measure-QpmtnSchedule } 'Segment 2', "'Faild'"
        Assert-Refused InvalidSegment { & $damaged 22:00:08 21:00:00 | Measure-QpmtnSchedule } 'Segment 2', 'Ended'
    }
}

Describe 'Saved results' {
    It 'open whole from <Name>, in another culture and time zone' -ForEach (
        Get-ChildItem $PSScriptRoot/Saved/Results | ForEach-Object { @{ Name = $_.Name; Path = $_.FullName } }
    ) {
        Use-Environment @{ TZ = 'Asia/Kolkata' } {
            $zurich = "Z$([char] 0xFC)rich"
            $results = Use-Culture ar-SA { Import-QpmtnSchedule $Path -WarningAction Stop }
            $rows = foreach ($row in $results) {
                $dates = $row.Started, $row.Ended | Where-Object { $_ } |
                    ForEach-Object { $_.ToUniversalTime().ToString('s') }
                "$($row.Job)|$($row.Machine)|$($row.End + $row.Work + $row.Offset)|$($row.Status)|$dates|$($row.Output)"
            }

            $rows | Should -BeExactly @(
                'b|Slow|2.5|Failed|2026-12-21T21:06:19 2026-12-21T21:06:19|'
                'b|Fast|6.25|Skipped||'
                'Empty|Fast|0|Succeeded|2026-12-21T21:06:19 2026-12-21T21:06:20|done 1'
                "$zurich|Fast|3.75|Succeeded|2026-12-21T21:06:20 2026-12-21T21:06:21|done 1"
                "$zurich|Slow|6.25|Succeeded|2026-12-21T21:06:21 2026-12-21T21:06:22|done 2"
            )
            "$($results[0].Error)$($results[0].Error.Exception)" | Should -Match 'No space left'
            Format-Counts ($results | Measure-QpmtnSchedule) | Should -Be '3 1 1'

            $jobs = @{ Name = $zurich; Work = 3.75; Deadline = 2.5 }, @{ Name = 'b'; Work = 3.75 }, @{ Name = 'Empty'; Work = 0 }
            $verdict = $results | Test-QpmtnSchedule $jobs @{ Fast = 2; Slow = 1 } -Detailed
            $verdict.Violations.Kind | Should -Be AfterDeadline, TooLittleWork
        }
    }

    It 'keep their instants when they are saved again in another time zone' {
        Use-Environment @{ TZ = 'Asia/Kolkata' } {
            Import-QpmtnSchedule $PSScriptRoot/Saved/Results/1.0-de-DE.csv | Export-Csv TestDrive:/again.csv
        }
        Use-Environment @{ TZ = 'America/Denver' } {
            $started = (Import-QpmtnSchedule TestDrive:/again.csv)[0].Started
            $started.ToUniversalTime().ToString('s') | Should -Be '2026-12-21T21:06:19'
        }
    }

    It 'keep their clock when a tool has respelled the headings' {
        $path = "$PSScriptRoot/Saved/Results/1.0-en-US.csv"
        (Get-Content $path -Encoding UTF8) -creplace '(Start|End|Part)(?=Time|Count)', '$1 ' |
            Set-Content TestDrive:/worded.csv -Encoding UTF8
        Import-QpmtnSchedule TestDrive:/worded.csv | ConvertTo-Csv | Should -Be (Import-QpmtnSchedule $path | ConvertTo-Csv)
    }

    It 'open with a date that is missing, or with a warning of one that is damaged' {
        $header = 'Job,Machine,Start,End,Status,Started,Ended'
        Set-Content TestDrive:/lone.csv $header, 'a,x,0,1,Failed,2026-04-03 22:00:00,'
        $lone = Import-QpmtnSchedule TestDrive:/lone.csv
        $lone.Started | Should -BeOfType datetime
        $null -eq $lone.Ended | Should -BeTrue

        Set-Content TestDrive:/damaged.csv $header, 'a,x,0,1,Failed,2026-04-03 22:00:00,soon'
        $damaged = Import-QpmtnSchedule TestDrive:/damaged.csv -WarningVariable said -WarningAction SilentlyContinue
        $damaged.Ended | Should -Be soon
        $said | Should -BeLike "*line 2*'soon'*"
    }

    It 'have the day and month of their plan, of -Culture or of this culture, and else a warning' {
        $timed = New-Results (New-QpmtnSchedule 1 1 -StartTime $evening)
        $untimed = New-Results (New-QpmtnSchedule 1 1)
        Use-Culture en-GB { $timed | Export-Csv TestDrive:/timed.csv; $untimed | Export-Csv TestDrive:/untimed.csv }

        (Use-Culture en-US { Import-QpmtnSchedule TestDrive:/timed.csv -WarningAction Stop }).Started | Should -Be $evening
        (Use-Culture en-GB { Import-QpmtnSchedule TestDrive:/untimed.csv -WarningAction Stop }).Started | Should -Be $evening
        (Import-QpmtnSchedule TestDrive:/untimed.csv -Culture en-US -WarningAction Stop).Started.Month | Should -Be 3
        $said = Use-Culture en-US { Import-QpmtnSchedule TestDrive:/untimed.csv 3>&1 | Select-Object -First 1 }
        "$said" | Should -BeLike '*is read as 3 April 2026*-Culture*'
    }
}
