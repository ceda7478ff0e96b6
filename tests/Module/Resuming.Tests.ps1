BeforeAll {
    . $PSScriptRoot/RunHelpers.ps1

    function Set-File($Name, $Letter, $Day) {
        $path = Join-Path $folder $Name
        [IO.File]::WriteAllText($path, "$Letter" * 100)
        [IO.File]::SetLastWriteTimeUtc($path, [datetime]::new(2026, 3, $Day, 0, 0, 0, [DateTimeKind]::Utc))
    }

    function Get-Files { Get-ChildItem -LiteralPath $folder }

    # Does the first 50 units of each job, and fails the rest.
    function Invoke-FirstHalf($Jobs, $Options = @{}) {
        $null = $Jobs | Invoke-QpmtnJob -Machine x -Journal $journal -Granularity 50 -MaxAttempts 1 @Options @quietly {
            if ($_.Offset + $_.Work -gt 50) { throw 'broken' }
        }
    }
}

Describe 'A resume' {
    BeforeEach {
        $folder = (New-Item -ItemType Directory "$TestDrive/$(New-Guid)").FullName
        $journal = "$folder.jsonl"
        $resume = @{ Machine = 'x'; Journal = $journal; InformationAction = 'Ignore' }
        Set-File a 1 1
        Set-File b 1 1
    }

    It 'refuses a file that was rewritten at the same size, by name' {
        Invoke-FirstHalf (Get-Files)
        Set-File b 2 2

        Assert-Refused JournalMismatch { Get-Files | Invoke-QpmtnJob { } @resume } "b'", '2026-03-02', '-RestartChanged'
    }

    It 'restarts changed jobs and resumes the others with -RestartChanged' {
        Invoke-FirstHalf (Get-Files)
        Set-File b 2 2

        $results = Get-Files | Invoke-QpmtnJob { } @resume -RestartChanged

        Assert-Tiled ($results | Where-Object Job -like *a) 50 -Offset 50
        Assert-Tiled ($results | Where-Object Job -like *b) 100
        Import-QpmtnSchedule $journal | Test-QpmtnSchedule -Job (Get-Files) -Machine x | Should -BeTrue
    }

    It 'runs only edited and new files on later nights, and nothing without a warning' {
        $null = Get-Files | Invoke-QpmtnJob { } @resume -RestartChanged
        Set-File a 2 2
        Set-File c 1 1

        $second = Get-Files | Invoke-QpmtnJob { } @resume -RestartChanged
        $third = Get-Files | Invoke-QpmtnJob { } @resume -RestartChanged -wv warnings

        $second.Job | Split-Path -Leaf | Sort-Object -Unique | Should -Be a, c
        $second.RunNumber | Get-Unique | Should -Be 2
        $third | Should -BeNullOrEmpty
        $warnings | Should -BeNullOrEmpty
    }

    It 'refuses a job whose <What> has changed' -ForEach @(
        @{ What = 'version'; Now = @{ Name = 'a'; Work = '100B'; ETag = 'two' }; Words = "'one' to 'two'" }
        @{ What = 'kind of work'; Now = @{ Name = 'a'; Work = '100 rows'; ETag = 'one' }; Words = "'bytes' to 'items'" }
    ) {
        Invoke-FirstHalf @{ Name = 'a'; Work = '100B'; ETag = 'one' } @{ VersionProperty = 'ETag' }

        Assert-Refused JournalMismatch { $Now | Invoke-QpmtnJob { } @resume -VersionProperty ETag } $What, $Words
    }

    It 'refuses jobs without names in another order, and takes them in the same' {
        $jobs = @{ Work = 100; Table = 'orders' }, @{ Work = 100; Table = 'users' }
        Invoke-FirstHalf $jobs @{ Property = 'Table' }

        Assert-Refused JournalMismatch { $jobs[1, 0] | Invoke-QpmtnJob { } @resume -Property Table } 'orders', 'same order'
        ($jobs | Invoke-QpmtnJob { } @resume -Property Table | Measure-Object Work -Sum).Sum | Should -Be 100
    }

    It 'refuses a fixed plan whose file was rewritten, unless -VersionProperty says otherwise' {
        $plan = Get-Files | New-QpmtnSchedule -Machine 1
        $failB = { if ($_.Job -like '*b') { throw 'broken' } }
        $null = $plan | Invoke-QpmtnSchedule $failB -Journal $journal @quietly
        $null = $plan | Invoke-QpmtnSchedule $failB -Journal "$journal.2" -VersionProperty { 1 } @quietly
        Set-File a 2 2

        Assert-Refused JournalMismatch { $plan | Invoke-QpmtnSchedule { } -Journal $journal } "a'", 'version'
        $plan | Invoke-QpmtnSchedule { } -Journal "$journal.2" -VersionProperty { 1 } 6>$null | Should -HaveCount 1
    }

    It 'warns of a file that changes while its job runs' {
        $null = Get-Files | Invoke-QpmtnJob -Machine x @quietly -wv warnings {
            if ($_.Job -like '*b') { [IO.File]::WriteAllText($_.Job, 'other') }
        }

        "$warnings" | Should -Match "changed while their jobs ran.*: '[^']*b'\."
    }

    It 'says how much was done before, and where those results are' {
        Invoke-FirstHalf @{ a = 50; b = 100 }

        $said = @{ a = 50; b = 100 } | Invoke-QpmtnJob { } -Machine x -Journal $journal 6>&1 | Select-Object -First 1

        "$said" | Should -BeLike "*1 of 2 jobs and 100 of 150*Import-QpmtnSchedule -LiteralPath '$journal'*"
    }

    It 'warns that downtime without a date counts from the first run' {
        Invoke-FirstHalf @{ a = 100 }
        $twoDaysAgo = [datetime]::UtcNow.AddDays(-2).ToString('o')
        Set-Content $journal ((Get-Content $journal) -replace '(?<="origin":")[^"]+', $twoDaysAgo)

        $null = @{ a = 100 } | Invoke-QpmtnJob { } @resume -Downtime @{ Start = 'at 06:00' } @quietly -wv warnings

        "$warnings" | Should -Match "Downtime window 1 has no date.*-Until"
    }

    It 'reads a long journal from its last checkpoint, and loses no result' {
        $jobs = 1..300 | ForEach-Object { @{ Name = "job$_"; Work = 100 } }
        $whole = $resume + @{ NoPreemption = $true; MaxAttempts = 1 }
        $null = $jobs | Invoke-QpmtnJob { 'x' * 4000; if ($_.Job -eq 'job7') { throw 'broken' } } @whole @quietly
        $null = $jobs | Invoke-QpmtnJob { throw 'broken' } @whole @quietly
        $lines = Get-Content $journal
        (Import-QpmtnSchedule $journal @quietly).Count | Should -Be 301

        # Only a reader that skips the lines before the checkpoint can get past this one.
        $lines[400] = 'damaged'
        Set-Content $journal $lines
        $result = $jobs | Invoke-QpmtnJob { } @whole

        @($lines -like '{"entry":"checkpoint"*').Count | Should -Be 1
        "$($result.Job) $($result.RunNumber)" | Should -Be 'job7 3'
    }

    It 'needs a journal for -RestartChanged' {
        Assert-Refused IncompatibleOptions { 1 | Invoke-QpmtnJob { } -Machine x -RestartChanged } '-Journal'
    }
}

Describe '-Summary' {
    It 'gives one row a job in input order, counting earlier runs' {
        $journal = "$TestDrive/$(New-Guid).jsonl"
        Invoke-FirstHalf @{ early = 50 }
        $jobs = @{ Name = 'late'; Work = 7; ReleaseTime = 3600 }, @{ Name = 'early'; Work = 50 }, @{ Name = 'bad'; Work = 80 },
            @{ Name = 'empty'; Work = 0 }
        $options = @{ Machine = 'x'; Journal = $journal; Granularity = 50; MaxAttempts = 1; Until = '30min' }

        $summary = $jobs | Invoke-QpmtnJob @options -Summary @quietly 6>$null { if ($_.Offset -ge 50) { throw 'broken' } }

        $summary | ForEach-Object { "$($_.Job) $($_.Status) $($_.Work) $($_.RemainingWork) $($_.Error)" } |
            Should -Be 'late Incomplete 7 7 ', 'early Completed 50 0 ', 'bad Failed 80 30 broken', 'empty Completed 0 0 '
    }

    It 'of a fixed plan comes before an error that stops the command' {
        $plan = 'Job,Machine,Start,End,Work', 'a,x,0,1,1', 'b,x,1,3,2', 'c,x,3,6,3' | ConvertFrom-Csv
        $step = { if ($_.Job -eq 'b') { throw 'broken' } }
        $rows = [Collections.Generic.List[object]]::new()

        { $plan | Invoke-QpmtnSchedule $step -Summary -ErrorAction Stop | ForEach-Object { $rows.Add($_) } } |
            Should -Throw -ErrorId 'SegmentFailed,*'
        $rows | ForEach-Object { "$($_.Job) $($_.Status) $($_.RemainingWork)" } |
            Should -Be 'a Completed 0', 'b Failed 2', 'c Incomplete 3'
    }

    It 'can be assigned when no machine works, and names a journal that only its owner can read' {
        $begin = { throw 'no network' }

        $summary = @{ a = 1; b = 2 } | Invoke-QpmtnJob { } -Machine x, y -BeginMachine $begin -Summary @quietly -ev errors

        $journal = Get-Item -LiteralPath $errors[0].TargetObject
        $mode = $journal.UnixFileMode
        $journal.Delete()
        $errors.FullyQualifiedErrorId | Should -BeLike 'NoMachineWorks,*'
        $summary | ForEach-Object { "$($_.Status) $($_.Error)" } | Should -Be (, 'Incomplete no network' * 2)
        if (-not $IsWindows) { "$mode" | Should -Be 'UserWrite, UserRead' }
    }

    It 'gives a scheduled task the exit code <Code> when <What>' -ForEach @(
        @{ What = 'all is done'; Code = 0; Step = '{ }'; Work = 5 }
        @{ What = 'a job fails'; Code = 1; Step = '{ throw 1 } -MaxAttempts 1'; Work = 5 }
        @{ What = 'the input is wrong'; Code = 1; Step = '{ }'; Work = -5 }
    ) {
        $lines = @(Get-CodeBlocks docs/running.md) -match 'exit 1'
        $script = "$TestDrive/$(New-Guid).ps1"
        Set-Content $script "Import-Module '$Root/Qpmtn.psd1'", ($lines -replace '\{ Start-Sleep.*?\}', $Step -replace "'900 rows'", $Work)
        $program, $arguments = Get-PowerShellCommand

        $null = & $program @arguments -File $script 2>&1

        $LASTEXITCODE | Should -Be $Code
    }
}
