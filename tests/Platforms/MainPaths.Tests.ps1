# The paths on which systems and versions of PowerShell differ. The Platforms task runs these on each that it has.
BeforeAll {
    . $PSScriptRoot/../Module/Helpers.ps1
    Write-Host "PowerShell $($PSVersionTable.PSVersion), .NET $([Environment]::Version), $($PSVersionTable.OS)"
    $plan = New-QpmtnSchedule @{ a = 300; b = 300 } @{ east = 2; west = 1 }

    function Use-HeldFile($Path, $Access, $Sharing, $Action) {
        $held = [IO.File]::Open((Convert-Path $Path), 'Open', $Access, $Sharing)
        try { & $Action } finally { $held.Dispose() }
    }

    # Starts a script in another process of this PowerShell, in this folder and with the module loaded.
    function Start-Other($Script, $Manifest = "$Root/Qpmtn.psd1") {
        Set-Content other.ps1 "Set-Location '$PWD'; Import-Module '$Manifest'; $Script"
        $program, $options = Get-PowerShellCommand
        [Diagnostics.Process]::Start($program, [string[]] ($options + '-File' + (Convert-Path other.ps1)))
    }

    # The words that make the system's shell run a line.
    function Get-ShellCommand($Line) {
        if ($IsWindows) {
            return $env:ComSpec, '/c', $Line
        }
        '/bin/sh', '-c', $Line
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
            if ($IsWindows) {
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

            Set-Content jobs.csv 'Name;Work', 'Отчёт;1,5' -Encoding 1251
            $job = Import-QpmtnJob jobs.csv -Culture ru-RU
            $job.Name, $job.Work | Should -Be 'Отчёт', 1.5
        }

        It 'opens a plan that was saved in each form' {
            $plan | Export-Csv plan.csv
            $plan | ConvertTo-Json | Set-Content plan.json
            $plan | Export-Clixml plan.clixml
            foreach ($file in 'plan.csv', 'plan.json', 'plan.clixml') {
                Import-QpmtnSchedule $file | ConvertTo-Csv | Should -Be ($plan | ConvertTo-Csv)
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
            $plan | Export-QpmtnChart plan.svg -Title Größe
            ([xml] (Get-Content plan.svg)).svg.title | Should -Be Größe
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

        It 'fails a program or a script that ends with a code, and a call that stalls' {
            Set-Content step.ps1 'exit 4'
            $program, $good = Get-ShellCommand 'exit 0'
            $program, $bad = Get-ShellCommand 'exit 3'
            $results = New-QpmtnSchedule @{ good = 1; bad = 1; script = 1; stall = 1 } 1, 1, 1, 1 |
                Invoke-QpmtnSchedule -Timeout 8 -ErrorAction SilentlyContinue {
                    switch ($_.Job) {
                        good { & $using:program $using:good }
                        bad { & $using:program $using:bad }
                        script { ./step.ps1 }
                        stall { Start-Sleep 600 }
                    }
                }

            ($results | Where-Object Status -eq Succeeded).Job | Should -Be good -Because "$($results.Error)"
            ($results | Where-Object Status -eq Failed).Job | Sort-Object | Should -Be bad, script, stall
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
        It 'is locked but readable while another process runs, and goes on after a kill' {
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
                Stop-Started $other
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
                Stop-Started $other
            }

            Install-Folder $stage $target
            (Get-ChildItem Modules/Qpmtn -Force).FullName | Should -Be $target
        }
    }
}
