BeforeAll {
    . $PSScriptRoot/RunHelpers.ps1

    $one = New-QpmtnSchedule 1 1
}

# The table of what fails and what is accepted is in tests/Platforms/EngineCases.ps1.
Describe 'An exit code' {
    BeforeAll { Set-Content TestDrive:/four.ps1 'exit 4' }

    It 'fails a call of Invoke-QpmtnJob too' {
        $results = Invoke-QpmtnJob -Job 1 -Machine east { git no-such-command 2>$null; git --version } @quietly

        $results.Status | Get-Unique | Should -Be Failed
        "$($results[0].Error)" | Should -Match "'git.*' ended with exit code 1"
    }

    It "has the exception and the error id of PowerShell's own error" {
        $failed = $one | Invoke-QpmtnSchedule { git no-such-command } @quietly
        $caught = $one | Invoke-QpmtnSchedule @quietly {
            $ErrorActionPreference = 'Stop'
            try { git no-such-command }
            catch [Management.Automation.NativeCommandExitException] { $_.Exception.ExitCode }
        }

        $failed.Error.FullyQualifiedErrorId | Should -Be ProgramExitedWithNonZeroCode
        $failed.Error.Exception.ExitCode | Should -Be 1
        $caught.Status, $caught.Output | Should -Be Succeeded, 1
    }

    It 'fails a call in constrained language mode, unless it is read' {
        Invoke-InNewProcess -Arguments $Root {
            Import-Module "$($args[0])/Qpmtn.psd1"
            $ErrorActionPreference = 'Continue'
            $ExecutionContext.SessionState.LanguageMode = 'ConstrainedLanguage'
            $results = New-QpmtnSchedule 2, 1 1 | Invoke-QpmtnSchedule -ErrorAction SilentlyContinue {
                "$($ExecutionContext.SessionState.LanguageMode)"
                git no-such-command 2>$null
                if ($_.Job -eq 'J2') { $null = $LASTEXITCODE }
            }
            $results | ForEach-Object { "$($_.Status) $($_.Output)" }
        } | Should -Be 'Failed ConstrainedLanguage', 'Succeeded ConstrainedLanguage'
    }

    It 'is not accepted by logging it: <_>' -ForEach @(
        'Write-Verbose "ended with $LASTEXITCODE"'
        'Write-Verbose ("ended with {0}" -f $LASTEXITCODE)'
        '"$($_.Job) ended with $LASTEXITCODE" >> TestDrive:/log'
        'Add-Content TestDrive:/log "succeeded: $?"'
    ) {
        $result = $one | Invoke-QpmtnSchedule ([scriptblock]::Create("git no-such-command; $_")) @quietly
        "$($result.Error)" | Should -Match 'exit code 1'
    }

    It 'is checked again once the preference is restored' {
        $result = $one | Invoke-QpmtnSchedule @quietly {
            $before = $PSNativeCommandUseErrorActionPreference
            $PSNativeCommandUseErrorActionPreference = $false
            git no-such-command
            $PSNativeCommandUseErrorActionPreference = $before
            git no-such-command 2>$null
        }

        $result.Status | Should -Be Failed
    }

    It 'is accepted in every call once -BeginMachine has turned the preference off' {
        $begin = { $PSNativeCommandUseErrorActionPreference = $false }
        ($one | Invoke-QpmtnSchedule { git no-such-command } -BeginMachine $begin @quietly).Status |
            Should -Be Succeeded
    }

    It 'lets the later programs of its pipeline finish under Stop' -Skip:$IsWindows {
        $ErrorActionPreference = 'Stop'
        $result = $one | Invoke-QpmtnSchedule { sh -c 'echo b; echo a; exit 3' 2>&1 | sort; 'next' } @quietly

        $result.Status | Should -Be Failed
        $result.Output | Should -Be a, b
    }

    It 'does not come from a program whose pipe is closed early: <_>' -Skip:$IsWindows -ForEach @(
        'yes | Select-Object -First 1'
        'sh -c "yes | head -1"'
        ', "y" * 100000 | head -1'
    ) {
        $result = $one | Invoke-QpmtnSchedule ([scriptblock]::Create($_)) @quietly
        $result.Status, $result.Output | Should -Be Succeeded, y
    }

    It 'names the script, and does not outlast its call' {
        $results = Use-Folder TestDrive:/ {
            New-QpmtnSchedule 2, 1 1 | Invoke-QpmtnSchedule { if ($_.Job -eq 'J1') { ./four.ps1 } } @quietly
        }

        $results.Status | Should -Be Failed, Succeeded
        "$($results[0].Error)" | Should -Match "'four.ps1' ended with exit code 4"
    }
}

Describe '-Timeout' {
    It 'stops and fails a call, runs its finally block, and lets the other jobs continue' {
        $cleaned = [Threading.ManualResetEventSlim]::new()
        $step = { if ($_.Job -eq 'J1') { try { Start-Sleep 600 } finally { ($using:cleaned).Set() } } }

        $results = New-QpmtnSchedule 2, 1 1 | Invoke-QpmtnSchedule $step -Timeout 2 @quietly -ev errors

        $results.Status | Should -Be Failed, Succeeded
        $cleaned.IsSet | Should -BeTrue
        "$errors" | Should -Match "'J1'.*timeout of 2 s"
        $results[0].Error.CategoryInfo.Category | Should -Be OperationTimeout
    }

    It 'ends the program that a call has started, and the programs that it has started' -Skip:$IsWindows {
        $ids = "$TestDrive/ids"
        $result = $one | Invoke-QpmtnSchedule -Timeout 3 @quietly {
            sh -c 'sleep 600 & echo $$ $! > "$0"; wait; echo went on > "$0"' $using:ids
        }

        $started = -split (Get-Content $ids)
        function Get-Living { $started | Where-Object { (Get-Process -Id $_ -ErrorAction Ignore).WorkingSet64 } }
        try {
            "$($result.Error)" | Should -Match 'It was stopped'
            $started | Should -Match '^\d+$'
            Wait-Until { -not (Get-Living) } 'the programs to end'
        }
        finally {
            Get-Living | ForEach-Object { Stop-Process -Id $_ }
        }
    }

    It 'ends a program and its children before the retry, after: <_>' -Skip:$IsWindows -ForEach @(
        'sh -c "sh -c ''sh ./child.sh; touch went-on''; touch went-on"'
        'Start-Process sh ./child.sh -Wait'
        'saps sh ./child.sh -PassThru | Wait-Process'
        '(Microsoft.PowerShell.Management\Start-Process sh ./child.sh -PassThru).WaitForExit()'
    ) {
        $step = [scriptblock]::Create("if (Test-Path ids) { Get-Living } else { $_; Set-Content went-on '' }")
        function Get-Living {
            -split (Get-Content ids) | Where-Object { (Get-Process -Id $_ -ErrorAction Ignore).WorkingSet64 }
        }

        Use-Folder "TestDrive:/$(New-Guid)" {
            Set-Content child.sh 'sleep 600 & echo $$ $! > ids; wait'
            try {
                $result = $one | Invoke-QpmtnSchedule $step -Timeout 5 -RetryCount 1 @quietly

                $result.Status | Should -Be Succeeded
                $result.Output | Should -BeNullOrEmpty
                'ids' | Should -Exist
                'went-on' | Should -Not -Exist
            }
            finally {
                Get-Living | ForEach-Object { Stop-Process -Id $_ }
            }
        }
    }

    It 'lets the process exit while a call is stuck' {
        $script = "$TestDrive/stuck.ps1"
        Set-Content $script "Import-Module '$Root/Qpmtn.psd1'", {
            $stuck = { [Threading.Thread]::Sleep(600000) }
            $result = New-QpmtnSchedule 1 1 | Invoke-QpmtnSchedule $stuck -Timeout 3 -ErrorAction SilentlyContinue
            exit ("$($result.Error)" -match 'could not be stopped' ? 7 : 1)
        }
        $program, $options = Get-PowerShellCommand
        $process = [Diagnostics.Process]::Start($program, [string[]] ($options + '-File' + $script))

        try {
            $process.WaitForExit(120000) | Should -BeTrue
            $process.ExitCode | Should -Be 7
        }
        finally {
            Stop-Started $process
        }
    }

    It 'never runs a job beside a call of it that cannot be stopped, and still ends' {
        $plan = 'Job,Machine,Start,End,Part', 'a,x,0,1,1', 'a,y,1,2,2', 'b,x,1,2,1' | ConvertFrom-Csv
        $calls = [Collections.Concurrent.ConcurrentQueue[string]]::new()
        $release = [Threading.ManualResetEventSlim]::new()
        $step = { ($using:calls).Enqueue($_.Job); if ($_.Job -eq 'a') { ($using:release).Wait() } }
        $run = @{ Timeout = 2; RetryCount = 3; Journal = "$TestDrive/stuck.jsonl" }

        try {
            $results = $plan | Invoke-QpmtnSchedule $step @run @quietly
            Assert-Refused JournalInUse { $plan | Invoke-QpmtnSchedule $step @run } 'could not be stopped'
        }
        finally {
            $release.Set()
        }

        $calls | Should -Be a, b
        ($results | Sort-Object Job, Part).Status | Should -Be Failed, Skipped, Succeeded
        "$($results.Error)" | Should -Match 'could not be stopped'
        Wait-Until { -not (Test-Path "$($run.Journal).qpmtn-lock") } 'the journal to be let go'
    }

    It 'gives each attempt its own time' {
        $tries = [Collections.Generic.List[int]]::new()
        $step = { ($using:tries).Add(1); if (($using:tries).Count -eq 1) { Start-Sleep 600 } }

        ($one | Invoke-QpmtnSchedule $step -Timeout 2 -RetryCount 1 @quietly).Status | Should -Be Succeeded
        $tries.Count | Should -Be 2
    }
}

Describe 'Start-Process in a script block' -Skip:$IsWindows {
    It 'outputs its process only with -PassThru' {
        $result = $one | Invoke-QpmtnSchedule {
            Start-Process true -Wait
            Start-Process true
            (Start-Process false -Wait -PassThru).ExitCode
        }

        $result.Status, $result.Output | Should -Be Succeeded, 1
    }

    It 'reports its errors' {
        $failed = $one | Invoke-QpmtnSchedule { Start-Process /no/such/program -Wait -NoNewWindow } @quietly
        $tested = $one | Invoke-QpmtnSchedule { Start-Process true -WorkingDirectory /no/such -Wait -ea Ignore; $? }

        "$($failed.Error)" | Should -Match /no/such/program
        $tested.Output | Should -Be $false
    }
}

Describe '-RetryDelay' {
    It 'waits between attempts, twice as long each time' {
        $times = [Collections.Generic.List[datetime]]::new()
        $step = { ($using:times).Add([datetime]::UtcNow); throw 'broken' }

        $null = $one | Invoke-QpmtnSchedule $step -RetryCount 2 -RetryDelay 0.2 @quietly -wv warnings

        $times.Count | Should -Be 3
        ($times[1] - $times[0]).TotalSeconds | Should -BeGreaterOrEqual 0.2
        ($times[2] - $times[1]).TotalSeconds | Should -BeGreaterOrEqual 0.4
        "$($warnings[1])" | Should -Match '^Retry 2 of 2 .* in .*: broken'
    }
}

Describe 'A duration' {
    It 'may be given as <_>' -ForEach @(0.5, '0.5', '500ms', '0:00:00.5', [timespan]::FromSeconds(0.5)) {
        $result = $one | Invoke-QpmtnSchedule { Start-Sleep 600 } -Timeout $_ @quietly
        "$($result.Error)" | Should -Match 'timeout of (0.5 s|500 ms)'
    }

    It 'is refused as <Name> <Value>' -ForEach @(
        @{ Name = 'Timeout'; Value = 0 }
        @{ Name = 'Timeout'; Value = 'soon' }
        @{ Name = 'Timeout'; Value = '5GB' }
        @{ Name = 'RetryDelay'; Value = -1 }
    ) {
        $given = @{ $Name = $Value }
        Assert-Refused InvalidDuration { $one | Invoke-QpmtnSchedule { } @given } "-$Name", "$Value", '90min'
    }
}

Describe 'Results' {
    It 'go through ConvertTo-Json without a warning, and keep the reason of a failure' {
        $results = New-QpmtnSchedule 3, 3 2, 1 -StartTime (Get-Date).AddSeconds(-5) |
            Invoke-QpmtnSchedule { if ($_.Job -eq 'J1') { Get-Item /no/such/file } else { 1, 'two' } } @quietly

        $read = $results | ConvertTo-Json -WarningVariable warnings | ConvertFrom-Json

        $warnings | Should -BeNullOrEmpty
        ($read | Where-Object Status -eq Failed).Error.Message | Should -Match 'no/such/file'
        ($results | Where-Object Status -eq Failed).Error | Should -BeOfType ([Management.Automation.ErrorRecord])
    }
}
