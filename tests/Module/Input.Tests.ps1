BeforeAll {
    . $PSScriptRoot/Helpers.ps1
    function Get-Work($Plan) { ($Plan | ForEach-Object { "$($_.Job)=$($_.Work)" }) -join ' ' }
    function Get-Warnings($Command) { & $Command 3>&1 | Where-Object { $_ -is [Management.Automation.WarningRecord] } | ForEach-Object Message }
}

Describe 'Jobs and machines' {
    It 'come as <Kind>, piped or passed' -ForEach @(
        @{ Kind = 'numbers'; Jobs = 1.5, [long] 2, [decimal] 3; Expected = 'J1=1.5 J2=2 J3=3' }
        @{ Kind = 'text'; Jobs = '1,5', '2KB'; Expected = 'J1=1.5 J2=2048' }
        @{ Kind = 'wrapped values'; Jobs = [psobject] 1, @([psobject] '2', 3); Expected = 'J1=1 J2=2 J3=3' }
        @{ Kind = 'a hashtable, by name'; Jobs = @{ b = 2; a = [psobject] 1; Size = 3 }; Expected = 'Size=3 a=1 b=2' }
        @{ Kind = 'a hashtable of sizes, whatever their names'; Jobs = @{ Work = '1KB'; Release = '2KB' }; Expected = 'Release=2048 Work=1024' }
        @{ Kind = 'an ordered dictionary'; Jobs = [ordered] @{ b = 2; a = 1 }; Expected = 'b=2 a=1' }
        @{ Kind = 'dictionary entries'; Jobs = @(@{ a = 1 }.GetEnumerator()); Expected = 'a=1' }
        @{ Kind = 'hashtables'; Jobs = @{ Name = 'a'; Work = 1 }, @{ task = 'A'; size = '2' }; Expected = 'a=1 A=2' }
        @{ Kind = 'CSV rows'; Jobs = 'Job;Size (KB)', 'a;1,500', 'b;2,5' | ConvertFrom-Csv -Delimiter ';'; Expected = 'a=1536 b=2560' }
        @{ Kind = 'TimeSpans'; Jobs = , [timespan] '00:01:30'; Expected = 'J1=90' }
        @{ Kind = 'a JSON map'; Jobs = '{ "b": 2, "a": "1KB" }' | ConvertFrom-Json; Expected = 'b=2 a=1024' }
        @{ Kind = 'a JSON map of objects'; Jobs = '{ "b": { "size": 2 }, "a": { "size": 1 } }' | ConvertFrom-Json; Expected = 'b=2 a=1' }
        @{ Kind = 'a JSON list in an object'; Jobs = '{ "version": 1, "jobs": [{ "name": "a", "size": 2 }, 3] }' | ConvertFrom-Json; Expected = 'a=2 J2=3' }
        @{ Kind = 'TimeSpans from JSON'; Jobs = [timespan] '1:30:00', @{ Name = 'a'; Duration = [timespan] '0:0:1.5' }, @{ b = [timespan] '0:1:0' } | ConvertTo-Json | ConvertFrom-Json -AsHashtable; Expected = 'J1=5400 a=1.5 b=60' }
        @{ Kind = 'a JSON map of TimeSpans'; Jobs = @{ b = [timespan] '0:1:0' } | ConvertTo-Json | ConvertFrom-Json; Expected = 'b=60' }
        @{ Kind = 'JSON rows with a TimeSpan'; Jobs = @{ Name = 'a'; Duration = [timespan] '1:30:00' } | ConvertTo-Json | ConvertFrom-Json; Expected = 'a=5400' }
        @{ Kind = 'deserialized objects'; Jobs = [Management.Automation.PSSerializer]::Deserialize([Management.Automation.PSSerializer]::Serialize([pscustomobject] @{ Name = 'a'; Duration = [timespan] '00:00:02' })); Expected = 'a=2' }
    ) {
        Get-Work ($Jobs | New-QpmtnSchedule -Machine 1 -Downtime @{ Start = 1e6 } | Sort-Object { [array]::IndexOf($Expected -split '[ =]', $_.Job) }) | Should -BeExactly $Expected
        New-QpmtnSchedule $Jobs 2, 1 | ConvertTo-Csv | Should -BeExactly ($Jobs | New-QpmtnSchedule -Machine 2, 1 | ConvertTo-Csv)
    }

    It 'come as files, with an empty one too, live or saved' {
        $full = New-Item TestDrive:/files/full -Value 1234 -Force
        $empty = New-Item TestDrive:/files/empty
        $files = Get-ChildItem TestDrive:/files
        $files | Export-Clixml TestDrive:/files.xml

        foreach ($jobs in $files, ($files | ConvertTo-Csv | ConvertFrom-Csv), (Import-Clixml TestDrive:/files.xml), ($files | Select-Object FullName, Name, Length)) {
            Get-Work (New-QpmtnSchedule $jobs 1) | Should -Be "$($empty.FullName)=0 $($full.FullName)=4"
        }
    }

    It 'have their properties picked by name or by script block' {
        $jobs = [pscustomobject] @{ Id = 7; Rows = 3; Work = 100 }, @{ Id = 8; Rows = 1 }
        $plan = New-QpmtnSchedule $jobs @{ Label = 'x'; Cores = 2 } -JobNameProperty { "t$($_.Id)" } -WorkProperty rows -MachineNameProperty Label -SpeedProperty { $_.Cores * 2 }
        $plan | ForEach-Object { "$($_.Job) $($_.Machine) $($_.End)" } | Should -Be 't7 x 0.75', 't8 x 1'
    }

    It 'are converted to the time unit' {
        (Get-QpmtnLowerBound '90min', ([timespan] '00:30:00') 1 -TimeUnit Hour).Makespan | Should -Be 2
        (Get-QpmtnLowerBound 1000 '500/h' -TimeUnit Minute -Exact).ExactMakespan | Should -Be '120'
        (Get-QpmtnLowerBound '1GB' '1Gbps' -Exact).ExactMakespan | Should -Be '16777216/1953125'
    }
}

Describe 'Bad input' {
    It 'gets <Id> for <Command>' -ForEach @(
        @{ Id = 'InvalidWork'; Words = "'J2'", "'-2'"; Command = { 1, -2 | New-QpmtnSchedule -Machine 1 } }
        @{ Id = 'InvalidWork'; Words = "'a'", 'NaN'; Command = { New-QpmtnSchedule @{ a = [double]::NaN } 1 } }
        @{ Id = 'InvalidWork'; Words = 'Infinity'; Command = { Get-QpmtnLowerBound ([double]::PositiveInfinity) 1 } }
        @{ Id = 'InvalidWork'; Words = "'J2'", 'no work'; Command = { 1, $null | New-QpmtnSchedule -Machine 1 } }
        @{ Id = 'InvalidWork'; Words = "'J2'"; Command = { Get-QpmtnLevelTrace 1, '' 1 } }
        @{ Id = 'InvalidWork'; Words = "'b'", 'no work'; Command = { New-QpmtnSchedule @{ Name = 'a'; Work = 1 }, @{ Name = 'b' } 1 } }
        @{ Id = 'InvalidWork'; Words = 'Boolean'; Command = { New-QpmtnSchedule $true 1 } }
        @{ Id = 'InvalidWork'; Words = 'folder', '-File'; Command = { Get-Item $PSHOME | New-QpmtnSchedule -Machine 1 } }
        @{ Id = 'InvalidWork'; Words = 'folder'; Command = { [Management.Automation.PSSerializer]::Deserialize([Management.Automation.PSSerializer]::Serialize((Get-Item $PSHOME))) | New-QpmtnSchedule -Machine 1 } }
        @{ Id = 'InvalidWork'; Words = '-WorkProperty', 'oops'; Command = { New-QpmtnSchedule 1 1 -WorkProperty { throw 'oops' } } }
        @{ Id = 'InvalidSpeed'; Words = "'M2'", "'fast'"; Command = { New-QpmtnSchedule 1 1, 'fast' } }
        @{ Id = 'InvalidName'; Words = 'item 1'; Command = { New-QpmtnSchedule @{ Name = ''; Work = 1 } 1 } }
        @{ Id = 'DuplicateName'; Words = "'J2'"; Command = { New-QpmtnSchedule @{ J2 = 1 }, 2 1 } }
        @{ Id = 'DuplicateName'; Words = "machine 'x'"; Command = { New-QpmtnSchedule 1 @{ x = 1 }, @{ x = 2 } } }
        @{ Id = 'NoMachines'; Words = 'speed 0'; Command = { New-QpmtnSchedule 1 0, 0 } }
        @{ Id = 'NoMachines'; Words = 'no machines'; Command = { New-QpmtnSchedule 1 @() } }
        @{ Id = 'ColumnNotFound'; Words = "'Rows'", "'Work'"; Command = { New-QpmtnSchedule @{ Work = 1 } 1 -WorkProperty Rows } }
        @{ Id = 'ColumnNotFound'; Words = "'Rows'"; Command = { 'Table,Rows', '7,3' | ConvertFrom-Csv | New-QpmtnSchedule -Machine 1 } }
        @{ Id = 'ColumnNotFound'; Words = "'Rows'"; Command = { '[{ "Table": 7, "Rows": 3 }, { "Table": 8, "Rows": 1 }]' | ConvertFrom-Json | New-QpmtnSchedule -Machine 1 } }
        @{ Id = 'ColumnNotFound'; Words = "'Wrok'"; Command = { '[{ "Wrok": 3 }, { "Work": 1 }]' | ConvertFrom-Json | New-QpmtnSchedule -Machine 1 } }
        @{ Id = 'ColumnNotFound'; Words = "'Makespan'"; Command = { New-QpmtnSchedule 1 1 | Measure-QpmtnSchedule | New-QpmtnSchedule -Machine 1 } }
        @{ Id = 'AmbiguousNumber'; Words = "'1,234'", '-Culture'; Command = { New-QpmtnSchedule '1,234' 1 } }
        @{ Id = 'UnitMismatch'; Words = "'J1'", "'M1'"; Command = { New-QpmtnSchedule '2h' '1MB/s' } }
        @{ Id = 'UnitMismatch'; Words = 'bytes'; Command = { Get-ChildItem $PSHOME -File | New-QpmtnSchedule -Machine '500/h' } }
        @{ Id = 'UnitMismatch'; Words = "'J2'"; Command = { New-QpmtnSchedule '2h', '1GB' 1 } }
        @{ Id = 'IncompatibleOptions'; Words = '-Job'; Command = { 1, 2 | New-QpmtnSchedule -Job 3 -Machine 1 } }
        @{ Id = 'LimitExceeded'; Words = 'total work'; Command = { Get-QpmtnLowerBound 1e308, 1e308 1 } }
        @{ Id = 'LimitExceeded'; Words = 'exponent'; Command = { New-QpmtnSchedule '1e999999999' 1 -Exact } }
        @{ Id = 'LimitExceeded'; Words = '10,000,000'; Command = { New-QpmtnSchedule ([byte[]]::new(10000001)) 1 } }
        @{ Id = 'LimitExceeded'; Words = '100,000'; Command = { New-QpmtnSchedule 1 (1..100001) } }
        @{ Id = 'LimitExceeded'; Words = '9999'; Command = { New-QpmtnSchedule 1, 1e12 1 -StartTime 22:00 } }
    ) {
        Assert-Refused $Id $Command $Words
    }
}

Describe 'Rows from Import-Csv' {
    It 'leave out <Kind>' -ForEach @(
        @{ Kind = 'a rule, an empty row and a row count'; Lines = 'name,size', '----,----', 'a,1', ',', 'b,2', '(2 rows affected)'; Warning = '^$' }
        @{ Kind = 'a total'; Lines = 'name,size', 'a,1', 'b,2', 'Total,3'; Warning = "'Total' \(item 3\).*left out" }
        @{ Kind = 'a total with its label elsewhere'; Lines = 'team,name,size', 'x,a,1', 'x,b,2', 'Total,,3'; Warning = 'left out' }
        @{ Kind = 'a folder beside its contents'; Lines = 'name,size', './,3', 'a,1', 'b,2'; Warning = 'folder' }
    ) {
        $plan = $Lines | ConvertFrom-Csv | New-QpmtnSchedule -Machine 1 -WarningVariable warnings -WarningAction SilentlyContinue
        Get-Work ($plan | Sort-Object Job) | Should -Be 'a=1 b=2'
        "$warnings" | Should -Match $Warning
    }

    It 'keep their own deadline, columns and place when others are left out' {
        $rows = 'name,size,deadline,dest', '-----,----,-----,----', '/v,4,,', '/v/a,3,,x', '/v/b,1,1,y' | ConvertFrom-Csv
        $plan = $rows | New-QpmtnSchedule -Machine 1 -Property dest -WarningAction SilentlyContinue
        $plan | ForEach-Object { "$($_.Job) $($_.dest) $($_.End)" } | Should -Be '/v/b y 1', '/v/a x 4'

        $rows[3].size = 'much'
        Assert-Refused InvalidWork { $rows | New-QpmtnSchedule -Machine 1 } "'/v/b' (item 4)"
    }

    It 'are not the names of a map, nor rows that an importer has kept' {
        Get-Work (New-QpmtnSchedule ([ordered] @{ a = 1; Total = 1 }) 1 | Sort-Object Job) | Should -Be 'a=1 Total=1'

        Set-Content TestDrive:/kept.csv 'name,size,team', 'a,1,x', 'Total,9,x'
        Get-Warnings { Import-QpmtnJob TestDrive:/kept.csv | Get-QpmtnLowerBound -Machine 1 } | Should -HaveCount 1
    }
}

Describe 'Values as tools give them' {
    It 'may be objects whose text is a size: alone, in a map or in a property' {
        Add-Type 'public class MailboxSize { public bool IsUnlimited { get { return false; } } public override string ToString() { return "1.2 KB (1,229 bytes)"; } }'
        $live = [MailboxSize]::new()
        $saved = [Management.Automation.PSSerializer]::Deserialize([Management.Automation.PSSerializer]::Serialize($live))

        foreach ($size in $live, $saved) {
            $jobs = @{ Name = 'a'; Size = $size }, $size, @{ b = $size }
            Get-Work (New-QpmtnSchedule $jobs 1 | Sort-Object Job) | Should -Be 'a=1229 b=1229 J2=1229'
        }
    }

    It 'bring a warning where they are in doubt: <_>' -ForEach @(
        { Get-QpmtnLowerBound '1TB' '10G' }
        { Get-QpmtnLowerBound @{ Work = 1; Deadline = 46085 } 1 -StartTime '2026-03-03 22:00' }
        { Get-QpmtnLowerBound 1 1 -StartTime '03/04/2026 22:00' }
        { '{ "work": "5GB", "home": "3GB" }' | ConvertFrom-Json | Get-QpmtnLowerBound -Machine 1 }
    ) {
        Get-Warnings $_ | Should -HaveCount 1
    }

    It 'follow -Culture in -StartTime, and not the culture of the computer' {
        (New-QpmtnSchedule 1 1 -StartTime '03/04/2026 22:00' -Culture en-GB).StartTime | Should -Be ([datetime] '2026-04-03 22:00')
        (Use-Culture th-TH { New-QpmtnSchedule 1 1 -StartTime '2026-03-03 22:00' }).StartTime.Year | Should -Be 2026
    }
}

Describe 'A property that the plan ignores' {
    It 'brings one warning for <Name> on a <Kind>, which speaks of <Advice>' -ForEach @(
        'job Dedline Deadline', 'job Deadlien Deadline', 'job due_date Deadline', 'job DeadlineUtc Deadline'
        'job NotBefore ReleaseTime', 'job RelaseTime ReleaseTime', 'job Offset -OffsetProperty', 'job Priorty Deadline'
        'job DependsOn stage', 'job Enabled Where-Object', 'job Slots -SlotsProperty'
        'job AllowedMachines -AllowedMachinesProperty', 'job Machine -AllowedMachinesProperty'
        'machine Slots -SlotsProperty', 'machine AllowedJobs -AllowedMachinesProperty'
        'machine Enabled Where-Object', 'machine SetupTime -SetupTime', 'machine Deadline -Downtime'
    ).ForEach({ $words = -split $_; @{ Kind = $words[0]; Name = $words[1]; Advice = $words[2] } }) {
        $problem = @{ Job = 1; Machine = 1 }
        $problem[$Kind] = @{ Name = 'a'; Work = 1; Speed = 1; $Name = 2 }, [pscustomobject] @{ $Name = 3; Name = 'b'; Work = 1; Speed = 1 }
        $warnings = Get-Warnings { New-QpmtnSchedule @problem }

        $warnings | Should -HaveCount 1
        $warnings | Should -Match "^$Kind 'a' .*'$Name'.*$Advice"
    }

    It 'is found on <Kind>' -ForEach @(
        @{ Kind = 'a job without a name'; Jobs = { @{ Work = 6; Due = 2 } } }
        @{ Kind = 'a file'; Jobs = { New-Item TestDrive:/due.bak -Force | Add-Member Due 2 -PassThru } }
        @{ Kind = 'a late row of a file'; Jobs = { Set-Content TestDrive:/j.csv 'Name,Work,Due', 'a,1,', 'b,1,2'; Import-QpmtnJob TestDrive:/j.csv } }
        @{ Kind = 'an imported job'; Jobs = { Set-Content TestDrive:/j.csv 'Name,Work', 'a,1'; Import-QpmtnJob TestDrive:/j.csv | Add-Member Due 2 -PassThru } }
        @{ Kind = 'a leftover'; Jobs = { New-QpmtnSchedule 1 1 | Add-Member Due 2 -PassThru } }
    ) {
        Get-Warnings { & $Jobs | Get-QpmtnLowerBound -Machine 1 } | Should -Match "'Due'.*Deadline"
    }

    It 'brings no false alarm: <_>' -ForEach @(
        { Get-ChildItem $PSHOME -File | Select-Object -First 3 | New-QpmtnSchedule -Machine 1 }
        { Get-ChildItem $PSHOME -File | Select-Object -First 3 -Property * | New-QpmtnSchedule -Machine 1 }
        { Get-Process -Id $PID | New-QpmtnSchedule -Machine 1 -WorkProperty WorkingSet64 }
        { New-QpmtnSchedule 3, 3 2, 1 | Measure-QpmtnSchedule -By Job | New-QpmtnSchedule -Machine 1 }
        { New-QpmtnSchedule 1 (New-QpmtnSchedule 3, 3 2, 1 | Invoke-QpmtnSchedule { Start-Sleep -Milliseconds 2 } | Measure-QpmtnSchedule -By Machine) }
        { New-QpmtnSchedule @{ Work = 1; Priority = 1 } 1 -Property Priority | New-QpmtnSchedule -Machine 1 }
        { New-QpmtnSchedule @{ Name = 'a'; Work = 1; Headline = 1; ReleaseType = 1; Decline = 1; Owner = 1; Date = 1; Word = 1 } 1 }
        { New-QpmtnSchedule @{ Name = 'a'; Work = 1; Due = 5; Deadline = 5 } 1 }
        { New-QpmtnSchedule @{ Machine = 'a'; Work = 1 } @{ Speed = 1; Slots = 2 } -JobNameProperty Machine -SpeedProperty { $_.Speed * $_.Slots } }
        { New-QpmtnSchedule @{ Priority = 1; Due = 2 } 1 }
    ) {
        Get-Warnings $_ | Should -BeNullOrEmpty
    }
}
