BeforeAll {
    . $PSScriptRoot/Servers.ps1
    $recipe = Get-Recipe Invoke-OverSsh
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
            dies { [Diagnostics.Process]::GetCurrentProcess().Kill() }
        }
        [pscustomobject] @{ Range = "$Job $Offset $Work"; Process = $PID; Connection = $env:SSH_CONNECTION }
    }

    function Invoke-Recipe($Items, $Ports, $Code = $recipe) {
        Use-SshHosts $sshd $Ports {
            $Items | & ([scriptblock]::Create($Code)) -Step $step -Journal $journal 2>$null 3>$null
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

    It 'runs all segments of a host in one session, and closes it' {
        $plan = New-QpmtnSchedule @{ Orders = 300; Users = 300 } @{ east = 2; west = 1 } -Granularity 1
        $loginsBefore = Get-LoginCount
        $results = Invoke-Recipe $plan $allUp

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
        $results = Invoke-Recipe $plan $westDown
        ($results | Where-Object Machine -eq east).Status | Should -Be Succeeded
        ($results | Where-Object Machine -eq west).Status | Should -Be Failed
        "$(($results | Where-Object Machine -eq west).Error)" | Should -BeLike '*west*SSH*'

        $loginsBefore = Get-LoginCount
        $results = Invoke-Recipe $plan $allUp
        ($results | Where-Object Job -eq Users).Output.Range | Should -Be 'Users 0 100'
        (Get-LoginCount) - $loginsBefore | Should -Be 1
    }

    It 'fails a step that exits with a code, throws or loses its session' {
        $start = 0
        $plan = foreach ($job in 'exits', 'throws', 'works', 'dies') {
            [pscustomobject] @{ Job = $job; Machine = 'east'; Start = $start; End = ++$start; Offset = 0; Work = 1 }
        }
        $results = Invoke-Recipe $plan $allUp

        $results.Status | Should -Be Failed, Failed, Succeeded, Failed
        "$($results[0].Error)" | Should -BeLike '*exit code 4*'
        "$($results[1].Error)" | Should -BeLike '*No such table*'
    }

    It 'lets the other host take over under Invoke-QpmtnJob' {
        $adapting = $recipe.Replace('Invoke-QpmtnSchedule', 'Invoke-QpmtnJob -Machine east, west -NoPreemption')
        $results = Invoke-Recipe @{ Orders = 200; Users = 100 } $westDown $adapting

        $done = $results | Where-Object Status -eq Succeeded
        $done.Machine | Should -Be east, east
        $done.Output.Range | Sort-Object | Should -Be 'Orders 0 200', 'Users 0 100'
    }
}
