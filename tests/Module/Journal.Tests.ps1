BeforeAll {
    . $PSScriptRoot/RunHelpers.ps1

    $PSDefaultParameterValues = @{ 'Invoke-Qpmtn*:InformationAction' = 'Ignore' }

    # J1 goes from M1 to M2, and J2 the other way.
    $swap = New-QpmtnSchedule 3, 3 2, 1
    $failLast = { if ($_.Job -eq 'J1' -and $_.Part -eq 2) { throw 'broken' } }

    function Get-Parts($Results) { $Results | ForEach-Object { "$($_.Job).$($_.Part)" } | Sort-Object }
}

Describe 'A journal of a plan' {
    BeforeEach { $journal = "$TestDrive/$(New-Guid) [1].jsonl" }

    It 'lets the same command continue with what did not succeed, and then warns that nothing is left' {
        $null = $swap | Invoke-QpmtnSchedule $failLast -Journal $journal @quietly

        $second = $swap | Invoke-QpmtnSchedule { } -Journal $journal
        $third = $swap | Invoke-QpmtnSchedule { } -Journal $journal @quietly -wv warnings

        Get-Parts $second | Should -Be J1.2
        $third | Should -BeNullOrEmpty
        "$warnings" | Should -Match '^Nothing is left'
        Import-QpmtnSchedule -LiteralPath $journal | Test-QpmtnSchedule 3, 3 2, 1 | Should -BeTrue
    }

    It 'is only ever added to, in lines of JSON, and leaves no lock' {
        $null = $swap | Invoke-QpmtnSchedule $failLast -Journal $journal @quietly
        $before = Get-Content -LiteralPath $journal -Raw

        $null = $swap | Invoke-QpmtnSchedule { "a `"b`"`n\ 😀" } -Journal $journal

        (Get-Content -LiteralPath $journal -Raw).StartsWith($before) | Should -BeTrue
        $lines = Get-Content -LiteralPath $journal | ConvertFrom-Json
        $lines[0].version | Should -Be 2
        $lines[-1].result.Output | Should -BeExactly "a `"b`"`n\ 😀"
        Test-Path -LiteralPath "$journal.qpmtn-lock" | Should -BeFalse
    }

    It 'holds each part before the next starts, and can be read during the run' {
        $results = $swap | Invoke-QpmtnSchedule -Journal $journal {
            $job = $_.Job
            $rows = Import-QpmtnSchedule -LiteralPath $using:journal -WarningAction SilentlyContinue
            @($rows | Where-Object Job -eq $job).Count
        }

        $results.Output | Should -Be ($results.Part | ForEach-Object { $_ - 1 })
    }

    It 'knows the plan again when it is <How>' -ForEach @(
        @{ How = 'made with another start'; Again = { New-QpmtnSchedule 3, 3 2, 1 -StartTime (Get-Date).AddSeconds(-9) } }
        @{ How = 'in another order'; Again = { $swap | Sort-Object Start, Job -Descending } }
        @{ How = 'read from JSON'; Again = { $swap | ConvertTo-Json | ConvertFrom-Json } }
        @{ How = 'read from a German CSV'; Again = { Use-Culture de-DE { $swap | ConvertTo-Csv } | ConvertFrom-Csv } }
    ) {
        $null = $swap | Invoke-QpmtnSchedule $failLast -Journal $journal @quietly
        Get-Parts (& $Again | Invoke-QpmtnSchedule { } -Journal $journal) | Should -Be J1.2
    }

    It 'continues after a last line that is torn anywhere' {
        $null = $swap | Invoke-QpmtnSchedule { 'é' } -Journal $journal
        $whole = [IO.File]::ReadAllBytes($journal)

        foreach ($length in 0..($whole.Length - 2) | Where-Object { $_ % 97 -eq 0 }) {
            $kept = [byte[]] @($whole | Select-Object -First $length)
            [IO.File]::WriteAllBytes($journal, $kept)
            $recorded = [regex]::Matches([Text.Encoding]::UTF8.GetString($kept), '"Error":null}}').Count

            @($swap | Invoke-QpmtnSchedule { } -Journal $journal).Count | Should -Be (4 - $recorded)
            (Import-QpmtnSchedule -LiteralPath $journal).Status | Should -Be (, 'Succeeded' * 4)
        }
    }

    It 'continues after Ctrl+C, and is refused until then' {
        $busy = [Threading.CountdownEvent]::new(2)
        $run = Start-Shell -Arguments $busy, $journal {
            param($Busy, $Journal)
            $step = { if ($_.Part -eq 2) { ($using:Busy).Signal(); Start-Sleep 600 } }
            New-QpmtnSchedule 3, 3 2, 1 | Invoke-QpmtnSchedule $step -Journal $Journal
        }
        $busy.Wait(60000) | Should -BeTrue

        Assert-Refused JournalInUse { $swap | Invoke-QpmtnSchedule { } -Journal $journal } 'another run'
        $run.Shell.Stop()
        $run.Shell.Dispose()

        Get-Parts ($swap | Invoke-QpmtnSchedule { } -Journal $journal) | Should -Be J1.2, J2.2
    }

    It 'is refused, and left as it is, for <What>' -ForEach @(
        @{ What = 'other work'; Run = { New-QpmtnSchedule 3, 4 2, 1 | Invoke-QpmtnSchedule { } -Journal $journal } }
        @{ What = 'a part of the plan'; Run = { $swap[0] | Invoke-QpmtnSchedule { } -Journal $journal } }
        @{ What = 'the other cmdlet'; Run = { 3, 3 | Invoke-QpmtnJob { } -Machine 2, 1 -Journal $journal } }
    ) {
        $null = $swap | Invoke-QpmtnSchedule $failLast -Journal $journal @quietly
        $before = Get-Content -LiteralPath $journal -Raw

        Assert-Refused JournalMismatch $Run 'other work', 'new path'
        Get-Content -LiteralPath $journal -Raw | Should -BeExactly $before
    }

    It 'never takes the place of another file' {
        Set-Content -LiteralPath $journal 'my notes' -NoNewline

        Assert-Refused InvalidJournal { $swap | Invoke-QpmtnSchedule { } -Journal $journal } 'not a Qpmtn journal'
        Get-Content -LiteralPath $journal -Raw | Should -BeExactly 'my notes'
    }

    It 'starts nothing if it cannot be made at <_>' -ForEach 'missing/folder/run.jsonl', '.' {
        $calls = [Collections.Generic.List[int]]::new()
        $path = Join-Path $TestDrive $_

        Assert-Refused JournalNotWritten { $swap | Invoke-QpmtnSchedule { ($using:calls).Add(1) } -Journal $path }
        $calls.Count | Should -Be 0
    }

    It 'leaves the lock file of another program alone' {
        Set-Content -LiteralPath "$journal.lock" 'GEM'

        $null = $swap | Invoke-QpmtnSchedule { } -Journal $journal

        Get-Content -LiteralPath "$journal.lock" | Should -Be GEM
    }

    It 'starts nothing new once it is <How>' -Skip:$IsWindows -ForEach @(
        @{ How = 'deleted'; Step = { rm $using:journal } }
        @{ How = 'replaced by a copy'; Step = { sh -c 'cp "$0" "$0.new"; mv "$0.new" "$0"' $using:journal } }
        @{ How = 'emptied'; Step = { sh -c ': > "$0"' $using:journal } }
        @{ How = 'added to'; Step = { sh -c 'echo note >> "$0"' $using:journal } }
    ) {
        $results = [Collections.Generic.List[object]]::new()

        { New-QpmtnSchedule 3, 2, 1 1 | Invoke-QpmtnSchedule $step -Journal $journal | ForEach-Object { $results.Add($_) } } |
            Should -Throw -ErrorId 'JournalNotWritten,*'
        $results.Status | Should -Be Succeeded, Skipped, Skipped
    }

    It 'is not touched by -WhatIf' {
        $swap | Invoke-QpmtnSchedule { } -Journal $journal -WhatIf
        Test-Path -LiteralPath $journal | Should -BeFalse
    }

    It 'warns its reader of segments that have no result yet' {
        $null = $swap | Invoke-QpmtnSchedule { } -Journal $journal
        Set-Content -LiteralPath $journal (Get-Content -LiteralPath $journal | Select-Object -SkipLast 1)

        $rows = Import-QpmtnSchedule -LiteralPath $journal @quietly -wv warnings

        $rows.Count | Should -Be 3
        "$warnings" | Should -Match 'no result yet for 1 of 4 segments'
    }
}

Describe 'A run that is killed again and again' {
    # Each call leaves a file of its own as proof. The kill comes at a seeded moment after some more calls.
    It 'loses nothing and repeats only what was running, under <Command>' -ForEach @(
        @{ Command = 'New-QpmtnSchedule -Machine $machines -Granularity 1 | Invoke-QpmtnSchedule' }
        @{ Command = 'Invoke-QpmtnJob -Machine $machines -SliceTime 0.03' }
    ) {
        $folder = (New-Item -ItemType Directory "$TestDrive/$(New-Guid)/calls").Parent.FullName
        $script = {
            Import-Module $args[0]
            $calls = "$PSScriptRoot/calls"
            $machines = @{ x = 3000; y = 2000; z = 1000 }
            $jobs = 1..60 | ForEach-Object { @{ Name = "job$_"; Work = 20 + $_ } }
            $null = $jobs | COMMAND -Journal "$PSScriptRoot/run.jsonl" -ErrorAction Stop {
                [IO.File]::Create("$using:calls/$($_.Job) $($_.Offset) $($_.Work) $(New-Guid)").Dispose()
                Start-Sleep -Milliseconds $_.Work
            }
        }
        Set-Content $folder/run.ps1 "$script".Replace('COMMAND', $Command)
        $program, $arguments = (Get-PowerShellCommand) + '-File', "$folder/run.ps1", "$Root/Qpmtn.psd1"
        function Get-Calls { [IO.Directory]::GetFiles("$folder/calls") | Split-Path -Leaf }

        $random = [Random]::new(7)
        $kills = 6
        foreach ($kill in 1..$kills) {
            $enough = @(Get-Calls).Count + $random.Next(1, 6)
            $process = [Diagnostics.Process]::Start($program, [string[]] $arguments)
            try {
                Wait-Until { @(Get-Calls).Count -ge $enough } 'more calls'
                Start-Sleep -Milliseconds $random.Next(40)
            }
            finally {
                Stop-Started $process
            }
        }
        Invoke-Program $program $arguments

        $rows = Import-QpmtnSchedule $folder/run.jsonl
        $calls = (Get-Calls) -replace ' \S+$'
        $rows.Status | Get-Unique | Should -Be Succeeded
        $rows | Where-Object { "$($_.Job) $($_.Offset) $($_.Work)" -notin $calls } | Should -BeNullOrEmpty
        $calls.Count - $rows.Count | Should -BeLessOrEqual (3 * $kills)
        1..60 | ForEach-Object { Assert-Tiled ($rows | Where-Object Job -eq "job$_") (20 + $_) }
    }
}
