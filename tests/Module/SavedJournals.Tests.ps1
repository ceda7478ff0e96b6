# The samples are journals of each format version, as users have them. Every later release must resume them.
BeforeAll {
    . $PSScriptRoot/RunHelpers.ps1

    $PSDefaultParameterValues = @{ 'Invoke-Qpmtn*:InformationAction' = 'Ignore' }
    $books = "B$([char] 0xFC)cher"
    function Copy-Sample($Name) {
        (Copy-Item "$PSScriptRoot/Saved/Journals/$Name" "$TestDrive/$(New-Guid).jsonl" -PassThru).FullName
    }
}

Describe 'A saved journal' {
    It 'of a plan opens whole in another culture and time zone' {
        $rows = Use-Environment @{ TZ = 'Asia/Tokyo' } {
            Use-Culture th-TH { Import-QpmtnSchedule (Copy-Sample 1-plan.jsonl) | Sort-Object Job, Part }
        }

        $rows | ForEach-Object { "$($_.Job) $($_.Machine) $($_.Offset) $($_.Work) $($_.Status) $($_.Output)$($_.Error)" } |
            Should -Be @(
                'J1 M1 0 2 Succeeded Copied 2', 'J1 M2 2 1 Failed The disk is full.'
                'J2 M2 0 1 Succeeded Copied 1', 'J2 M1 1 2 Succeeded Copied 2'
            )
        ($rows[0].Ended - $rows[0].Started).Ticks | Should -Be 553938
    }

    It 'of a plan resumes' {
        $result = New-QpmtnSchedule 3, 3 2, 1 | Invoke-QpmtnSchedule { } -Journal (Copy-Sample 1-plan.jsonl)
        "$($result.Job) $($result.Part)" | Should -Be 'J1 2'
    }

    It 'of jobs opens whole, says what is left, and resumes' {
        $journal = Copy-Sample 1-jobs.jsonl
        $before = Import-QpmtnSchedule $journal @quietly -wv warnings

        $after = @{ $books = '300B'; Mail = '200B' } | Invoke-QpmtnJob { } -Machine east -Journal $journal

        "$warnings" | Should -Match 'work left for 1 of 2 jobs'
        Assert-Tiled ($before | Where-Object Job -eq Mail) 200
        Assert-Tiled ($before | Where-Object Job -eq $books) 200
        Assert-Tiled $after 100 -Offset 200
        $after[0].Part | Should -Be 8
    }

    It 'of version 1 warns that it has no versions, takes them on, and becomes version 2' {
        $journal = Copy-Sample 1-jobs.jsonl
        $before = Get-Content $journal
        $run = @{ Job = @{ $books = '300B'; Mail = '200B' }; Machine = 'east'; Journal = $journal }

        $after = Invoke-QpmtnJob { } @run -VersionProperty { 'one' } @quietly -wv warnings

        Assert-Tiled $after 100 -Offset 200
        "$warnings" | Should -Match "no version.*'Mail'"
        Get-Content $journal -First $before.Count | Should -BeExactly ($before -replace '"version":1', '"version":2')
        Assert-Refused JournalMismatch { Invoke-QpmtnJob { } @run -VersionProperty { 'two' } } "'one' to 'two'"
    }

    It 'of version 2 opens with its restart, and resumes in the gap of an unordered job' {
        $journal = Copy-Sample 2-jobs.jsonl
        $jobs = @{ Name = $books; Work = '300B'; ETag = 'v1' }, @{ Name = 'Mail'; Work = '100B'; ETag = 'v2' }
        $before = Import-QpmtnSchedule $journal @quietly

        $after = $jobs | Invoke-QpmtnJob { } -Machine east -Journal $journal -VersionProperty ETag

        ($before | Where-Object Job -eq $books).Offset | Should -Be 0, 50, 150, 200, 250, 100
        ($before | Where-Object Job -eq Mail).RunNumber | Should -Be 2, 2
        Assert-Tiled $after 50 -Offset 100
        "$($after[0].Part) $($after[0].RunNumber)" | Should -Be '7 3'
    }

    It 'of version 2 resumes a plan with slots' {
        $plan = New-QpmtnSchedule 3, 3, 3 1 -SlotsProperty { 2 }

        $result = $plan | Invoke-QpmtnSchedule { } -Journal (Copy-Sample 2-plan.jsonl) -VersionProperty { 'v1' }

        "$($result.Job) $($result.Machine) $($result.Slot)" | Should -Be 'J3 M1 1'
    }

    It 'resumes from the lines before a checkpoint that is torn' {
        $journal = Copy-Sample 2-jobs.jsonl
        $text = Get-Content $journal -Raw
        Set-Content $journal $text.Substring(0, $text.IndexOf('"done"')) -NoNewline

        $after = @{ $books = '300B' } | Invoke-QpmtnJob { } -Machine east -Journal $journal -VersionProperty { 'v1' }

        Assert-Tiled $after 50 -Offset 100
    }

    It 'is refused if it has a range twice' {
        $journal = Copy-Sample 2-jobs.jsonl
        Set-Content $journal (Get-Content $journal).Replace('"from":150,"to":200,', '"from":90,"to":200,')

        Assert-Refused InvalidJournal { Import-QpmtnSchedule $journal } 'line 9', 'repeats work'
    }

    It 'resumes after an editor has saved it with <How>' -ForEach @(
        @{ How = 'a mark and CRLF'; Save = { param($Lines) ($Lines -join "`r`n") + "`r`n" }; Encoding = 'utf8BOM' }
        @{ How = 'CR alone'; Save = { param($Lines) ($Lines -join "`r") + "`r" }; Encoding = 'utf8' }
        @{ How = 'empty lines'; Save = { param($Lines) ($Lines -join "`n`n") + "`n`n" }; Encoding = 'utf8' }
        @{ How = 'no last line end'; Save = { param($Lines) $Lines -join "`n" }; Encoding = 'utf8' }
    ) {
        $journal = Copy-Sample 1-plan.jsonl
        Set-Content $journal (& $Save (Get-Content $journal)) -NoNewline -Encoding $Encoding

        New-QpmtnSchedule 3, 3 2, 1 | Invoke-QpmtnSchedule { } -Journal $journal | Should -HaveCount 1
        (Import-QpmtnSchedule $journal).Status | Should -Be (, 'Succeeded' * 4)
    }

    It 'is refused with <Damage>' -ForEach @(
        @{ Damage = 'a later version'; From = '"version":1'; To = '"version":3'; Words = 'version' }
        @{ Damage = 'a torn line that is not the last'; From = '"work":200,"offset":0}'; To = '"wo'; Words = 'line 4' }
        @{ Damage = 'a gap in a job'; From = '"from":75,"to":100'; To = '"from":80,"to":100'; Words = 'had stopped' }
        @{ Damage = 'an entry of another kind'; From = '"entry":"pace"'; To = '"entry":"race"'; Words = "'race'" }
        @{ Damage = 'a job that no line names'; From = '"name":"Mail"'; To = '"name":"Post"'; Words = "'Mail'" }
    ) {
        $journal = Copy-Sample 1-jobs.jsonl
        Set-Content $journal (Get-Content $journal).Replace($From, $To)

        Assert-Refused InvalidJournal { Import-QpmtnSchedule $journal } $Words
        Assert-Refused InvalidJournal { @{ Mail = '200B' } | Invoke-QpmtnJob { } -Machine x -Journal $journal } $Words
    }
}
