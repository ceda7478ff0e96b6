BeforeAll {
    . "$PSScriptRoot/Helpers.ps1"

    $files = [ordered] @{ big = '25090214017B'; large = '23000000011B'; small = '1000003B' }
    $links = [ordered] @{ fibre = '110MB/s'; vpn = '200Mbps' }

    function Get-Forms($Plan) {
        , $Plan
        , (Use-Culture de-DE { $Plan | ConvertTo-Csv -UseCulture | ConvertFrom-Csv -UseCulture })
        , ($Plan | ConvertTo-Json | ConvertFrom-Json)
    }
}

Describe 'Whole ranges' {
    It 'are valid and optimal, live or saved' {
        $plan = New-QpmtnSchedule $files $links
        $plan | Where-Object { $_.Offset % 1 -or $_.Work % 1 } | Should -BeNullOrEmpty
        Get-Forms $plan | ForEach-Object { ($_ | Test-QpmtnSchedule $files $links -Detailed).IsOptimal } |
            Should -Be $true, $true, $true
    }

    It 'are valid and optimal for a few counted items, where rounding is a large share' {
        $plan = New-QpmtnSchedule 7, 6 '3/s', '1/s'
        $plan.Work | Where-Object { $_ % 1 } | Should -BeNullOrEmpty
        ($plan | Test-QpmtnSchedule 7, 6 '3/s', '1/s' -Detailed).IsOptimal | Should -BeTrue
    }

    It 'have no <Column> that is off by <Step> byte' -ForEach @(
        foreach ($column in 'Offset', 'Work') { 1, -1 | ForEach-Object { @{ Column = $column; Step = $_ } } }
    ) {
        $plan = New-QpmtnSchedule $files $links | Select-Object *
        ($plan | Where-Object Part -EQ 2 | Select-Object -First 1).$Column += $Step

        $violation = ($plan | Test-QpmtnSchedule $files $links -Detailed).Violations[0]
        $violation.Kind, $violation.Amount | Should -Be "Wrong$Column", 1
        $violation.Message | Should -BeLike "*its $Column column is off by 1 B."
    }
}

Describe 'First offsets' {
    It 'come from -OffsetProperty' {
        $jobs = @{ Name = 'a'; Work = 3; From = 100 }, @{ Name = 'b'; Work = 3; From = 0 }
        $plan = New-QpmtnSchedule $jobs 2, 1 -OffsetProperty From

        $plan | Test-QpmtnSchedule $jobs 2, 1 -OffsetProperty From | Should -BeTrue
        $plan | Test-QpmtnSchedule $jobs 2, 1 | Should -BeFalse
        New-QpmtnSchedule $jobs 2, 1 | Test-QpmtnSchedule $jobs 2, 1 -OffsetProperty From | Should -BeFalse
    }

    It 'come from segments given as jobs, live or saved' {
        $leftovers = New-QpmtnSchedule $files $links | Where-Object Part -GT 1
        foreach ($jobs in Get-Forms $leftovers) {
            ($jobs | New-QpmtnSchedule -Machine 5, 2 | Test-QpmtnSchedule $jobs 5, 2 -Detailed).IsOptimal | Should -BeTrue
        }

        $fromZero = $leftovers | Select-Object Job, Work | New-QpmtnSchedule -Machine 5, 2
        $fromZero | Test-QpmtnSchedule $leftovers 5, 2 | Should -BeFalse
    }
}

Describe 'Setup times' {
    It 'are part of a valid plan, and of its bound' {
        $plan = New-QpmtnSchedule 300, 300 2, 1 -SetupTime 1
        $verdict = $plan | Test-QpmtnSchedule 300, 300 2, 1 -SetupTime 1 -Detailed

        $verdict.IsValid, $verdict.IsOptimal, $verdict.Makespan, $verdict.LowerBound | Should -Be $true, $false, 202, 201
        $plan | Test-QpmtnSchedule 300, 300 2, 1 | Should -BeFalse
        New-QpmtnSchedule 300, 300 2, 1 | Test-QpmtnSchedule 300, 300 2, 1 -SetupTime 1 | Should -BeFalse
    }

    It 'may differ by machine, beside whole ranges' {
        $setup = @{ fibre = '2s'; vpn = '500ms' }
        $plan = New-QpmtnSchedule $files $links -SetupTime $setup
        $plan | Test-QpmtnSchedule $files $links -SetupTime $setup | Should -BeTrue
    }

    It 'leave a plan optimal where it meets the bound' {
        $plan = New-QpmtnSchedule 3, 4 1 -SetupTime 5
        ($plan | Test-QpmtnSchedule 3, 4 1 -SetupTime 5 -Detailed).IsOptimal | Should -BeTrue
    }
}

Describe 'Violations' {
    It 'speak in the units of the input, and keep plain numbers as properties' {
        $plan = @{ Job = 'a'; Machine = 'M1'; Start = 0; End = 7200 }
        $job = @{ Name = 'a'; Work = '9000MB'; Deadline = '90min' }
        $late, $short = ($plan | Test-QpmtnSchedule $job '1MB/s' -Detailed).Violations

        $late.Message | Should -BeLike '* to 2 h ends 30 min after its deadline of 1 h 30 min.'
        $short.Message | Should -BeLike '* gets 1.76 GB less than its work of 8.79 GB.'
        $late.Amount, $short.Amount | Should -Be 1800, 1800MB
    }
}

Describe 'Columns from -Property' {
    It 'survive saving as <Name>' -ForEach @(
        @{ Name = 'own.csv'; Save = { $args[0] | Export-Csv $args[1] } }
        @{ Name = 'own.json'; Save = { $args[0] | ConvertTo-Json | Set-Content $args[1] } }
        @{ Name = 'own.clixml'; Save = { $args[0] | Export-Clixml $args[1] } }
    ) {
        $job = @{ Name = 'a'; Work = 3; Dest = '007' }
        $machine = @{ Name = 'm'; Speed = 2; Address = '10.0.0.1' }
        $plan = New-QpmtnSchedule $job $machine -Property Dest, Address -StartTime '2026-04-03 22:00'
        & $Save $plan "TestDrive:/$Name"

        $saved = Import-QpmtnSchedule "TestDrive:/$Name"
        Get-Columns $saved | Should -Be (Get-Columns $plan)
        $saved.Dest, $saved.Address | Should -BeExactly '007', '10.0.0.1'
        $saved.End | Should -BeOfType double
        $saved | Test-QpmtnSchedule $job $machine | Should -BeTrue
    }
}

Describe 'A table of violations' {
    It 'shows amounts in their units' {
        $verdict = New-QpmtnSchedule '1GB' '1MB/s' | Test-QpmtnSchedule '3GB' '1MB/s' -Detailed
        $verdict.Violations | Out-String -Width 200 | Should -Match 'TooLittleWork +2 GB '
    }
}
