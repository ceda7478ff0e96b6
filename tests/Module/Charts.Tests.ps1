BeforeAll {
    . $PSScriptRoot/Helpers.ps1
    $plan = New-QpmtnSchedule 3, 3 2, 1
}

Describe 'Show-QpmtnSchedule' {
    It 'draws plain ASCII of the given width when piped' {
        $lines = $plan | Show-QpmtnSchedule -Width 24 | Write-Output
        $lines[0..1] | Should -BeExactly 'M1 |J1=======|J2=======|', 'M2 |J2=======|J1=======|'
        $lines -cmatch '[^ -~]|.{25}' | Should -BeNullOrEmpty
    }

    It 'has clock times where the plan does' {
        "$(New-QpmtnSchedule '6h' 1 -TimeUnit Minute -StartTime '2026-01-15 22:00' | Show-QpmtnSchedule -Width 80)" | Should -Match '23:00 +00:00 .*Fri 16 Jan.*Makespan 6 h'
    }

    It 'draws nothing for no segments' {
        @() | Show-QpmtnSchedule | Should -BeNullOrEmpty
    }
}

Describe 'Export-QpmtnChart' {
    BeforeEach { Push-Location (New-Item -ItemType Directory "TestDrive:/$(New-Guid)") }
    AfterEach { Pop-Location }

    It 'writes an SVG with a bar for each segment and shades for downtime' {
        $down = @{ Machine = 'M1'; Start = 1; End = 2 }, @{ Machine = 'M3'; Start = 0 }
        $shaded = New-QpmtnSchedule 3, 3 2, 1, 5 -Downtime $down
        $svg = [xml] (Get-Content ($shaded | Export-QpmtnChart plan.svg -Title 'A & <B>' -Downtime $down -PassThru))

        $svg.svg.title | Should -Be 'A & <B>'
        $svg.SelectNodes('//*[@class="bar"]').Count | Should -Be $shaded.Count
        $svg.SelectNodes('//*[@class="down"]').Count | Should -Be 2
    }

    It 'writes a page that refers to nothing outside it' {
        $plan | Export-QpmtnChart -LiteralPath 'plan[1].html'
        $page = Get-Content -LiteralPath 'plan[1].html' -Raw
        $page | Should -Match '<dt>Makespan</dt><dd>2</dd>'
        [regex]::Matches($page, 'https?://[^"]*|src=|@import').Value | Should -Be 'http://www.w3.org/2000/svg'
    }

    It 'draws the same levels from a trace and from its CSV' {
        $trace = Get-QpmtnLevelTrace 16, 15, 10, 7, 5, 1 3, 2, 1
        $trace | Export-QpmtnChart live.svg
        $trace | ConvertTo-Csv | ConvertFrom-Csv | Export-QpmtnChart saved.svg

        Get-Content saved.svg | Should -Be (Get-Content live.svg)
        ([xml] (Get-Content live.svg)).SelectNodes('//*[@class="level"]').title | Should -Contain 'J1, J2: level 13 to 6.75, time 1 to 3.5'
    }

    It 'replaces a file unless told not to, and a read-only one only by force' {
        Set-Content plan.svg old
        $plan | Export-QpmtnChart plan.svg -WhatIf
        Assert-Refused FileExists { $plan | Export-QpmtnChart plan.svg -NoClobber }
        Assert-Refused InvalidSegment { $plan + 'junk' | Export-QpmtnChart plan.svg }
        Get-Content plan.svg | Should -Be old

        $plan | Export-QpmtnChart plan.svg
        Get-Content plan.svg -First 1 | Should -BeLike '<svg*'
        (Get-Item plan.svg).IsReadOnly = $true
        Assert-Refused FileExists { $plan | Export-QpmtnChart plan.svg } '-Force'
        $plan | Export-QpmtnChart plan.svg -Force -Title Forced
        ([xml] (Get-Content plan.svg)).svg.title | Should -Be Forced
        (Get-ChildItem -Force).Name | Should -Be plan.svg
    }

    It 'refuses what it cannot write, and leaves no file' {
        Assert-Refused UnknownChartFormat { $plan | Export-QpmtnChart plan.png } '.svg or .html'
        Assert-Refused PathNotFound { $plan | Export-QpmtnChart missing/plan.svg } 'folder'
        Assert-Refused NothingToDraw { @() | Export-QpmtnChart plan.svg }
        Get-ChildItem -Force | Should -BeNullOrEmpty
    }
}

Describe 'Charts of results' {
    BeforeAll {
        # M2 fails at once and is reported first. M1 takes twice as long as planned, and each second part is skipped.
        function New-Result($Segment, $Status, $Seconds) {
            $started = if ($Seconds) { [datetime] '2026-04-03 22:00' }
            $ended = if ($Seconds) { $started.AddSeconds($Seconds) }
            $columns = [ordered] @{ Status = $Status; Started = $started; Ended = $ended; Output = $null; Error = $null }
            $Segment | Select-Object * | Add-Member $columns -PassThru
        }

        function Get-Bars($Segments) {
            $svg = [xml] (Get-Content ($Segments | Export-QpmtnChart TestDrive:/bars.svg -PassThru))
            $svg.SelectNodes('//*[local-name()="rect" and starts-with(@class, "bar")]') |
                Sort-Object { [double] $_.x }, { [double] $_.y }
        }

        $results = @(
            New-Result $plan[1] Failed 0.5
            New-Result $plan[2] Skipped
            New-Result $plan[0] Succeeded 2
            New-Result $plan[3] Skipped
        )
    }

    It 'show real times, failures and what never ran in the terminal' {
        $lines = $results | Show-QpmtnSchedule -Width 80 | Write-Output

        $lines[0] | Should -Match '^M1 \|J1=+\|$'
        $lines[1] | Should -MatchExactly '^M2 \|J2x{14,16}X\.+\|$'
        "$lines" | Should -Match '0 of 2 jobs completed. Ran for 2 s.*Calls: 1 succeeded, 1 failed, 2 skipped.*Never run'
    }

    It 'keep the rows and colours of the plan in a picture' {
        $planned = Get-Bars $plan | Select-Object -First 2
        $ran = Get-Bars $results

        $ran.y | Should -Be $planned.y
        $ran.fill | Should -Be $planned.fill
        [Math]::Round($ran[0].width / $ran[1].width) | Should -Be 4
        ([xml] (Get-Content TestDrive:/bars.svg)).SelectNodes('//*[@class="failed"]').Count | Should -Be 1
    }

    It 'set the plan beside them on a page' {
        $page = Get-Content ($results | Export-QpmtnChart TestDrive:/run.html -PassThru) -Raw
        $page | Should -Match '(?s)<dt>Calls failed</dt><dd>1</dd>.*As it ran.*As planned'
    }
}

Describe 'Deadlines' {
    BeforeAll { $due = New-QpmtnSchedule @{ Name = 'Report'; Work = '1h'; Deadline = '90min' }, '1h' 1 }

    It 'are marked in the terminal' {
        "$($due | Show-QpmtnSchedule -Width 80)" | Should -MatchExactly '-D-.*Report at 1 h 30 min'
    }

    It 'are marked in a picture' {
        Get-Content ($due | Export-QpmtnChart TestDrive:/due.svg -PassThru) -Raw |
            Should -Match 'A flag marks a deadline: Report at 1 h 30 min'
    }
}
