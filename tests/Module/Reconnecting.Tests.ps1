BeforeAll {
    . $PSScriptRoot/RunHelpers.ps1
}

Describe 'A connection under <Name>' -ForEach @(
    @{ Name = 'Invoke-QpmtnJob'; Invoke = { param($Run) 10 | Invoke-QpmtnJob -Machine x @Run } }
    @{ Name = 'a fixed plan'; Invoke = { param($Run) New-QpmtnSchedule 10 1 | Invoke-QpmtnSchedule -RetryCount 2 @Run } }
) {
    BeforeEach {
        $log = [Collections.Generic.List[string]]::new()
        $run = $quietly + @{ Summary = $true; EndMachine = { ($using:log).Add("end $connection") } }
    }

    It 'is closed and opened again when it breaks' {
        $run.BeginMachine = { $connection = ($using:log).Count; ($using:log).Add("begin $connection") }
        $run.ScriptBlock = { if ($connection -eq 0) { throw 'connection reset' } }

        (& $Invoke $run).Status | Should -Be Completed
        $log | Should -Be 'begin 0', 'end 0', 'begin 2', 'end 2'
    }

    It 'is retried when its host boots late' {
        $run.BeginMachine = { ($using:log).Add('begin'); if (($using:log).Count -lt 3) { throw 'refused' }; $connection = 1 }
        $run.ScriptBlock = { }

        (& $Invoke $run).Status | Should -Be Completed
        $log | Should -Be begin, begin, begin, 'end 1'
    }
}
