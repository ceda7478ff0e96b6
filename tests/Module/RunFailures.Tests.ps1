BeforeAll {
    . $PSScriptRoot/RunHelpers.ps1

    $one = New-QpmtnSchedule 1 1
}

Describe 'An exit code' {
    BeforeAll {
        Set-Content TestDrive:/four.ps1 'exit 4'
        Set-Content TestDrive:/zero.ps1 'exit 0'
        Set-Content TestDrive:/outer.ps1 './four.ps1'
        Set-Content TestDrive:/tolerant.ps1 './four.ps1; if ($LASTEXITCODE -gt 7) { throw "bad" }'
        Set-Content TestDrive:/advanced.ps1 '[CmdletBinding()] param() process { exit 4 }'
        Set-Content TestDrive:/relay.ps1 @'
$PSNativeCommandUseErrorActionPreference = $false
git no-such-command 2>$null
exit $LASTEXITCODE
'@

        function Invoke-Step($Script) {
            Use-Folder TestDrive:/ { $one | Invoke-QpmtnSchedule ([scriptblock]::Create($Script)) @quietly }
        }
    }

    It 'fails: <_>' -ForEach @(
        './four.ps1'
        '& ./four.ps1; "goes on"'
        './four.ps1; ./zero.ps1'
        './four.ps1; git --version'
        './four.ps1 | Out-Null'
        '. ./four.ps1'
        './outer.ps1'
        './advanced.ps1'
        './relay.ps1'
        'git no-such-command 2>&1'
        'git no-such-command 2>$null'
        '$null = git no-such-command *>&1'
        './four.ps1; if ($LASTEXITCODE -gt 3) { throw "exit code too high" }'
    ) {
        $result = Invoke-Step $_

        $result.Status | Should -Be Failed
        "$($result.Error)" | Should -Match 'exit'
    }

    It 'is accepted: <_>' -ForEach @(
        './zero.ps1'
        './tolerant.ps1'
        './four.ps1; if ($LASTEXITCODE -ge 8) { throw "bad" }'
        './four.ps1; $global:LASTEXITCODE = 0'
        '$PSNativeCommandUseErrorActionPreference = $false; git no-such-command'
        '$PSNativeCommandUseErrorActionPreference = $false; git no-such-command; if ($LASTEXITCODE -ge 8) { throw }'
        '$ErrorActionPreference = "Stop"; try { git no-such-command } catch { "caught" }'
    ) {
        (Invoke-Step $_).Status | Should -Be Succeeded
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
    It 'stops and fails a call, runs its finally block, and lets the other jobs go on' {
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
        Wait-Until { -not (Test-Path "$($run.Journal).lock") } 'the journal to be let go'
    }

    It 'gives each try its own time' {
        $tries = [Collections.Generic.List[int]]::new()
        $step = { ($using:tries).Add(1); if (($using:tries).Count -eq 1) { Start-Sleep 600 } }

        ($one | Invoke-QpmtnSchedule $step -Timeout 2 -RetryCount 1 @quietly).Status | Should -Be Succeeded
        $tries.Count | Should -Be 2
    }
}

Describe '-RetryDelay' {
    It 'waits between tries, twice as long each time' {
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
