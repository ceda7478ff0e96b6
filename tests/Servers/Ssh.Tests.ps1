BeforeAll {
    . $PSScriptRoot/Servers.ps1
    $recipe = Get-Recipe Invoke-OverSsh
    $fixedPlan = $recipe.Replace('Invoke-QpmtnJob -Machine $HostName -Granularity 1', 'Invoke-QpmtnSchedule')
    $sshd = Start-Sshd $TestDrive/sshd
    $closed = New-ClosedPort
    $allUp = @{ east = $sshd.Port; west = $sshd.Port }
    $westDown = @{ east = $sshd.Port; west = $closed.LocalEndPoint.Port }

    # Does what its job's name says, and tells where it ran.
    $step = "$TestDrive/step.ps1"
    Set-Content $step {
        param($Job, $Offset, $Work)
        switch ($Job) {
            exits { exit 4 }
            throws { throw 'No such table.' }
            cuts {
                # The first call to get here ends the sshd process that holds its connection.
                if (New-Item "$PSScriptRoot/cut" -ErrorAction SilentlyContinue) {
                    $holder = (Get-Process -Id $PID).Parent
                    while ($holder.Name -notlike 'sshd*') { $holder = $holder.Parent }
                    $holder.Kill()
                }
            }
            dies { [Diagnostics.Process]::GetCurrentProcess().Kill() }
        }
        [pscustomobject] @{ Range = "$Job $Offset $Work"; Process = $PID; Connection = $env:SSH_CONNECTION }
    }

    function Invoke-OverSsh($Items, $Ports, $Code = $fixedPlan) {
        Use-SshHosts $sshd $Ports {
            $Items | & ([scriptblock]::Create($Code)) @($Ports.Keys) $step $journal 2>$null 3>$null
        }
    }

    function Get-LoginCount {
        @(Select-String -LiteralPath $TestDrive/sshd/log 'Accepted publickey').Count
    }
}

AfterAll {
    Stop-Started $sshd.Process
    $closed.Dispose()
}

Describe 'The ssh recipe' {
    BeforeEach { $journal = "$TestDrive/$(New-Guid).log" }

    It 'runs the segments of a fixed plan in one session a host, and closes it' {
        $plan = New-QpmtnSchedule @{ Orders = 300; Users = 300 } @{ east = 2; west = 1 } -Granularity 1
        $loginsBefore = Get-LoginCount
        $results = Invoke-OverSsh $plan $allUp

        $results.Status | Should -Be (@('Succeeded') * 4)
        foreach ($result in $results) {
            $result.Output.Range | Should -Be "$($result.Job) $($result.Offset) $($result.Work)"
            $result.Output.Connection | Should -BeLike "127.0.0.1 * 127.0.0.1 $($sshd.Port)"
        }

        (Get-LoginCount) - $loginsBefore | Should -Be 2
        @($results | Group-Object Machine, { $_.Output.Process }).Count | Should -Be 2
        $sessions = $results.Output.Process | Sort-Object -Unique
        $sessions.Count | Should -Be 2
        Wait-Until { -not (Get-Process -Id $sessions -ErrorAction Ignore) } 'the sessions to end'
    }

    It 'fails a host that is down alone, and does the rest when it is back' {
        $plan = New-QpmtnSchedule @{ Orders = 200; Users = 100 } @{ east = 2; west = 1 } -NoPreemption
        $results = Invoke-OverSsh $plan $westDown
        ($results | Where-Object Machine -eq east).Status | Should -Be Succeeded
        ($results | Where-Object Machine -eq west).Status | Should -Be Failed

        # PowerShell gives either reason, depending on whether it first sees that ssh has ended or that its pipe has.
        "$(($results | Where-Object Machine -eq west).Error)" |
            Should -Match "^-BeginMachine failed on 'west'.*\[west\].*(SSH|A remote session might have ended)"

        $loginsBefore = Get-LoginCount
        $results = Invoke-OverSsh $plan $allUp
        ($results | Where-Object Job -eq Users).Output.Range | Should -Be 'Users 0 100'
        (Get-LoginCount) - $loginsBefore | Should -Be 1
    }

    It 'fails a step that exits with a code, throws or loses its session' {
        $start = 0
        $plan = foreach ($job in 'exits', 'throws', 'works', 'dies') {
            [pscustomobject] @{ Job = $job; Machine = 'east'; Start = $start; End = ++$start; Offset = 0; Work = 1 }
        }
        $results = Invoke-OverSsh $plan $allUp

        $results.Status | Should -Be Failed, Failed, Succeeded, Failed
        "$($results[0].Error)" | Should -BeLike '*exit code 4*'
        "$($results[1].Error)" | Should -BeLike '*No such table*'
    }

    It 'lets the other host take over from one that is down' {
        $results = Invoke-OverSsh @{ Orders = 200; Users = 100 } $westDown $recipe

        $done = $results | Where-Object Status -eq Succeeded
        $done.Machine | Get-Unique | Should -Be east
        $done.Output.Range | Should -Be ($done | ForEach-Object { "$($_.Job) $($_.Offset) $($_.Work)" })
        ($done | Measure-Object Work -Sum).Sum | Should -Be 300
    }

    It 'reconnects to its only host after the connection is cut' {
        $loginsBefore = Get-LoginCount
        $results = Invoke-OverSsh @{ cuts = 100 } @{ east = $sshd.Port } $recipe

        $results[0].Status | Should -Be Failed
        ($results | Where-Object Status -eq Succeeded | Measure-Object Work -Sum).Sum | Should -Be 100
        (Get-LoginCount) - $loginsBefore | Should -Be 2
    }
}
