BeforeAll { . $PSScriptRoot/Helpers.ps1 }

Describe 'Import-QpmtnJob and Import-QpmtnMachine' {
    BeforeAll {
        Push-Location TestDrive:/
        Set-Content jobs.csv 'Team;Task;Duration', 'Sales;a;01:30:00', 'Web;b;1/3 h'
        Set-Content -LiteralPath 'more[1].txt' 5, 6
        Set-Content more2.txt 7
    }
    AfterAll { Pop-Location }

    It 'keeps other columns, and the unit and exact value for the next cmdlet' {
        $jobs = Import-QpmtnJob jobs.csv
        Get-Columns $jobs | Should -Be 'Name,Work,Team'
        $jobs.Work | Should -Be 5400, 1200
        ($jobs | Where-Object Team -eq Web | Get-QpmtnLowerBound -Machine 1 -TimeUnit Hour -Exact).ExactMakespan | Should -Be '1/3'
        Assert-Refused UnitMismatch { $jobs | New-QpmtnSchedule -Machine '1MB/s' }
    }

    It 'lets a value be changed without losing its unit' {
        Set-Content two.csv 'Name,Work', 'a,1h'
        foreach ($job in (Import-QpmtnJob jobs.csv)[0], (Import-QpmtnJob two.csv)) {
            $job.Work = 120
            ($job | Get-QpmtnLowerBound -Machine 1 -TimeUnit Minute).Makespan | Should -Be 2
        }
    }

    It 'takes wildcards, drives, literal paths and piped files' {
        Import-QpmtnJob TestDrive:/more*.txt | ForEach-Object { "$($_.Name)=$($_.Work)" } | Should -Be 'J1=7', 'J2=5', 'J3=6'
        (Import-QpmtnJob -LiteralPath 'more[1].txt').Work | Should -Be 5, 6
        (Get-Item -LiteralPath 'more[1].txt' | Import-QpmtnMachine).Speed | Should -Be 5, 6
        ('./more2.txt' | Import-QpmtnJob).Work | Should -Be 7
    }

    It 'reads a workbook that another program has open' {
        New-Workbook hosts.xlsx Hosts ('Host', 'Bandwidth (Mbps)'), ('x', 8), ('y', 0.5)
        $open = [IO.File]::Open("$TestDrive/hosts.xlsx", 'Open', 'ReadWrite', 'Read')
        try { (Import-QpmtnMachine hosts.xlsx -WorksheetName hosts).Speed | Should -Be 1e6, 62500 } finally { $open.Dispose() }
    }

    It 'reads a saved listing of files as it is' {
        $files = Get-ChildItem $PSHOME -File
        $files | Export-Csv listing.csv
        Import-QpmtnJob listing.csv | ForEach-Object { "$($_.Name) $($_.Work)" } | Should -Be ($files | ForEach-Object { "$($_.FullName) $($_.Length)" })
        Import-QpmtnJob listing.csv | New-QpmtnSchedule -Machine 2, 1 | Test-QpmtnSchedule $files 2, 1 | Should -BeTrue
    }

    It 'gives dates for ReleaseTime and Deadline, and nothing for an empty cell' {
        Set-Content timed.csv 'Name,Work,Release Time,Deadline', 'a,1h,,03/04/2026 02:00', 'b,1h,2h,'
        Assert-Refused AmbiguousDate { Import-QpmtnJob timed.csv } 'timed.csv', 'line 2', "'Deadline'", '-Culture'

        $jobs = Import-QpmtnJob timed.csv -Culture en-GB
        $jobs[0].Deadline | Should -Be ([datetime] '2026-04-03 02:00')
        $jobs | New-QpmtnSchedule -Machine 1 -StartTime 2026-04-03 -TimeUnit Hour | ForEach-Object { "$($_.Job) $($_.Start)" } | Should -Be 'a 0', 'b 2'
    }

    It 'lets the user override what it detects' {
        [IO.File]::WriteAllBytes("$TestDrive/odd.csv", [Text.Encoding]::GetEncoding(1251).GetBytes("Id:Rows:Size`n$([char] 0x416):1,234:1"))
        $job = Import-QpmtnJob odd.csv -Delimiter : -Encoding 1251 -Culture de-DE -JobNameProperty Id -WorkProperty Rows
        $job.Name, $job.Work | Should -Be "$([char] 0x416)", 1.234
        (Import-QpmtnJob jobs.csv -WorkProperty { $_.Team.Length } -JobNameProperty { $_.Task * 2 }) | ForEach-Object { "$($_.Name)=$($_.Work)" } | Should -Be 'aa=5', 'bb=3'
    }

    It 'warns of a total that it leaves out, and reports what it detected' {
        Set-Content total.tsv "Job`tSize", "a`t1", "b`t2", "Total`t3"
        $streams = Import-QpmtnJob total.tsv -Verbose 3>&1 4>&1
        @($streams | Where-Object { $_ -is [Qpmtn.Job] }).Name | Should -Be a, b
        "$streams" | Should -Match "split at tabs, utf-8.*from 'Size'.*'Total'.*line 4.*left out"
    }

    It 'writes nothing if any file is bad' {
        Set-Content bad.csv 'Name,Work', 'a,1', 'b,x'
        Assert-Refused InvalidWork { 'jobs.csv', 'bad.csv' | Import-QpmtnJob } 'bad.csv', 'line 3', "'Work'", "'x'"
        Assert-Refused PathNotFound { Import-QpmtnJob jobs.csv, missing.csv } 'missing.csv'
        Assert-Refused PathNotFound { Import-QpmtnJob *.none }
        Assert-Refused PathNotFound { Import-QpmtnMachine . } 'folder'
        Assert-Refused PathNotFound { Import-QpmtnSchedule env:PATH } 'file system'
    }

    It 'warns where Windows-1252 seems the wrong code page, and not of Western names' {
        $cyrillic = -join [char[]] (0x41C, 0x43E, 0x441, 0x43A, 0x432, 0x430)
        [IO.File]::WriteAllText("$TestDrive/east.csv", "Name,Work`n$cyrillic,1", [Text.Encoding]::GetEncoding(1251))
        [IO.File]::WriteAllText("$TestDrive/west.csv", "Name,Work`nGr$([char] 0xF6)$([char] 0xDF)e,1", [Text.Encoding]::GetEncoding(1252))

        $null = Import-QpmtnJob east.csv, west.csv -WarningVariable said -WarningAction SilentlyContinue
        $said.Count | Should -Be 1
        $said | Should -BeLike '*east.csv*-Encoding*'
        (Import-QpmtnJob east.csv -Encoding windows-1251 -WarningAction Stop).Name | Should -BeExactly $cyrillic
    }

    It 'refuses a file past the limit without reading it' {
        $file = [IO.File]::Create("$TestDrive/huge.csv")
        $file.SetLength(500000001)
        $file.Dispose()
        Assert-Refused LimitExceeded { Import-QpmtnJob huge.csv } 'huge.csv'
    }
}

Describe 'Saved plans' {
    BeforeAll {
        # The plan that the files in Saved hold. It runs through the night in which Berlin's clocks go back.
        $problem = @{ Job = [ordered] @{ "Z$([char] 0xFC)rich; `"old`"" = 10; '007' = 7.125; Empty = 0 }; Machine = [ordered] @{ Fast = 2; Slow = 1 }; TimeUnit = 'Hour' }
        function Format-Whole($Plan) {
            $Plan | ForEach-Object {
                $numbers = $_.Start, $_.End, $_.Duration, $_.Work, $_.Offset | ForEach-Object { $_.ToString('G13', [cultureinfo]::InvariantCulture) }
                "$($_.Job)|$($_.Machine)|$numbers|$($_.Part + $_.PartCount)|$($_.StartTime.ToUniversalTime().Ticks)|$($_.EndTime.ToUniversalTime().Ticks)|$(([datetimeoffset] $_.EndTimestamp).UtcTicks)|$($_.ExactEnd)"
            }
        }
    }

    It 'opens <Name> whole in another culture and time zone' -ForEach (Get-ChildItem $PSScriptRoot/Saved -File | ForEach-Object { @{ Name = $_.Name; Path = $_.FullName } }) {
        Use-Environment @{ TZ = 'Asia/Kolkata' } {
            $plan = Use-Culture ar-SA { Import-QpmtnSchedule $Path }
            Format-Whole $plan | Should -BeExactly @(
                "Empty|Fast|0 0 0 0 0|2|639284688000000000|639284688000000000|639284688000000000|0"
                "Z$([char] 0xFC)rich; `"old`"|Fast|0 4.291666666667 4.291666666667 8.583333333333 0|3|639284688000000000|639284842500000000|639284842500000000|103/24"
                "007|Slow|0 4.291666666667 4.291666666667 4.291666666667 0|3|639284688000000000|639284842500000000|639284842500000000|103/24"
                "007|Fast|4.291666666667 5.708333333333 1.416666666667 2.833333333333 4.291666666667|4|639284842500000000|639284893500000000|639284893500000000|137/24"
                "Z$([char] 0xFC)rich; `"old`"|Slow|4.291666666667 5.708333333333 1.416666666667 1.416666666667 8.583333333333|4|639284842500000000|639284893500000000|639284893500000000|137/24"
            )
            $plan[0] | Should -BeOfType Qpmtn.ExactClockSegment
            ($plan | Test-QpmtnSchedule @problem -Detailed).IsOptimal | Should -BeTrue
        }
    }

    It 'is taken by every cmdlet as <Kind>, saved in <Culture>' -ForEach @(
        foreach ($culture in 'en-US', 'de-DE', 'fr-FR') {
            @{ Culture = $culture; Kind = 'Import-Csv rows'; Save = { $args[0] | ConvertTo-Csv -UseCulture | ConvertFrom-Csv -UseCulture } }
        }
        @{ Culture = 'de-DE'; Kind = 'JSON objects'; Save = { $args[0] | ConvertTo-Json | ConvertFrom-Json } }
        @{ Culture = 'de-DE'; Kind = 'CLIXML objects'; Save = { $args[0] | Export-Clixml TestDrive:/plan.xml; Import-Clixml TestDrive:/plan.xml } }
    ) {
        $plan = New-QpmtnSchedule @problem -StartTime '2020-03-04 22:00:00.123' -Exact
        $saved = Use-Culture $Culture { & $Save $plan }

        $saved | Test-QpmtnSchedule @problem | Should -BeTrue
        ($saved | Measure-QpmtnSchedule).Makespan | Should -Be ($plan | Measure-QpmtnSchedule).Makespan
        $saved | Show-QpmtnSchedule -Width 80 | Should -Be ($plan | Show-QpmtnSchedule -Width 80)
        Format-Whole ($saved | Invoke-QpmtnSchedule { $_ }).Output | Sort-Object | Should -Be (Format-Whole $plan | Sort-Object)
    }

    It 'keeps added columns, a plan of one segment, and a plan of none' {
        New-QpmtnSchedule 1.125 1 | Select-Object *, @{ n = 'Note'; e = { 'x' } } | ConvertTo-Json | Set-Content TestDrive:/one.json
        $one = Import-QpmtnSchedule TestDrive:/one.json
        $one.End, $one.Note | Should -Be 1.125, x
        New-QpmtnSchedule @() 1 | Export-Csv TestDrive:/none.csv
        Import-QpmtnSchedule TestDrive:/none.csv -WarningVariable said -WarningAction SilentlyContinue | Should -BeNullOrEmpty
        $said | Should -BeLike '*none.csv* holds no segments.'
    }

    It 'reads <Start> and <End> as decimals' -ForEach @(
        @{ Start = '0'; End = '3,125'; Value = 3.125 }
        @{ Start = '0'; End = '3.125'; Value = 3.125 }
        @{ Start = '0.000'; End = '3.500'; Value = 3.5 }
        @{ Start = '0,25'; End = '3,500'; Value = 3.5 }
        @{ Start = '0'; End = '1.5E-05'; Value = 1.5e-5 }
    ) {
        (@{ Job = 'a'; Machine = 'x'; Start = $Start; End = $End } | Measure-QpmtnSchedule).Makespan | Should -Be $Value
    }

    It 'asks about <Start> and <End>, which a spreadsheet may have grouped' -ForEach @(
        @{ Start = '0'; End = '3,500'; Culture = 'en-US'; Value = 3500 }
        @{ Start = '0'; End = '3.500'; Culture = 'de-DE'; Value = 3500 }
        @{ Start = '0.25'; End = '3,501'; Culture = 'en-US'; Value = 3501 }
    ) {
        Set-Content TestDrive:/formatted.csv 'Job;Machine;Start;End', "a;x;$Start;$End"
        Assert-Refused AmbiguousNumber { Import-QpmtnSchedule TestDrive:/formatted.csv } 'line 2', "'$End'", '-Culture'
        Assert-Refused AmbiguousNumber { Import-Csv TestDrive:/formatted.csv -Delimiter ';' | Measure-QpmtnSchedule }
        (Import-QpmtnSchedule TestDrive:/formatted.csv -Culture $Culture).End | Should -Be $Value
    }

    It 'names the place of damage' {
        Set-Content TestDrive:/broken.csv 'Job,Machine,Start,End', 'a,x,0,1', 'b,x,1,soon'
        Assert-Refused InvalidSegment { Import-QpmtnSchedule TestDrive:/broken.csv } 'line 3', "'End'", "'soon'"
    }
}
