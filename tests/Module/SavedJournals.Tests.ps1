# The samples are journals of format version 1, as users have them. Every later release must go on from them.
BeforeAll {
    . $PSScriptRoot/RunHelpers.ps1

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

    It 'of a plan is gone on from' {
        $result = New-QpmtnSchedule 3, 3 2, 1 | Invoke-QpmtnSchedule { } -Journal (Copy-Sample 1-plan.jsonl)
        "$($result.Job) $($result.Part)" | Should -Be 'J1 2'
    }

    It 'of jobs opens whole, says what is left, and is gone on from' {
        $journal = Copy-Sample 1-jobs.jsonl
        $before = Import-QpmtnSchedule $journal @quietly -wv warnings

        $after = @{ $books = '300B'; Mail = '200B' } | Invoke-QpmtnJob { } -Machine east -Journal $journal

        "$warnings" | Should -Match 'work left for 1 of 2 jobs'
        Assert-Tiled ($before | Where-Object Job -eq Mail) 200
        Assert-Tiled ($before | Where-Object Job -eq $books) 200
        Assert-Tiled $after 100 -Offset 200
        $after[0].Part | Should -Be 8
    }

    It 'is gone on from after an editor has saved it with <How>' -ForEach @(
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
