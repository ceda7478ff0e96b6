# The paths on which systems and versions of PowerShell differ. The Platforms task runs these on each that it has.
# Windows PowerShell must be able to run this folder, so it keeps to ASCII, .NET Framework and the syntax of 5.1.
BeforeAll {
    . $PSScriptRoot/../Module/Helpers.ps1
    Write-Host "PowerShell $($PSVersionTable.PSVersion), .NET $([Environment]::Version), $($PSVersionTable.OS)"
    $plan = New-QpmtnSchedule @{ a = 300; b = 300 } @{ east = 2; west = 1 }

    $onWindows = $env:OS -eq 'Windows_NT'
    if ($PSVersionTable.PSEdition -eq 'Desktop') {
        Add-Type -AssemblyName System.IO.Compression, System.IO.Compression.FileSystem
    }

    function Use-HeldFile([string] $Path, [IO.FileAccess] $Access, [IO.FileShare] $Sharing, [scriptblock] $Action) {
        $held = [IO.File]::Open((Convert-Path $Path), 'Open', $Access, $Sharing)
        try { & $Action } finally { $held.Dispose() }
    }

    # Starts a script in another process of this PowerShell, in this folder and with the module loaded.
    function Start-Other([string] $Script, [string] $Manifest = "$Root/Qpmtn.psd1") {
        Set-Content other.ps1 "Set-Location '$PWD'; Import-Module '$Manifest'; $Script"
        $program, $arguments = Get-CommandLine other.ps1
        [Diagnostics.Process]::Start($program, $arguments)
    }

    function Stop-Other([Diagnostics.Process] $Process) {
        if (-not $Process.HasExited) { $Process.Kill() }
        $Process.WaitForExit()
    }

    # The program and the quoted arguments that run a script file in this PowerShell.
    function Get-CommandLine([string] $Path) {
        $program, $options = Get-PowerShellCommand
        $program
        ($options + '-File' + (Convert-Path $Path)) -replace '^.*\s.*$', '"$0"' -join ' '
    }
}

Describe 'The main paths' {
    BeforeEach { Push-Location (New-Item -ItemType Directory (Join-Path $TestDrive "my $(New-Guid)")).FullName }
    AfterEach { Pop-Location }

    Context 'Planning' {
        It 'plans exactly, around downtime, and checks the plan' {
            (New-QpmtnSchedule 1, 1 2, 1 -Exact)[-1].ExactEnd | Should -Be '2/3'

            $office = @{ Start = '08:00'; End = '18:00'; Days = 'Mon-Fri' }
            $problem = @{ Job = '12h'; Machine = 1; StartTime = '2026-01-15 22:00'; Downtime = $office }
            $nightly = New-QpmtnSchedule @problem
            $nightly[-1].EndTime | Should -Be ([datetime] '2026-01-16 20:00')
            $nightly | Test-QpmtnSchedule @problem | Should -BeTrue
        }

        It 'prints a table with units, and has help' {
            New-QpmtnSchedule '3GB' '1MB/s' | Format-Table | Out-String -Width 120 | Should -Match '3(\.0+)? GB'
            (Get-Help New-QpmtnSchedule).Synopsis | Should -BeLike 'Makes a schedule*'
            (Get-Help about_Qpmtn).Name | Should -Be about_Qpmtn
        }
    }

    Context 'Files' {
        It 'plans files by their paths, in whole bytes' {
            'one', 'two' | ForEach-Object { Set-Content "$_.bak" ('x' * 1000) -NoNewline }
            $segments = Get-ChildItem *.bak | New-QpmtnSchedule -Machine 2, 1
            $segments.Job | Sort-Object -Unique | Should -Be (Convert-Path one.bak, two.bak)
            $segments.Work | Sort-Object | Should -Be 333, 333, 667, 667
        }

        It 'reads a file by every form of its path' {
            Set-Content jobs.csv 'Name,Work', 'a,7'
            $full = Convert-Path jobs.csv
            $null = New-PSDrive Data FileSystem $PWD
            $paths = $full, '.\jobs.csv', 'Data:\jobs.csv', "FileSystem::$full", 'j*.csv'
            if ($onWindows) {
                $full | Should -Match '^[A-Z]:\\'
                $paths += $full.ToUpper(), $full.Replace('\', '/'), $full.Substring(2)
                (Import-QpmtnJob -LiteralPath "\\?\$full").Work | Should -Be 7
            }

            foreach ($path in $paths) {
                (Import-QpmtnJob $path).Work | Should -Be 7 -Because $path
            }
            Assert-Refused PathNotFound { Import-QpmtnJob Q:\jobs.csv }
        }

        It 'reads a workbook, and text in a code page' {
            New-Workbook hosts.xlsx Hosts ('Host', 'Speed'), ('east', 2)
            (Import-QpmtnMachine hosts.xlsx).Speed | Should -Be 2

            $russian = [regex]::Unescape('\u041e\u0442\u0447\u0451\u0442')
            [IO.File]::WriteAllText("$PWD/jobs.csv", "Name;Work`n$russian;1,5", [Text.Encoding]::GetEncoding(1251))
            $job = Import-QpmtnJob jobs.csv -Culture ru-RU
            $job.Name, $job.Work | Should -Be $russian, 1.5
        }

        It 'opens a plan that was saved in each form' {
            $plan | Export-Csv plan.csv -NoTypeInformation
            $plan | ConvertTo-Json | Set-Content plan.json
            $plan | Export-Clixml plan.clixml
            foreach ($file in 'plan.csv', 'plan.json', 'plan.clixml') {
                $read = Import-QpmtnSchedule $file | ConvertTo-Csv -NoTypeInformation
                $read | Should -Be ($plan | ConvertTo-Csv -NoTypeInformation)
            }
        }

        It 'reads files that are held open for writing, and says when one is locked' {
            Set-Content jobs.csv 'Name,Work', 'a,7'
            New-Workbook jobs.xlsx Jobs ('Name', 'Work'), ('a', 7)
            foreach ($file in 'jobs.csv', 'jobs.xlsx') {
                Use-HeldFile $file ReadWrite Read { (Import-QpmtnJob $file).Work | Should -Be 7 }
                Use-HeldFile $file ReadWrite None { Assert-Refused FileNotAccessible { Import-QpmtnJob $file } $file }
            }
        }
    }

    Context 'Charts' {
        It 'draws in the terminal, as SVG and as a page' {
            $plan | Show-QpmtnSchedule -Width 40 | Select-Object -First 1 | Should -BeLike '??st |*|'
            $german = [regex]::Unescape('Gr\u00f6\u00dfe')
            $plan | Export-QpmtnChart plan.svg -Title $german
            ([xml] (Get-Content plan.svg -Encoding UTF8)).svg.title | Should -Be $german
            $plan | Export-QpmtnChart .\plan.html
            Get-Content plan.html -Raw | Should -Match '<svg'
        }

        It 'leaves a locked chart as it was, and replaces one that a viewer shares' {
            Set-Content plan.svg old
            Use-HeldFile plan.svg Read None { Assert-Refused FileNotAccessible { $plan | Export-QpmtnChart plan.svg } }
            Get-Content plan.svg | Should -Be old

            Use-HeldFile plan.svg Read ReadWrite { $plan | Export-QpmtnChart plan.svg }
            Get-Content plan.svg -First 1 | Should -BeLike '<svg*'
            (Get-ChildItem -Force).Name | Should -Be plan.svg
        }

        It 'replaces a read-only chart by force, and keeps it read-only' {
            Set-Content plan.svg old
            (Get-Item plan.svg).IsReadOnly = $true
            $plan | Export-QpmtnChart plan.svg -Force
            Get-Content plan.svg -First 1 | Should -BeLike '<svg*'
            (Get-Item plan.svg).IsReadOnly | Should -BeTrue
        }
    }

    Context 'Running' {
        It "runs with the caller's folder, variables and functions, and a machine's own variables" {
            function Get-Label($Text) { "<$Text>" }
            $mark = '!'
            $results = $plan | Invoke-QpmtnSchedule -BeginMachine { $mine = $_ } {
                Get-Label "$mine $using:mark $PWD"
            }
            $results.Count | Should -Be $plan.Count
            $results | ForEach-Object { $_.Output | Should -Be "<$($_.Machine) ! $PWD>" }
            $results | ConvertTo-Json -WarningAction Stop | Should -Not -BeNullOrEmpty
        }

        It 'fails a call that stalls' {
            $result = New-QpmtnSchedule 1 1 |
                Invoke-QpmtnSchedule { Start-Sleep 600 } -Timeout 1 -ErrorAction SilentlyContinue
            $result.Error.CategoryInfo.Category | Should -Be OperationTimeout
        }

        It 'ends a program from Start-Process -Wait when the run is stopped' {
            Set-Content child.ps1 "Set-Content '$PWD/id.tmp' `$PID; Rename-Item '$PWD/id.tmp' id; Start-Sleep 600"
            $program, $arguments = Get-CommandLine child.ps1
            $run = Start-Shell -Arguments $program, $arguments {
                param([string] $Program, [string] $Arguments)
                New-QpmtnSchedule 1 1 |
                    Invoke-QpmtnSchedule { Start-Process $using:Program $using:Arguments -Wait -NoNewWindow }
            }
            Wait-Until { $run.Call.IsCompleted -or (Test-Path id) } 'the program to start'
            $child = Get-Process -Id (Get-Content id)
            try {
                $run.Shell.Stop()
                Wait-Until { $child.HasExited } 'the program to end'
            }
            finally {
                Stop-Other $child
                $run.Shell.Dispose()
            }
        }

        It "has the caller's drives and default parameter values" {
            $null = New-PSDrive Data FileSystem $PWD
            $PSDefaultParameterValues = @{ 'Set-Content:Value' = 'default' }
            $null = New-QpmtnSchedule 1 1 | Invoke-QpmtnSchedule { Set-Content Data:/written }
            Get-Content written | Should -Be default
        }

        It 'copies ranges side by side, and knows a source that is the destination' {
            Set-Content source ('abcdefghij' * 1000) -NoNewline
            Set-Content copy ('x' * 20000)
            $null = Get-Item source | Invoke-QpmtnJob -Machine a, b -Property LastWriteTimeUtc {
                $_ | Copy-QpmtnRange -Destination copy -LastModified $_.LastWriteTimeUtc
            }
            (Get-FileHash copy).Hash | Should -Be (Get-FileHash source).Hash

            (Get-Item copy).LastWriteTimeUtc = (Get-Item source).LastWriteTimeUtc
            Copy-QpmtnRange source copy
            $null = New-Item link -ItemType HardLink -Target (Get-Item source).FullName
            { Copy-QpmtnRange source link } | Should -Throw '*is the source itself*'
        }

        It 'finishes every job when a machine fails' {
            $results = @{ a = 300; b = 200 } | Invoke-QpmtnJob -Machine east, west -WarningAction SilentlyContinue {
                if ($_.Machine -eq 'west') { throw 'Down.' }
                Start-Sleep -Milliseconds $_.Work
            }
            $done = $results | Where-Object Status -eq Succeeded
            ($done | Measure-Object Work -Sum).Sum | Should -Be 500
        }
    }

    Context 'The journal' {
        It 'is locked but readable while another process runs, and resumes after a kill' {
            $inTurn = { New-QpmtnSchedule @{ a = 3; b = 2; c = 1 } 1 -NoPreemption }
            $order = (& $inTurn).Job
            $other = Start-Other "$inTurn | Invoke-QpmtnSchedule -Journal run.log {
                if (`$_.Job -eq '$($order[1])') { Set-Content stalled ''; Start-Sleep 600 }
            } | Out-Null"
            try {
                Wait-Until { $other.HasExited -or (Test-Path stalled) } 'the other run'
                (Import-QpmtnSchedule run.log | Where-Object Status -eq Succeeded).Job | Should -Be $order[0]
                { & $inTurn | Invoke-QpmtnSchedule -Journal run.log { Set-Content ran '' } } | Should -Throw '*in use*'
                'ran' | Should -Not -Exist
            }
            finally {
                Stop-Other $other
            }

            $null = & $inTurn | Invoke-QpmtnSchedule -Journal run.log { Add-Content ran $_.Job }
            Get-Content ran | Should -Be $order[1, 2]
        }

        It 'leaves nothing to do after Invoke-QpmtnJob has finished' {
            $null = Invoke-QpmtnJob -Job 5, 4 -Machine east, west -Journal run.log { }
            $null = Invoke-QpmtnJob -Job 5, 4 -Machine east -Journal run.log { Set-Content ran '' } 3>warning
            'ran' | Should -Not -Exist
            Get-Content warning | Should -Not -BeNullOrEmpty
        }
    }

    Context 'Installing' {
        It 'leaves a whole copy when another process has it loaded, and a clean one afterwards' {
            . $Root/.build/Packaging.ps1
            $ErrorActionPreference = 'Stop'
            $stage = Convert-Path $Root/out/Qpmtn
            $target = Join-Path $PWD "Modules/Qpmtn/$((Get-Module Qpmtn).Version)"
            $files = Get-ChildItem $stage -Recurse -Name
            Install-Folder $stage $target

            $other = Start-Other -Manifest $target/Qpmtn.psd1 {
                Set-Content loaded (New-QpmtnSchedule 1, 1 2, 1 -Exact)[-1].ExactEnd
                Start-Sleep 600
            }
            try {
                Wait-Until { $other.HasExited -or (Test-Path loaded) } 'the other process to load the module'
                'loaded' | Should -Exist

                # Windows may refuse to rename a folder that is in use.
                try { Install-Folder $stage $target }
                catch { "$_" | Should -BeLike '*is left as it was*' }
                Get-ChildItem $target -Recurse -Name | Should -Be $files
                (Get-Module -ListAvailable (Split-Path $target)).ModuleBase | Should -Be $target
            }
            finally {
                Stop-Other $other
            }

            Install-Folder $stage $target
            (Get-ChildItem Modules/Qpmtn -Force).FullName | Should -Be $target
        }
    }
}
