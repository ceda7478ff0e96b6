BeforeAll {
    . $PSScriptRoot/RunHelpers.ps1
}

Describe '-Until' {
    BeforeEach { $journal = "$TestDrive/$(New-Guid).jsonl" }

    It 'starts no call after it, says what is left, and counts from each command' {
        $options = @{ Machine = 'x', 'y'; Journal = $journal; Until = '3s'; InformationAction = 'Ignore' }
        $step = { Start-Sleep -Milliseconds $_.Work }

        $first = @{ big = 60000 } | Invoke-QpmtnJob $step @options @quietly -wv warnings
        $second = @{ big = 60000 } | Invoke-QpmtnJob $step @options @quietly

        $first.Start | Should -BeLessThan 3
        "$warnings" | Should -BeLike "*-Until*1 job incomplete*left: 'big'*-Journal '$journal'*"
        $second[0].Offset | Should -Be ($first | Measure-Object Work -Sum).Sum
    }

    It 'skips the rest of a fixed plan, and leaves a journal to resume from if none was given' {
        $plan = New-QpmtnSchedule 2, 1 1

        $results = $plan | Invoke-QpmtnSchedule { Start-Sleep 4 } -Until 3 @quietly -wv warnings

        $saved = [regex]::Match("$warnings", "-Journal '(.*)'").Groups[1].Value
        $rest = $plan | Invoke-QpmtnSchedule { } -Journal $saved 6>$null
        Remove-Item -LiteralPath $saved
        $results.Status | Should -Be Succeeded, Skipped
        $rest.Job | Should -Be J2
    }

    It 'takes <Form>' -ForEach @(
        @{ Form = 'a time of day that is later today or tomorrow'; Until = { $args[0].ToString('HH:mm') } }
        @{ Form = 'a marked time of day'; Until = { $args[0].ToString('h:mm tt', [cultureinfo]::InvariantCulture) } }
        @{ Form = 'a date'; Until = { $args[0] } }
        @{ Form = 'a date as text'; Until = { $args[0].ToString('yyyy-MM-dd HH:mm') } }
    ) {
        $then = (Get-Date).AddHours(23)
        $job = @{ Name = 'later'; Work = 1; ReleaseTime = '3d' }

        $null = $job | Invoke-QpmtnJob { } -Machine x -Until (& $Until $then) @quietly -wv warnings

        "$warnings" | Should -BeLike "*-Until ($($then.ToString('yyyy-MM-dd HH:mm')):*"
    }

    It 'runs nothing if it has passed' {
        $past = (Get-Date).AddMinutes(-1)
        (1 | Invoke-QpmtnJob { } -Machine x -Until $past -Summary @quietly).Status | Should -Be Incomplete
        (New-QpmtnSchedule 1 1 | Invoke-QpmtnSchedule { } -Until $past @quietly).Status | Should -Be Skipped
    }

    It 'is refused as <Value>' -ForEach @(
        @{ Value = 'soon'; Id = 'InvalidTime' }
        @{ Value = ' '; Id = 'InvalidTime' }
        @{ Value = '5GB'; Id = 'InvalidTime' }
        @{ Value = '00:05:00'; Id = 'AmbiguousDate' }
    ) {
        Assert-Refused $Id { 1 | Invoke-QpmtnJob { } -Machine x -Until $Value } '-Until'
    }
}

Describe 'A signal' -Skip:$IsWindows {
    It '<Signal> stops <Command> as Ctrl+C does, and ends the process with <Code>' -ForEach @(
        @{ Signal = 'TERM'; Code = 143; Command = 'Invoke-QpmtnJob -Machine x' }
        @{ Signal = 'HUP'; Code = 129; Command = 'New-QpmtnSchedule -Machine 1 | Invoke-QpmtnSchedule' }
    ) {
        $folder = (New-Item -ItemType Directory "$TestDrive/$(New-Guid)").FullName
        $script = {
            Import-Module $args[0]
            Set-Location $PSScriptRoot
            try {
                1 | COMMAND -Journal run.log -EndMachine { Add-Content log EndMachine } {
                    try { sh -c 'echo $$ > id.new; mv id.new id; exec sleep 600' } finally { Add-Content log block }
                }
                Add-Content log 'went on'
            }
            finally {
                Add-Content log caller
            }
        }
        Set-Content $folder/run.ps1 "$script".Replace('COMMAND', $Command)

        # Whatever started the tests may ignore SIGHUP, and its children would too.
        $arguments = @('--default-signal=HUP') + (Get-PowerShellCommand) + '-File', "$folder/run.ps1", "$Root/Qpmtn.psd1"
        $start = [Diagnostics.ProcessStartInfo]::new('env', [string[]] $arguments)
        $start.RedirectStandardOutput = $true
        $process = [Diagnostics.Process]::Start($start)
        try {
            Wait-Until { Test-Path $folder/id } 'the program to start'
            sh -c "kill -$Signal $($process.Id)"
            Wait-Until { $process.HasExited } 'the process to end'
            $orphan = Get-Process -Id (Get-Content $folder/id) -ErrorAction Ignore | Where-Object WorkingSet64
        }
        finally {
            Stop-Started (@($process) + $orphan)
        }

        $orphan | Should -BeNullOrEmpty
        $process.ExitCode | Should -Be $Code
        Get-Content $folder/log | Should -Be block, EndMachine, caller
        $process.StandardOutput.ReadToEnd() | Should -Match "To resume, run the same command with -Journal '.*run.log'"
    }
}
