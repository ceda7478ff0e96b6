BeforeAll {
    . $PSScriptRoot/Helpers.ps1

    # The lines of the default view, without colors and blank lines.
    function Get-Lines([object[]] $Rows, [int] $Width = 80) {
        ($Rows | Out-String -Width $Width) -replace '\e\[[\d;]*m' -split '\r?\n' | Where-Object { $_.Trim() }
    }

    function Get-Headings([object[]] $Rows) {
        -split @(Get-Lines $Rows | Where-Object { $_ -notmatch '^ +Folder: ' })[0] -join ' '
    }

    # The text of a left-aligned column, with its wrapped lines joined and without spaces.
    function Get-Column([object[]] $Rows, [string] $Heading) {
        $lines = @(Get-Lines $Rows | ForEach-Object PadRight 80)
        $rule = [array]::FindIndex([string[]] $lines, [Predicate[string]] { $args[0] -match '^-+ ' })
        $column = [regex]::Match($lines[$rule - 1], "\b$Heading +")
        $cells = $lines | Select-Object -Skip ($rule + 1) | ForEach-Object Substring $column.Index $column.Length
        (-join $cells) -replace ' '
    }

    function Invoke-Failing([object[]] $Plan, [string] $Reason = 'No.') {
        $Plan | Invoke-QpmtnSchedule { throw $using:Reason } -ErrorAction SilentlyContinue -WarningAction Ignore
    }
}

Describe 'Table views' {
    Context '<Headings>' -ForEach @(
        @{ Headings = 'Job Machine Start End Work Offset Part'; Command = { $plan } }
        @{
            Headings = 'Job Machine StartTime EndTime Work Part'
            Command  = { New-QpmtnSchedule $jobs $machines -StartTime 22:00 }
        }
        @{
            Headings = 'Job Machine ExactStart ExactEnd ExactWork Part'
            Command  = { New-QpmtnSchedule $jobs $machines -Exact }
        }
        @{ Headings = 'Job Machine Status Ended Work Offset Error'; Command = { Invoke-Failing $plan } }
        @{ Headings = 'Job Start End BusyTime Work Preemptions'; Command = { $plan | Measure-QpmtnSchedule -By Job } }
        @{
            Headings = 'Job Completed Work CallsOK CallsFailed Elapsed'
            Command  = { Invoke-Failing $plan | Measure-QpmtnSchedule -By Job }
        }
        @{
            Headings = 'Jobs Machines Work Speed Makespan Critical'
            Command  = { Get-QpmtnLowerBound $jobs $machines -Terms }
        }
        @{
            Headings = 'Jobs Machines Phase Start End StartLevel Rate'
            Command  = { Get-QpmtnLevelTrace $jobs $machines }
        }
        @{
            Headings = 'Job Machine Kind Amount Message'
            Command  = { (@() | Test-QpmtnSchedule $jobs $machines -Detailed).Violations }
        }
    ) {
        BeforeAll {
            $jobs = @{ "/$('long/' * 30)`e]0;x`a/end.bak" = 1.23456e14; tiny = 1.23456e-7 }
            $machines = @{ "`e[2J$('host' * 9)" = 1e12; other = 1e11 }
            $plan = New-QpmtnSchedule $jobs $machines
            $rows = & $Command
        }

        It 'has all its columns in a window of 80, live and from CLIXML' {
            Get-Headings $rows | Should -BeExactly $Headings
            $rows | Export-Clixml TestDrive:/rows.xml
            Get-Headings (Import-Clixml TestDrive:/rows.xml) | Should -BeExactly $Headings
        }

        It 'shows a long name whole, and lets no control character through' {
            (Get-Lines $rows) -match '\p{Cc}|^.{81}' | Should -BeNullOrEmpty
            Get-Column $rows 'Jobs?' | Should -Match ([regex]::Escape("/$('long/' * 30)<U+001B>]0;x<U+0007>/end.bak"))
        }
    }

    It 'have one value a column, and fixed widths that fit 80 columns' {
        $tables = ([xml] (Get-Content $Root/out/lib/Qpmtn.Format.ps1xml -Raw)).SelectNodes('//TableHeaders')
        $tables.Count | Should -BeGreaterThan 20
        foreach ($table in $tables) {
            $columns = $table.TableColumnHeader
            $columns.Label -match ' ' | Should -BeNullOrEmpty
            ($columns.Width | Measure-Object -Sum).Sum + $columns.Count - 1 | Should -BeLessThan 80
        }
    }

    It 'show units' {
        $plan = New-QpmtnSchedule @{ a = '3GB' } @{ x = '1MB/s' }
        (Get-Lines $plan)[-1] | Should -Match '^a +x +0 s +51 min 12 s +3 GB +0 B +1/1$'
        (Get-Lines ($plan | Invoke-QpmtnSchedule { }))[-1] | Should -Match '^a +x +Succeeded [\d:]{8} +3 GB +0 B'
    }

    It 'show the slot in a column of its own, live and from a file' -ForEach @(
        @{ With = @{} }
        @{ With = @{ Exact = $true } }
        @{ With = @{ StartTime = '22:00' } }
        @{ With = @{ StartTime = '22:00'; Exact = $true } }
    ) {
        $plan = New-QpmtnSchedule 1, 1 @{ Name = 'web'; Speed = 1; Cores = 2 } -SlotsProperty Cores @With
        $plan | Export-Csv TestDrive:/slots.csv
        foreach ($rows in $plan, (Import-QpmtnSchedule TestDrive:/slots.csv)) {
            Get-Headings $rows | Should -BeLike 'Job Machine Slot *Start*End*Work *'
            (Get-Lines $rows)[-1] | Should -Match '^J\d +web +2 '
        }
    }

    It 'keep tiny and huge values readable' {
        "$(Get-Lines (New-QpmtnSchedule 1.23456e-7, 1.23456e14 1))" | Should -Match '1\.235e14.*1\.235e-7'
    }

    It 'tell apart names that differ only in spaces or control characters' {
        $jobs = 'a', 'a ', ' a', "a`t", "a`n" | ForEach-Object { @{ Name = $_; Work = 1 } }
        $cells = Get-Lines ($jobs | New-QpmtnSchedule -Machine 1) | Select-Object -Skip 2 | ForEach-Object Remove 15
        @($cells | Select-Object -Unique).Count | Should -Be 5
    }

    It 'show the folder that all jobs share once, and again for the next plan' {
        $plans = 'north', 'south' | ForEach-Object {
            New-QpmtnSchedule ([ordered] @{ "/srv/backups/$_/a.bak" = 2; "/srv/backups/$_/eu/a.bak" = 1 }) 1
        }
        $lines = Get-Lines $plans
        ($lines -match 'Folder').Trim() | Should -Be 'Folder: /srv/backups/north/', 'Folder: /srv/backups/south/'
        $lines -match 'M1' -replace ' .*' | Should -Be 'a.bak', 'eu/a.bak', 'a.bak', 'eu/a.bak'
    }

    It "show a failure's reason, live and from a file" {
        $results = Invoke-Failing (New-QpmtnSchedule 1 1) "Copy failed: $('x' * 5000) The disk is full."
        $results | Export-Csv TestDrive:/results.csv
        foreach ($rows in $results, (Import-QpmtnSchedule TestDrive:/results.csv)) {
            Get-Column $rows Error | Should -Match '^Copyfailed:x{1,99}\.\.\.x{1,99}Thediskisfull\.$'
        }
    }

    It 'keep the cells that views of version 1.1 ask for' {
        $segment = New-QpmtnSchedule @{ a = 4 } @{ x = 2 }
        -split [Qpmtn.Display]::Cell($segment, 'Figures') | Should -Be 0, 2, 4, 0, '1/1'
        [Qpmtn.Display]::Cell($segment, 'Names') | Should -BeExactly 'x         a'
        [Qpmtn.Display]::Cell((Get-QpmtnLevelTrace 4 2), 'JobsOnMachines') | Should -BeExactly 'J1 on M1'
    }
}
