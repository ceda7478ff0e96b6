# How near the optimum a run ends is shown in virtual time by the xUnit tests, and with real sleeps by a benchmark.
BeforeAll {
    . $PSScriptRoot/RunHelpers.ps1

    $jobs = [ordered] @{ a = 300; b = 250; c = 150; d = 20 }
    $machines = [ordered] @{ x = 800; y = 400; z = 200 }
    $sleep = { Start-Sleep -Milliseconds ($_.Work * 1000 / ($using:machines)[$_.Machine]) }

    function Assert-Done($Results, $Names = $jobs.Keys) {
        $Names | ForEach-Object { Assert-Tiled ($Results | Where-Object Job -eq $_) $jobs[$_] }
    }
}

Describe 'Invoke-QpmtnJob' {
    It 'tiles every job in order with whole ranges, when speeds are <How>' -ForEach @(
        @{ How = 'right'; Guess = @{ x = 800; y = 400; z = 200 } }
        @{ How = 'off a thousandfold'; Guess = @{ x = 0.8; y = 400000; z = 200 } }
        @{ How = 'left out'; Guess = 'x', 'y', 'z' }
    ) {
        $results = $jobs | Invoke-QpmtnJob $sleep -Machine $Guess -wv warnings

        Assert-Done $results
        $results.Work | Where-Object { $_ % 1 } | Should -BeNullOrEmpty
        $results.Machine | Sort-Object -Unique | Should -Be x, y, z
        $warnings | Should -BeNullOrEmpty
    }

    It 'gives the script its range, what remains and its own columns' {
        $job = [pscustomobject] @{ Name = 'a'; Work = 300; From = 1000; Dest = '/backup' }
        $machine = [pscustomobject] @{ Name = 'x'; Speed = 1000; Address = 'east' }
        $options = @{ Property = 'Dest', 'Address'; OffsetProperty = 'From'; SliceTime = 0.05 }

        $results = $job | Invoke-QpmtnJob { Start-Sleep -Milliseconds $_.Work; $_ } -Machine $machine @options

        $given = $results.Output
        Get-Columns $given | Should -Be 'Job,Machine,Offset,Work,Part,Remaining,Dest,Address'
        Assert-Tiled $results 300 -Offset 1000
        $given.Part | Should -Be (1..$results.Count)
        $given.Remaining | Should -Be ($results | ForEach-Object { 1300 - $_.Offset - $_.Work })
        $results.Count | Should -BeGreaterThan 1
        $results | ForEach-Object { "$($_.Dest) $($_.Address)" } | Get-Unique | Should -Be '/backup east'
    }

    It 'takes files, empty ones too' {
        $folder = New-Item -ItemType Directory "$TestDrive/$(New-Guid)"
        [IO.File]::WriteAllBytes("$folder/full", [byte[]]::new(5000))
        [IO.File]::WriteAllBytes("$folder/empty", @())

        $results = Get-ChildItem $folder | Invoke-QpmtnJob { } -Machine @{ Fibre = '110MB/s'; Vpn = '200Mbps' }

        Assert-Tiled ($results | Where-Object Job -like *full) 5000
        ($results | Where-Object Job -like *empty).Status | Should -Be Succeeded
    }

    It 'cuts only at -Granularity, and never with -NoPreemption' {
        $cut = $jobs | Invoke-QpmtnJob $sleep -Machine $machines -Granularity 40
        $whole = $jobs | Invoke-QpmtnJob $sleep -Machine $machines -NoPreemption

        Assert-Done $cut
        $cut.Offset | Where-Object { $_ % 40 } | Should -BeNullOrEmpty
        ($whole | Sort-Object Job).Work | Should -Be 300, 250, 150, 20
    }

    It 'gives results at their real times, which can be measured and drawn' {
        $results = $jobs | Invoke-QpmtnJob $sleep -Machine $machines

        foreach ($result in $results) {
            $result.End - $result.Start - ($result.Ended - $result.Started).TotalSeconds |
                ForEach-Object { [Math]::Abs($_) } | Should -BeLessThan 1e-6
        }
        ($results | Measure-QpmtnSchedule -By Machine).ObservedSpeed | Should -BeGreaterThan 0
        $results | Show-QpmtnSchedule | Out-String | Should -Match 'x'
        $null = $results | ConvertTo-Json -WarningVariable warnings
        $warnings | Should -BeNullOrEmpty
    }

    It 'runs nothing for -WhatIf, or for no jobs' {
        $calls = [Collections.Generic.List[int]]::new()
        $jobs | Invoke-QpmtnJob { ($using:calls).Add(1) } -Machine $machines -WhatIf | Should -BeNullOrEmpty
        @() | Invoke-QpmtnJob { ($using:calls).Add(1) } -Machine $machines | Should -BeNullOrEmpty
        $calls.Count | Should -Be 0
    }

    It 'gives each decision and its reason under -Debug, and does not prompt' {
        $lines = @{ a = 5 } | Invoke-QpmtnJob { } -Machine x -NoPreemption -Debug 5>&1

        $lines[0] | Should -BeOfType ([Management.Automation.DebugRecord])
        "$($lines[0])" | Should -Match "^'x' .* 5 of 'a'.*: .+"
        $lines[-1].Status | Should -Be Succeeded
    }

    It 'runs one job on several machines at once with -Unordered, and resumes it across a gap' {
        $run = @{ Machine = 'x', 'y', 'z'; Journal = "$TestDrive/unordered.log"; Granularity = 10; InformationAction = 'Ignore' }
        $first = @{ a = 3000 } | Invoke-QpmtnJob @run -Unordered -MaxAttempts 1 @quietly {
            Start-Sleep -Milliseconds $_.Work
            if ($_.Offset -le 1000 -and $_.Offset + $_.Work -gt 1000) { throw 'broken' }
        }

        $second = @{ a = 3000 } | Invoke-QpmtnJob { } @run

        $first.Machine | Sort-Object -Unique | Should -Be x, y, z
        $reached = 0
        foreach ($call in @($first) + $second | Where-Object Status -eq Succeeded | Sort-Object Offset) {
            $call.Offset | Should -Be $reached
            $reached += $call.Work
        }
        $reached | Should -Be 3000
        Import-QpmtnSchedule $run.Journal | Test-QpmtnSchedule @{ a = 3000 } x, y, z | Should -BeTrue
    }

    It 'refuses options that cannot go together' {
        $whole = @{ Job = $jobs; Machine = $machines; NoPreemption = $true }
        Assert-Refused IncompatibleOptions { Invoke-QpmtnJob { } @whole -SliceTime 5 } '-SliceTime'
        Assert-Refused IncompatibleOptions { Invoke-QpmtnJob { } @whole -Granularity 5 } '-Granularity'
        Assert-Refused IncompatibleOptions { Invoke-QpmtnJob { } @whole -Unordered } '-Unordered'
    }

    It 'shows the work done, the speeds and the expected end' {
        $run = Start-Shell {
            @{ big = '2000MB' } | Invoke-QpmtnJob { Start-Sleep -Milliseconds ($_.Work / 1e5) } -Machine @{ east = '90MB/s' }
        }

        $shown = 'B of [\d.]+ GB, ends .*\d\d:\d\d.*; east [\d.]+ MB/s'
        Wait-Until { @($run.Shell.Streams.Progress.ReadAll()).StatusDescription -match $shown } 'progress'

        $run.Shell.Stop()
        $run.Shell.InvocationStateInfo.State | Should -Be Stopped
        $run.Shell.Dispose()
    }

    It 'keeps the progress short with six long host names, and names a call that is overdue' {
        $run = Start-Shell {
            $hosts = 1..6 | ForEach-Object { "backup-node-$_.storage.example.org" }
            1..8 | ForEach-Object { @{ Name = "db$_"; Work = '60MB' } } | Invoke-QpmtnJob -Machine $hosts {
                $hangs = $_.Job -eq 'db3' -and $_.Offset -gt 0 -and $_.Remaining -eq 0
                Start-Sleep -Milliseconds ($hangs ? 600000 : $_.Work / 20KB)
            }
        }

        try {
            $shown = $run.Shell.Streams.Progress
            Wait-Until { @($shown).StatusDescription -match '^[^;]+; 6 of 6 machines working, [\d.]+ MB/s$' } 'the speed'
            Wait-Until { @($shown).StatusDescription -like 'overdue: db3 on *.example.org; * MB' } 'the overdue call'
            "$($run.Shell.Streams.Warning)" | Should -BeLike "*'db3'*on 'backup-node-*' is overdue*-Timeout*"
        }
        finally {
            $run.Shell.Stop()
            $run.Shell.Dispose()
        }
    }
}

Describe 'Invoke-QpmtnJob, when things fail' {
    It 'does the work of a machine that <Fault> elsewhere, with no error' -ForEach @(
        @{ Fault = 'throws'; Run = @{ ScriptBlock = { if ($_.Machine -eq 'x') { throw 'dead' } } } }
        @{ Fault = 'hangs'; Run = @{ ScriptBlock = { if ($_.Machine -eq 'x') { Start-Sleep 600 } }; Timeout = 2 } }
        @{ Fault = 'cannot begin'; Run = @{ ScriptBlock = { }; BeginMachine = { if ($_ -eq 'x') { throw 'dead' } } } }
    ) {
        $results = $jobs | Invoke-QpmtnJob -Machine $machines @Run @quietly -ev errors

        Assert-Done $results
        $results | Where-Object { $_.Machine -eq 'x' -and $_.Status -eq 'Succeeded' } | Should -BeNullOrEmpty
        $errors | Should -BeNullOrEmpty
    }

    It 'gives up a job that fails everywhere, with one error, and keeps every machine' {
        $results = $jobs | Invoke-QpmtnJob -Machine $machines @quietly -ev errors -wv warnings {
            if ($_.Job -eq 'b') { throw 'unreadable' }
            & $using:sleep
        }

        Assert-Done $results a, c, d
        $errors.Count | Should -Be 1
        $errors.FullyQualifiedErrorId | Should -BeLike 'JobFailed,*'
        "$errors" | Should -Match "'b'.*unreadable"
        $warnings | Should -BeNullOrEmpty
    }

    It 'ends with an error and a journal to resume from, if no machine works' {
        $failure = try { $null = $jobs | Invoke-QpmtnJob { throw 'no network' } -Machine $machines 3>$null } catch { $_ }

        try {
            $failure.FullyQualifiedErrorId | Should -BeLike 'NoMachineWorks,*'
            "$failure" | Should -Match "-Journal '$([regex]::Escape($failure.TargetObject))'.*no network"
            Assert-Done ($jobs | Invoke-QpmtnJob { } -Machine $machines -Journal $failure.TargetObject)
        }
        finally {
            Remove-Item -LiteralPath $failure.TargetObject
        }
    }

    It 'ends, and runs no job twice at once, if a call cannot be stopped' {
        $release = [Threading.ManualResetEventSlim]::new()
        $step = { if ($_.Job -eq 'a') { ($using:release).Wait() } }

        try {
            $results = $jobs | Invoke-QpmtnJob $step -Machine $machines -Timeout 2 @quietly -ev errors
        }
        finally {
            $release.Set()
        }

        Assert-Done $results b, c, d
        ($results | Where-Object Job -eq a).Status | Should -Be Failed
        "$errors" | Should -Match "'a'.*could not be stopped"
    }
}

Describe 'Invoke-QpmtnJob and the clock' {
    It 'keeps release times and downtime without -StartTime' {
        $before = Get-Date
        $timed = @{ Name = 'now'; Work = 1 }, @{ Name = 'later'; Work = 1; ReleaseTime = 2 }

        $results = $timed | Invoke-QpmtnJob { } -Machine @{ x = 100 } -Downtime @{ Start = 0; End = 1 }

        $results.Job | Should -Be now, later
        $results[0].Started | Should -BeGreaterOrEqual $before.AddSeconds(1)
        $results[1].Started | Should -BeGreaterOrEqual $before.AddSeconds(2)
    }

    It 'waits for -StartTime, and then has clock times' {
        $start = (Get-Date).AddSeconds(1)
        $result = 1 | Invoke-QpmtnJob { } -Machine 100 -StartTime $start
        $result.StartTime | Should -BeGreaterOrEqual $start
    }

    It 'warns once a deadline looks lost, and continues' {
        $job = @{ Name = 'urgent'; Work = 300; Deadline = 0.2 }

        $results = $job | Invoke-QpmtnJob $sleep -Machine @{ z = 20000 } @quietly -wv warnings

        Assert-Tiled $results 300
        "$warnings" | Should -Match "'urgent' is expected to miss its deadline by about"
    }
}

Describe 'Invoke-QpmtnJob, resumed' {
    BeforeEach {
        $journal = "$TestDrive/$(New-Guid).jsonl"
        $first = $jobs | Invoke-QpmtnJob -Machine $machines -Journal $journal -Granularity 10 -SliceTime 0.05 @quietly {
            if ($_.Job -eq 'a' -and $_.Offset -ge 100) { throw 'broken' }
            & $using:sleep
        }
    }

    It 'continues with other machines and added jobs' {
        $second = $jobs + @{ e = 50 } | Invoke-QpmtnJob { } -Machine v, w -Journal $journal

        $second.Job | Sort-Object -Unique | Should -Be a, e
        ($second | Where-Object Job -eq a)[0].Offset | Should -BeGreaterOrEqual 100
        Assert-Done ($first + $second)
        Assert-Done (Import-QpmtnSchedule $journal)
    }

    It 'starts from the speeds that it has learned' {
        $wild = @{ x = 1e9; y = 1e9; z = 1e9 }

        $second = $jobs | Invoke-QpmtnJob { } -Machine $wild -Journal $journal -SliceTime 0.1

        $second[0].Work | Should -BeLessOrEqual (0.1 * 2 * $machines.x)
    }

    It 'refuses a job whose size has changed, by name' {
        $changed = @{ a = 301; b = 250 }
        Assert-Refused JournalMismatch { $changed | Invoke-QpmtnJob { } -Machine x -Journal $journal } "'a'", 301, 300
    }

    It 'refuses quite other jobs, and warns of unfinished ones that are left out' {
        Assert-Refused JournalMismatch { @{ q = 1 } | Invoke-QpmtnJob { } -Machine x -Journal $journal } 'other work'

        @{ b = 250 } | Invoke-QpmtnJob { } -Machine x -Journal $journal @quietly -wv warnings | Should -BeNullOrEmpty
        "$warnings" | Should -Match "work left for 'a'"
    }
}
