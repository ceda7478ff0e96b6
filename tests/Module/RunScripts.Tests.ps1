# What a script block means to its caller, it must mean in a machine's runspace. Both cmdlets share this.
BeforeAll {
    . $PSScriptRoot/RunHelpers.ps1

    $one = New-QpmtnSchedule 1 1
    $swap = New-QpmtnSchedule 3, 3 2, 1
}

Describe '-BeginMachine and -EndMachine' {
    It 'run once for each machine, around its calls, and their variables and functions last' {
        $log = [Collections.Concurrent.ConcurrentQueue[string]]::new()
        $run = @{
            BeginMachine = {
                $session = "to $_"
                function Get-Session { $session }
                ($using:log).Enqueue("$_ begins")
            }
            EndMachine   = { ($using:log).Enqueue("$_ ends $session") }
        }

        $swap | Invoke-QpmtnSchedule { ($using:log).Enqueue("$($_.Machine) calls $(Get-Session)") } @run -wv warnings

        $log -like 'M1*' | Should -Be 'M1 begins', 'M1 calls to M1', 'M1 calls to M1', 'M1 ends to M1'
        $log -like 'M2*' | Should -Be 'M2 begins', 'M2 calls to M2', 'M2 calls to M2', 'M2 ends to M2'
        $warnings | Should -BeNullOrEmpty
    }

    It 'fail one machine alone when it cannot begin, by <Fault>' -ForEach @(
        @{ Fault = 'throw "no route"'; Told = 'no route' }
        @{ Fault = 'Write-Error "no route"'; Told = 'no route' }
        @{ Fault = 'exit 5'; Told = 'exit 5' }
        @{ Fault = 'Start-Sleep 600'; Told = 'timeout' }
    ) {
        $plan = 'Job,Machine,Start,End', 'a,bad,0,1', 'b,good,0,1', 'c,good,1,2' | ConvertFrom-Csv
        $ended = [Collections.Concurrent.ConcurrentQueue[string]]::new()
        $run = @{
            BeginMachine = [scriptblock]::Create("if (`$_ -eq 'bad') { $Fault }")
            EndMachine   = { ($using:ended).Enqueue($_) }
            Timeout      = $Told -eq 'timeout' ? 5 : 600
        }

        $results = $plan | Invoke-QpmtnSchedule { } @run @quietly -ev errors

        ($results | Sort-Object Job).Status | Should -Be Failed, Succeeded, Succeeded
        $errors.FullyQualifiedErrorId | Should -BeLike 'MachineFailed,*'
        "$errors" | Should -Match "'bad'.*$Told"
        $ended | Should -Be good
    }

    It 'end a machine after a failed call, and tell when the end fails' {
        $results = $one | Invoke-QpmtnSchedule { throw 'broken' } -EndMachine { throw 'stuck open' } @quietly -ev errors

        $results.Status | Should -Be Failed
        $errors.FullyQualifiedErrorId -replace ',.*' | Should -Be SegmentFailed, MachineFailed
        "$($errors[1])" | Should -Match 'stuck open'
    }

    It 'end the machines on Ctrl+C' {
        $busy = [Threading.CountdownEvent]::new(2)
        $ended = [Collections.Concurrent.ConcurrentQueue[string]]::new()
        $run = Start-Shell -Arguments $busy, $ended {
            param($Busy, $Ended)
            $step = { ($using:Busy).Signal(); Start-Sleep 600 }
            New-QpmtnSchedule 3, 3 2, 1 | Invoke-QpmtnSchedule $step -EndMachine { ($using:Ended).Enqueue($_) }
        }
        $busy.Wait(60000) | Should -BeTrue

        $run.Shell.Stop()

        Wait-Until { $ended.Count -eq 2 } 'both machines to end'
        $ended | Sort-Object | Should -Be M1, M2
        $run.Shell.Dispose()
    }

    It 'keep their output out of the results' {
        $results = $one | Invoke-QpmtnSchedule { 'call' } -BeginMachine { 'begin' } -EndMachine { 'end' } -iv said

        $results.Output | Should -Be call
        $said.MessageData | Should -Be begin, end
    }
}

Describe 'A variable that only the caller has' {
    BeforeAll {
        $dest = '/backup'
        function Get-Target { "$dest/x" }
        function Get-Warnings($Script) {
            $null = $one | Invoke-QpmtnSchedule ([scriptblock]::Create($Script)) @quietly -wv warnings
            $warnings
        }
    }

    It 'brings one warning for: <_>' -ForEach @(
        '"$dest/x"; $dest'
        'Get-Target'
        '$dest += "/x"'
        '$dest = "$dest/x"'
        '1 | ForEach-Object { ${dest} }'
        'Write-Output @dest'
    ) {
        $warnings = @(Get-Warnings $_)

        $warnings.Count | Should -Be 1
        "$warnings" | Should -Match 'reads \$dest,.*\$using:dest'
    }

    It 'brings none for: <_>' -ForEach @(
        '"$using:dest/x"'
        '$dest = 1; $dest'
        '$dest = 1; Get-Target'
        'param($dest) $dest'
        'foreach ($dest in 1, 2) { $dest }'
        '[int] $dest, $other = 1, 2; $dest'
        'Get-Date -OutVariable dest; $dest'
        '$_; $args; $PWD; $HOME; $env:PATH; $true; $ErrorActionPreference; $LASTEXITCODE; $nobodyHasThis'
    ) {
        Get-Warnings $_ | Should -BeNullOrEmpty
    }

    It 'is told of in -BeginMachine too, and before anything runs' {
        $one | Invoke-QpmtnSchedule { } -BeginMachine { $dest } -WhatIf @quietly -wv warnings
        "$warnings" | Should -Match '^-BeginMachine reads \$dest'
    }

    It 'is carried if a closure has it' {
        $closure = & { param($Folder) { "$Folder/x" }.GetNewClosure() } /closed
        ($one | Invoke-QpmtnSchedule $closure).Output | Should -Be /closed/x
    }

    It 'is carried into a function that reads it with $using:' {
        function Get-Carried { "$using:dest/x" }
        ($one | Invoke-QpmtnSchedule { Get-Carried }).Output | Should -Be /backup/x
    }
}

Describe 'The commands that a script calls' {
    It 'include a filter, which runs for each input' {
        filter Get-Double { 2 * $_ }
        filter Add-Some { param($Some) $_ + $Some }
        filter Add-More($More) { $_ + $More }

        ($one | Invoke-QpmtnSchedule { 1, 2 | Get-Double | Add-Some 10 | Add-More 100 }).Output | Should -Be 112, 114
    }

    It 'include a function behind an alias' {
        function Get-Aliased { 'found' }
        Set-Alias shortly Get-Aliased

        ($one | Invoke-QpmtnSchedule { shortly | % { $_ } | select -First 1 }).Output | Should -Be found
    }

    It 'include those of a module, with its nested modules and the prefix <Prefix>' -ForEach @(
        @{ Prefix = 'Own'; Import = @{} }
        @{ Prefix = 'Given'; Import = @{ Prefix = 'Given' } }
    ) {
        $folder = New-Item -ItemType Directory "$TestDrive/$(New-Guid)/Tools"
        Set-Content $folder/Tools.psm1 'function Get-Outer { "outer " + (Get-Inner) }'
        Set-Content $folder/Nested.psm1 '$secret = "inner"; function Get-Inner { $secret }'
        $manifest = @{ RootModule = 'Tools.psm1'; NestedModules = 'Nested.psm1'; DefaultCommandPrefix = 'Own' }
        New-ModuleManifest $folder/Tools.psd1 @manifest
        Import-Module $folder/Tools.psd1 @Import

        try {
            $result = $one | Invoke-QpmtnSchedule ([scriptblock]::Create("Get-${Prefix}Outer; Get-${Prefix}Inner"))
        }
        finally {
            Remove-Module Tools
        }

        $result.Output | Should -Be 'outer inner', 'inner'
    }

    It 'include our own' {
        ($one | Invoke-QpmtnSchedule { (Get-QpmtnLowerBound 3, 3 2, 1).Makespan }).Output | Should -Be 2
    }
}

Describe 'A script block that is passed as a value' {
    BeforeAll { $many = New-QpmtnSchedule (, 1 * 200) (, 1 * 4) }

    It 'runs in the runspace of each machine, when passed <How>' -ForEach @(
        @{ How = 'by $using:'; Step = { & $using:action $_.Job } }
        @{ How = 'in a table'; Step = { & ($using:table).Action $_.Job } }
        @{ How = 'as an argument'; Step = { & $args[0] $_.Job } }
    ) {
        $suffix = 'done'
        $action = { param($Name) $mine = $Name; 1..20 | ForEach-Object { $null = $_ }; "$mine $suffix" }
        $table = @{ Action = $action }

        $results = $many | Invoke-QpmtnSchedule $Step -ArgumentList $action

        $results.Output | Should -Be ($results.Job | ForEach-Object { "$_ done" })
        $results.Count | Should -Be 200
    }

    It 'leaves a shared table shared' {
        $shared = @{}
        $null = $one | Invoke-QpmtnSchedule { ($using:shared).Seen = $_.Job }
        $shared.Seen | Should -Be J1
    }
}

Describe "The caller's settings" {
    It 'include Stop, so that a failed copy is not followed by the removal, in <Cmdlet>' -ForEach @(
        @{ Cmdlet = 'Invoke-QpmtnSchedule'; Run = { $one | Invoke-QpmtnSchedule $step @quietly } }
        @{ Cmdlet = 'Invoke-QpmtnJob'; Run = { Invoke-QpmtnJob -Job 1 -Machine east $step @quietly } }
    ) {
        Set-Content TestDrive:/only.txt data
        $step = { Copy-Item TestDrive:/only.txt TestDrive:/no/such/copy.txt; Remove-Item TestDrive:/only.txt }
        $ErrorActionPreference = 'stop'

        $results = & $Run

        "$($results[0].Error)" | Should -Match 'copy.txt'
        'TestDrive:/only.txt' | Should -Exist
    }

    # Engines before 7.2 read the preference for each line of a program's error stream. Later ones only for this error.
    It 'do not apply Stop to the errors that PowerShell writes for a program' {
        $ErrorActionPreference = 'Stop'
        $result = $one | Invoke-QpmtnSchedule @quietly {
            $PSNativeCommandUseErrorActionPreference = $true
            git no-such-command
            $LASTEXITCODE
        }

        $result.Output | Should -Be 1
    }

    It 'give way to those of the script' {
        $ErrorActionPreference = 'Stop'
        $result = $one | Invoke-QpmtnSchedule @quietly {
            "$ErrorActionPreference"
            Get-Item /no/such -ErrorAction Ignore
            Get-Item /no/such 2>$null
            $ErrorActionPreference = 'SilentlyContinue'
            Get-Item /no/such
        }

        $result.Status, $result.Output | Should -Be Succeeded, Stop
    }

    It 'include default parameter values, as a copy for each machine' {
        $word = 'computed'
        $PSDefaultParameterValues = @{ 'Join-Path:ChildPath' = { $word }; 'Select-Object:First' = 1 }

        $results = $swap | Invoke-QpmtnSchedule {
            1, 2 | Select-Object
            Split-Path (Join-Path a) -Leaf
            $PSDefaultParameterValues['Get-Date:Year'] = 2000
        }

        $results | ForEach-Object { $_.Output | Should -Be 1, computed }
        $results.Count | Should -Be 4
        $PSDefaultParameterValues.Count | Should -Be 2
    }

    It 'do not include a default that would hide every failure' {
        $PSDefaultParameterValues = @{ '*:ErrorAction' = 'SilentlyContinue' }
        ($one | Invoke-QpmtnSchedule { Get-Item /no/such }).Status | Should -Be Failed

        $PSDefaultParameterValues = @{ 'Get-Item:ErrorAction' = 'SilentlyContinue' }
        ($one | Invoke-QpmtnSchedule { Get-Item /no/such }).Status | Should -Be Succeeded
    }

    It 'include file-system drives and the location on each, with a real path in $PWD' {
        $folder = New-Item -ItemType Directory "$TestDrive/data/sub"
        Set-Content $folder/file.txt found
        $null = New-PSDrive Data FileSystem $folder.Parent

        Push-Location Data:/sub
        try {
            $result = $one | Invoke-QpmtnSchedule {
                Get-Content Data:/sub/file.txt, Data:file.txt, file.txt
                [IO.File]::ReadAllLines("$PWD/file.txt")
            }
        }
        finally {
            Pop-Location
        }

        $result.Output | Should -Be found, found, found, found
    }

    It 'may include a drive whose folder is gone' {
        $folder = New-Item -ItemType Directory "$TestDrive/gone"
        $null = New-PSDrive Gone FileSystem $folder
        Remove-Item $folder

        ($one | Invoke-QpmtnSchedule { }).Status | Should -Be Succeeded
    }
}

Describe "The caller's classes and enums" {
    BeforeAll {
        # A script of its own, since classes belong to the script that defines them.
        function Get-Warnings([string] $Arguments) {
            & ([scriptblock]::Create("
                class Sender { [string] Send() { return 'sent' } }
                enum Mode { Fast }
                [NoRunspaceAffinity()] class Free { }
                function New-Sender { [Sender]::new() }
                `$sender1, `$mode, `$free = [Sender]::new(), [Mode]::Fast, [Free]::new()
                `$nested = @{ List = 1, `$sender1 }
                `$typed = [Collections.Generic.List[Sender]]::new()
                `$one | Invoke-QpmtnSchedule $Arguments -WhatIf @quietly -WarningVariable warnings
                `$warnings
            "))
        }
    }

    It 'bring one warning for <Arguments>' -ForEach @(
        @{ Arguments = '{ [Sender]::new(); [Sender]::new() }'; Words = 'The script block uses the class [Sender]' }
        @{ Arguments = '{ param([Mode[]] $Modes) }'; Words = 'uses the enum [Mode]' }
        @{ Arguments = '{ [Collections.Generic.List[Sender]]::new() }'; Words = 'uses the class [Sender]' }
        @{ Arguments = '{ New-Object -TypeName Sender }'; Words = 'uses the class [Sender]' }
        @{ Arguments = '{ New-Sender }'; Words = "The function 'New-Sender' uses the class [Sender]" }
        @{ Arguments = '{ } -BeginMachine { [Mode]::Fast }'; Words = '-BeginMachine uses the enum [Mode]' }
        @{ Arguments = '{ ($using:sender1).Send() }'; Words = '$sender1 holds an instance of the PowerShell class' }
        @{ Arguments = '{ $using:nested }'; Words = '$nested holds an instance of the PowerShell class [Sender]' }
        @{ Arguments = '{ $using:typed }'; Words = '$typed holds an instance' }
        @{ Arguments = '{ } -ArgumentList 1, $sender1'; Words = '-ArgumentList holds an instance' }
    ) {
        $warnings = @(Get-Warnings $Arguments)

        $warnings.Count | Should -Be 1
        "$warnings" | Should -Match ([regex]::Escape($Words))
    }

    It 'bring none for <_>' -ForEach @(
        '{ [IO.FileMode]::Open; [string[]] 1; [NoSuchType] }'
        '{ $using:mode; $using:free }'
        '{ class Own { }; [Own]::new() }'
    ) {
        Get-Warnings $_ | Should -BeNullOrEmpty
    }

    It 'can be defined in -BeginMachine' {
        $begin = { class Counter { [int] Twice([int] $Value) { return 2 * $Value } } }
        $results = $swap | Invoke-QpmtnSchedule { [Counter]::new().Twice(2) } -BeginMachine $begin -wv warnings

        $results.Output | Should -Be 4, 4, 4, 4
        $warnings | Should -BeNullOrEmpty
    }
}
