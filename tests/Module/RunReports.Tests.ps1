BeforeAll {
    . $PSScriptRoot/Helpers.ps1

    # Results of Invoke-QpmtnJob for jobs of work 100, as text. A line is: job, machine, start, end, offset, work.
    # Then come any of: Failed, Unordered, and run1, run2 and so on.
    function New-Calls {
        $parts = @{}
        $calls = foreach ($line in $args) {
            $job, $machine, $start, $end, $offset, $work, $marks = -split $line
            [pscustomobject] @{
                Job = $job; Machine = $machine; Start = $start; End = $end; Work = $work; Offset = $offset
                Part = ++$parts[$job]; PartCount = $null; Remaining = 100 - $offset - $work
                Status = if ($marks -contains 'Failed') { 'Failed' } else { 'Succeeded' }
                Unordered = if ($marks -contains 'Unordered') { $true }
                RunNumber = "$(@($marks) -like 'run*')" -replace 'run'
            }
        }
        $calls | ConvertTo-Csv | ConvertFrom-Csv
    }

    function Get-Completed($Results) {
        "$(($Results | Measure-QpmtnSchedule -By Job | Where-Object IsCompleted).Job)"
    }

    function Get-Faults($Results) {
        ($Results | Test-QpmtnSchedule @{ a = 100 } @{ x = 30; y = 20 } -Detailed).Violations.Kind
    }
}

Describe 'A completed job' {
    It 'has its end done and every failure made up for' {
        $calls = New-Calls 'a x 0 1 0 100 Failed' 'a y 1 2 0 60' 'a y 2 3 60 40' 'b x 1 2 0 50' 'c x 2 3 0 100 Failed'
        Get-Completed $calls | Should -Be a
        $total = $calls | Measure-QpmtnSchedule
        $total.CompletedJobCount, $total.JobCount, $total.FailedCount | Should -Be 1, 3, 2
        "$($calls | Show-QpmtnSchedule -Width 80)" | Should -Match '1 of 3 jobs completed.*Not completed: b, c\.'
    }

    It 'of a plan has all its parts, from one run or with its leftovers' {
        $first = New-QpmtnSchedule 3, 3 2, 1 |
            Invoke-QpmtnSchedule { if ($_.Job -eq 'J2' -and $_.Part -eq 2) { throw 'No' } } -ErrorAction Ignore
        $second = $first | Where-Object Status -NE Succeeded | New-QpmtnSchedule -Machine 1 | Invoke-QpmtnSchedule { }

        Get-Completed $first | Should -Be J1
        Get-Completed ($first | Where-Object Part -EQ 1) | Should -Be ''
        -split (Get-Completed ($first + $second)) | Sort-Object | Should -Be J1, J2
    }

    It 'leads every chart, before the calls' {
        $calls = New-Calls 'a x 0 1 0 100 Failed' 'a y 1 2 0 100' 'b x 1 2 0 100'
        "$($calls | Show-QpmtnSchedule -Width 80)" |
            Should -Match '2 of 2 jobs completed\. Ran for 2 s.*Calls: 2 succeeded, 1 failed'
        Get-Content ($calls | Export-QpmtnChart TestDrive:/run.svg -PassThru) -Raw |
            Should -Match '(?s)>2 of 2 jobs completed.*Calls: 2 succeeded, 1 failed'
        Get-Content ($calls | Export-QpmtnChart TestDrive:/run.html -PassThru) -Raw |
            Should -Match '(?s)<dl>\s*<div>\s*<dt>Jobs completed</dt><dd>2 of 2</dd>.*<dt>Calls failed</dt><dd>1</dd>'
    }
}

Describe 'Unordered results' {
    It 'may overlap and come in any order' {
        $lines = 'a x 0 1 70 30', 'a y 0 2 0 40', 'a x 1 2 40 30'
        Get-Faults (New-Calls @lines) | Should -Contain JobOverlap

        $lines[1] += ' Unordered'
        $calls = New-Calls @lines
        $verdict = $calls | Test-QpmtnSchedule @{ a = 100 } @{ x = 30; y = 20 } -Detailed
        $verdict.IsValid, $verdict.IsOptimal, $verdict.LowerBound | Should -Be $true, $true, 2
        ($calls | Measure-QpmtnSchedule).Utilization | Should -Be 1
        Get-Completed $calls | Should -Be a
    }

    It 'must still tile their job: <Fault>' -ForEach @(
        @{ Lines = 'a x 0 1 0 40', 'a y 0 1 50 50'; Fault = 'TooLittleWork' }
        @{ Lines = 'a x 0 1 0 40', 'a y 0 1 30 30', 'a x 1 2 70 30'; Fault = 'WrongOffset' }
        @{ Lines = 'a x 0 1 0 40 Failed', 'a y 0 1 40 60'; Fault = 'TooLittleWork' }
    ) {
        $unordered = $Lines -replace '$', ' Unordered'
        $calls = New-Calls @unordered
        Get-Faults $calls | Should -Contain $Fault
        Get-Completed $calls | Should -Be ''
    }

    It 'are incomplete if the first call was interrupted' {
        Get-Completed (New-Calls 'a x 0 1 0 40 Unordered' 'a y 0 1 40 60 Unordered')[1] | Should -Be ''
    }

    It 'must still share no machine' {
        Get-Faults (New-Calls 'a x 0 2 0 40 Unordered' 'a x 1 3 40 60 Unordered') | Should -Be MachineOverlap
    }
}

Describe 'The time between two runs of a journal' {
    BeforeAll { $calls = New-Calls 'a x 0 4 0 50 run1' 'b y 0 2 0 100 run1' 'a x 3604 3608 50 50 run2' }

    It 'is neither idle nor elapsed' {
        $total = $calls | Measure-QpmtnSchedule
        $total.Makespan, $total.ElapsedSeconds, $total.Utilization | Should -Be 3608, 8, 0.625
        ($calls | Measure-QpmtnSchedule -By Machine).IdleTime | Should -Be 0, 6
        ($calls | Measure-QpmtnSchedule -By Job).ElapsedSeconds | Should -Be 8, 2
        "$($calls | Show-QpmtnSchedule -Width 80)" | Should -Match 'Ran for 8 s.*The 1 h between runs'
    }

    It 'is left out of the results of the later run alone' {
        ($calls[2] | Measure-QpmtnSchedule).Utilization | Should -Be 1
        "$($calls[2] | Show-QpmtnSchedule -Width 80)" | Should -Match '1 of 1 job completed.*resumed'
    }

    It 'is idle within one run' {
        (New-Calls 'a x 0 4 0 50 run1' 'a x 14 18 50 50 run1' | Measure-QpmtnSchedule -By Machine).IdleTime |
            Should -Be 10
    }
}

Describe 'The results of a real run' {
    It 'with slots, allowed machines and -Unordered are valid and complete, live and saved' {
        $problem = @{
            Job                     = @{ Name = 'a'; Work = 400; RunOn = 'big' }, @{ Name = 'b'; Work = 200 }
            Machine                 = @{ Name = 'big'; Slots = 2 }, @{ Name = 'small' }
            AllowedMachinesProperty = 'RunOn'
            SlotsProperty           = 'Slots'
        }
        $journal = Join-Path $TestDrive unordered.jsonl
        $live = Invoke-QpmtnJob { Start-Sleep -Milliseconds $_.Work } @problem -Unordered -Journal $journal

        foreach ($results in $live, ($live | ConvertTo-Csv | ConvertFrom-Csv), (Import-QpmtnSchedule $journal)) {
            ($results | Test-QpmtnSchedule @problem -Detailed).Violations | Should -BeNullOrEmpty
            $total = $results | Measure-QpmtnSchedule
            $total.CompletedJobCount | Should -Be 2
            $total.SlotCount | Should -BeGreaterThan 0
            $total.Utilization | Should -BeLessOrEqual 1
        }
    }

    It 'count the jobs that never started' {
        $unreleased = @{ Name = 'later'; Work = 1; ReleaseTime = '2h' }
        $results = 1, $unreleased | Invoke-QpmtnJob { } -Machine 1 -NoPreemption -Until 1h 3>$null

        "$($results | Show-QpmtnSchedule -Width 80)" | Should -Match '1 of 2 jobs completed'
        $null = $results | Measure-QpmtnSchedule -WarningVariable said 3>$null
        $said | Should -BeLike '*2 jobs*'
    }

    It 'are refused for a size that a double would round' {
        Assert-Refused InvalidWork { 9007199254740993 | Invoke-QpmtnJob { } -Machine 1 } '2^53'
    }
}
