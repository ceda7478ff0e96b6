BeforeAll {
    . $PSScriptRoot/Helpers.ps1

    # J1 goes from M1 to M2, and J2 the other way.
    $swap = New-QpmtnSchedule 3, 3 2, 1
    function Get-Statuses($Results) { $Results | ForEach-Object { "$($_.Job).$($_.Part) $($_.Status)" } | Sort-Object }
}

Describe 'Invoke-QpmtnSchedule' {
    It 'runs machines side by side, each in one runspace of its own' {
        $meeting = [Threading.Barrier]::new(2)
        $results = $swap | Invoke-QpmtnSchedule { if (-not ($using:meeting).SignalAndWait(60000)) { throw 'alone' }; [runspace]::DefaultRunspace.Id }

        $results.Status | Get-Unique | Should -Be Succeeded
        @($results | Group-Object Machine, Output).Count | Should -Be 2
        @($results | Group-Object Output).Count | Should -Be 2
    }

    It 'holds a part back until the one before has ended, whatever the order of input' {
        $plan = 'Job,Machine,Start,End,Part', 'a,y,1,2,2', 'c,z,1,2,1', 'b,z,0,1,1', 'a,x,0,1,1' | ConvertFrom-Csv
        $log, $othersDone = [Collections.Concurrent.ConcurrentQueue[string]]::new(), [Threading.ManualResetEventSlim]::new()
        $null = $plan | Invoke-QpmtnSchedule {
            if ($_.Machine -eq 'x') { $null = ($using:othersDone).Wait(60000) }
            ($using:log).Enqueue("$($_.Job)$($_.Part)")
            if ($_.Job -eq 'c') { ($using:othersDone).Set() }
        }
        $log | Should -Be b1, c1, a1, a2
    }

    It 'does not start a segment before its StartTime' {
        $result = New-QpmtnSchedule 1 1 -StartTime (Get-Date).AddSeconds(1) | Invoke-QpmtnSchedule { Get-Date }
        $result.Output | Should -BeGreaterOrEqual $result.StartTime
    }

    It 'gives the script its variables, arguments, functions and location' {
        function Get-Inner($Text) { "<$Text>" }
        function Get-Outer { Get-Inner "$args" }
        $list, $splat = (5, 6), @{ Text = 'splat' }
        $result = Use-Folder 'TestDrive:/odd [name]' {
            $swap[0] | Invoke-QpmtnSchedule { param($A, $B) Get-Outer $A $B $using:list[1] $_.Job; Get-Inner @using:splat; Split-Path $PWD -Leaf } -ArgumentList '-x', 2
        }
        $result.Output | Should -Be '<-x 2 6 J1>', '<splat>', 'odd [name]'
        ($result | ConvertTo-Csv | ConvertFrom-Csv).Output | Should -Be '<-x 2 6 J1>, <splat>, odd [name]'
        Assert-Refused UsingVariableNotFound { $swap | Invoke-QpmtnSchedule { $using:unset } } 'unset'
    }

    It 'leaves $using: in a block that is handed on to its own command' {
        $outer = 'outer'
        ($swap[0] | Invoke-QpmtnSchedule { $job = $_.Job; 1 | ForEach-Object -Parallel { "$using:job $using:outer" } }).Output | Should -Be 'J1 outer'
    }

    It 'passes on warnings, verbose output and information' {
        $streams = $swap[0] | Invoke-QpmtnSchedule { Write-Warning w; Write-Verbose v; Write-Information i } -Verbose 3>&1 4>&1 6>&1
        $streams | Where-Object { "$_".Length -eq 1 } | ForEach-Object { "$($_.GetType().Name) $_" } | Should -Be 'WarningRecord w', 'VerboseRecord v', 'InformationRecord i'
    }

    It 'hands names over as data' {
        $name = '$(throw 1)"; exit 1 #'''
        (New-QpmtnSchedule @{ $name = 1 } @{ $name = 1 } | Invoke-QpmtnSchedule { $_.Job + $_.Machine }).Output | Should -BeExactly ($name * 2)
    }

    It 'fails a segment on <Fault>, skips the rest of its job, and continues' -ForEach @(
        @{ Fault = 'throw "broken"'; Told = 'broken' }
        @{ Fault = 'Write-Error "broken"'; Told = 'broken' }
        @{ Fault = 'exit 3'; Told = 'exit 3' }
        @{ Fault = 'git no-such-command'; Told = 'exit code' }
    ) {
        $results = $swap | Invoke-QpmtnSchedule ([scriptblock]::Create("if (`$_.Job -eq 'J1') { $Fault }")) -ErrorVariable errors -ErrorAction SilentlyContinue -WarningAction SilentlyContinue

        Get-Statuses $results | Should -Be 'J1.1 Failed', 'J1.2 Skipped', 'J2.1 Succeeded', 'J2.2 Succeeded'
        "$($results.Error)" | Should -Match $Told
        $errors.FullyQualifiedErrorId | Should -BeLike 'SegmentFailed,*'
        $errors.TargetObject.Job | Should -Be J1
    }

    It 'retries first' {
        $tries = [Collections.Generic.List[int]]::new()
        $flaky = { ($using:tries).Add(1); if (($using:tries).Count -lt 3) { throw 'not yet' } }
        ($swap[0] | Invoke-QpmtnSchedule $flaky -RetryCount 5 -WarningAction SilentlyContinue).Status | Should -Be Succeeded
        $tries.Count | Should -Be 3
    }

    It 'starts nothing new under -ErrorAction Stop, but lets what runs end' {
        $plan = 'Job,Machine,Start,End', 'a,x,0,1', 'b,y,0,1', 'c,y,1,2', 'd,x,1,2' | ConvertFrom-Csv
        $running, $failed = [Threading.ManualResetEventSlim]::new(), [Threading.ManualResetEventSlim]::new()
        $results = [Collections.Generic.List[object]]::new()
        $step = { if ($_.Job -eq 'a') { $null = ($using:running).Wait(60000); throw 'broken' }; ($using:running).Set(); $null = ($using:failed).Wait(60000) }

        { $plan | Invoke-QpmtnSchedule $step -ErrorAction Stop | ForEach-Object { $results.Add($_); $failed.Set() } } | Should -Throw -ErrorId 'SegmentFailed,*'
        Get-Statuses $results | Should -Be 'a. Failed', 'b. Succeeded', 'c. Skipped', 'd. Skipped'
    }

    It 'resumes from a CSV saved in another culture, with numbers as numbers' {
        $first = New-QpmtnSchedule 1.5, 1.5 2, 1 | Invoke-QpmtnSchedule { if ($_.Job -eq 'J2') { throw 'broken' } } -ErrorAction SilentlyContinue
        Use-Culture de-DE { $first | Export-Csv TestDrive:/run.csv }

        foreach ($saved in (Import-Csv TestDrive:/run.csv), (Import-QpmtnSchedule TestDrive:/run.csv)) {
            $second = $saved | Where-Object Status -ne Succeeded | Invoke-QpmtnSchedule { $_.Offset + $_.Work }
            Get-Statuses $second | Should -Be 'J2.1 Succeeded', 'J2.2 Succeeded'
            $second.Output | Should -Be 0.5, 1.5
            Get-Columns $second | Should -Be (Get-Columns $first)
        }
    }

    It 'gives results whose observed speeds feed the next plan' {
        $results = 'Job,Machine,Start,End,Work,Status,Started,Ended', 'a,x,0,1,60,Succeeded,03/04/2026 23:59:50,04/04/2026 00:00:10', 'b,x,1,2,99,Failed,,' | ConvertFrom-Csv
        $machines = $results | Measure-QpmtnSchedule -By Machine
        $machines.ObservedSpeed | Should -Be 3
        (New-QpmtnSchedule 6 $machines).End | Should -Be 2
        ($swap | Invoke-QpmtnSchedule { } | Measure-QpmtnSchedule -By Machine).ObservedSpeed | Should -BeGreaterThan 0
    }

    It 'runs nothing for -WhatIf, or for a plan that would deadlock' {
        $ran = [Collections.Generic.List[int]]::new()
        $swap | Invoke-QpmtnSchedule { ($using:ran).Add(1) } -WhatIf | Should -BeNullOrEmpty
        $circle = $swap | Select-Object Job, Machine, Start, End, @{ n = 'Part'; e = { 3 - $_.Part } }
        Assert-Refused PlanWouldDeadlock { $circle | Invoke-QpmtnSchedule { ($using:ran).Add(1) } } "'J1', 'J2'"
        $ran.Count | Should -Be 0
    }

    It 'stops its workers on Ctrl+C and leaves no runspace' {
        $busy, $closed = [Threading.CountdownEvent]::new(2), [Collections.Concurrent.ConcurrentBag[runspace]]::new()
        $run = Start-Shell { param($Busy, $Seen) New-QpmtnSchedule 3, 3 2, 1 | Invoke-QpmtnSchedule { ($using:Seen).Add([runspace]::DefaultRunspace); ($using:Busy).Signal(); Start-Sleep 600 } } $busy, $closed
        $busy.Wait(60000) | Should -BeTrue
        $run.Shell.Stop()

        [Threading.SpinWait]::SpinUntil({ -not ($closed.RunspaceStateInfo.State -ne 'Closed') }, 60000) | Should -BeTrue
        $closed.Count | Should -Be 2
        $run.Shell.Dispose()
    }
}
