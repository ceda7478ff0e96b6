BeforeAll {
    . $PSScriptRoot/RunHelpers.ps1
}

Describe 'Invoke-QpmtnSchedule -Downtime' {
    It 'holds back a late run until the window has ended' {
        $now = Get-Date
        $down = @{ Machine = 'M1'; Start = $now.AddMinutes(-1); End = $now.AddSeconds(2) }
        $plan = New-QpmtnSchedule 1 1 -StartTime $now.AddHours(-1) -Downtime $down

        $result = $plan | Invoke-QpmtnSchedule { } -Downtime $down @quietly

        $result.Started | Should -BeGreaterOrEqual $down.End
    }

    It 'holds back what follows a slow call, and a retry' -ForEach @(
        @{ Work = 0.01, 0.01; Step = { Start-Sleep 2 } }
        @{ Work = 0.01; Step = { Start-Sleep 2; throw 'broken' } }
    ) {
        $plan = New-QpmtnSchedule $Work 1

        $before = Get-Date
        $results = $plan | Invoke-QpmtnSchedule $Step -Downtime @{ Start = 1.9; End = 3.5 } -RetryCount 1 @quietly

        @($results)[-1].Started | Should -BeGreaterOrEqual $before.AddSeconds(3.5)
    }

    It 'counts in the unit of the plan' {
        $before = Get-Date
        $plan = New-QpmtnSchedule 1 1 -TimeUnit Minute

        $result = $plan | Invoke-QpmtnSchedule { } -Downtime @{ Start = 0; End = 0.03 }

        $result.Started | Should -BeGreaterOrEqual $before.AddSeconds(1.8)
    }

    It 'fails the segments of a machine that is down permanently, and ends' {
        $plan = 'Job,Machine,Start,End', 'a,x,0,1', 'b,y,0,1' | ConvertFrom-Csv

        $results = $plan | Invoke-QpmtnSchedule { } -Downtime @{ Machine = 'x'; Start = 0 } @quietly -ev errors

        ($results | Sort-Object Job).Status | Should -Be Failed, Succeeded
        $errors.FullyQualifiedErrorId | Should -BeLike 'MachineFailed,*'
    }

    It 'warns of a machine that the plan does not have' {
        $null = New-QpmtnSchedule 1 1 | Invoke-QpmtnSchedule { } -Downtime @{ Machine = 'M9'; Start = 0 } @quietly -wv told
        "$told" | Should -Match "'M9'.*'M1'"
    }
}

Describe 'Invoke-QpmtnSchedule and the clock' {
    It 'runs a plan without clock times at once, and warns that its waits are not kept' {
        $plan = New-QpmtnSchedule @{ Name = 'late'; Work = 1; ReleaseTime = 3600 } 1

        $result = $plan | Invoke-QpmtnSchedule { } @quietly -wv warnings

        $result.Status | Should -Be Succeeded
        "$warnings" | Should -Match "'late'.*waits are not kept.*-StartTime"
    }

    It 'warns when a plan begins long after its time, and not otherwise' {
        $null = New-QpmtnSchedule 1 1 -StartTime (Get-Date).AddHours(-2) | Invoke-QpmtnSchedule { } @quietly -wv late
        $null = New-QpmtnSchedule 1 1 -StartTime (Get-Date) | Invoke-QpmtnSchedule { } -wv onTime

        "$late" | Should -Match 'begins 2 h.* late'
        $onTime | Should -BeNullOrEmpty
    }

    It 'says until when it waits' {
        $start = (Get-Date).AddHours(3)
        $run = Start-Shell { param($Start) New-QpmtnSchedule 1 1 -StartTime $Start | Invoke-QpmtnSchedule { } } $start

        Wait-Until { @($run.Shell.Streams.Progress.ReadAll()).StatusDescription -like "*until*$($start.ToString('HH:mm'))*" } `
            'word of the wait'

        $run.Shell.Stop()
        $run.Shell.InvocationStateInfo.State | Should -Be Stopped
        $run.Shell.Dispose()
    }
}
