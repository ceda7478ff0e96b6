BeforeAll {
    . $PSScriptRoot/CopyHelpers.ps1

    function New-Call([double] $Offset, [double] $Work, [double] $Remaining) {
        [pscustomobject] @{ Job = 'source'; Offset = $Offset; Work = $Work; Remaining = $Remaining }
    }

    # A file too long to copy before a test acts, which takes no space on disk.
    function New-SparseFile([string] $Name) {
        $file = [IO.File]::Create("$PWD/$Name")
        $file.SetLength(20GB)
        $file.Dispose()
    }

    function Start-Copy([string] $Name) {
        $copying = Start-Shell { param($From, $To) Copy-QpmtnRange $From $To } "$PWD/$Name", "$PWD/copy"
        Wait-Until { (Get-Item copy -ErrorAction Ignore).Length -gt 0 } 'the copy to start'
        $copying
    }
}

Describe 'Copy-QpmtnRange from a file' {
    BeforeEach {
        Enter-NewFolder
        Set-Content source 'abcdefghij' -NoNewline
    }

    AfterEach { Pop-Location }

    It 'copies <Arguments.Keys> to the same offset, and nothing else' -ForEach @(
        @{ Arguments = @{}; Expected = 'abcdefghij' }
        @{ Arguments = @{ Offset = 7 }; Expected = '.......hij' }
        @{ Arguments = @{ Length = 2 }; Expected = 'ab........' }
        @{ Arguments = @{ Offset = 3; Length = 4 }; Expected = '...defg...' }
        @{ Arguments = @{ Offset = 10; Length = 0 }; Expected = '..........' }
    ) {
        Set-Content copy '..........stale' -NoNewline
        1..2 | ForEach-Object {
            Copy-QpmtnRange source copy @Arguments | Should -BeNullOrEmpty
            Get-Content copy -Raw | Should -BeExactly $Expected
        }
    }

    It 'creates folders and empty files, and takes paths literally' {
        New-RandomFile 'a [1]/$empty`.bin' 0
        Copy-QpmtnRange 'a [1]/$empty`.bin' 'b [2]/c/[x].bin'
        (Get-Item -LiteralPath 'b [2]/c/[x].bin').Length | Should -Be 0
    }

    It 'takes PowerShell drives and FileInfo objects' {
        Copy-QpmtnRange (Get-Item source) TestDrive:/by-drive
        Assert-SameBytes TestDrive:/by-drive source
    }

    It 'copies a range past 4 GB' {
        New-SparseFile large
        $file = [IO.File]::OpenWrite("$PWD/large")
        $file.Position = 5GB
        $file.WriteByte(7)
        $file.Dispose()

        Copy-QpmtnRange large copy -Offset (5GB - 1) -Length 2
        $file = [IO.File]::OpenRead("$PWD/copy")
        $file.Position = 5GB
        $file.ReadByte(), $file.ReadByte() | Should -Be 7, -1
        $file.Dispose()
    }

    It 'copies the ranges of one file at the same time, over a longer file' {
        New-RandomFile large (40MB + 1)
        New-RandomFile copy 41MB
        $starts = 0, 1, 1000, 1MB, 2MB, 3MB, 4MB, (40MB + 1)
        $plan = foreach ($index in 6..0) {
            $range = @{ Offset = $starts[$index]; Work = $starts[$index + 1] - $starts[$index] }
            $range + @{ Job = "range $index"; Machine = "m$index"; Start = 0; End = 1 }
        }

        $results = $plan | Invoke-QpmtnSchedule { $_ | Copy-QpmtnRange large copy }
        $results.Status | Should -Be (@('Succeeded') * 7)
        Assert-SameBytes copy large
    }

    It 'copies the calls of a run' {
        $lengths = @{ a = 3MB; b = 2MB + 1; c = 1; empty = 0 }
        $lengths.Keys | ForEach-Object { New-RandomFile "from/$_" $lengths[$_] }
        $results = Get-ChildItem from | Invoke-QpmtnJob -Machine east, west -Property LastWriteTimeUtc {
            $_ | Copy-QpmtnRange -Destination "to/$(Split-Path $_.Job -Leaf)" -LastModified $_.LastWriteTimeUtc
        }

        $results.Status | Get-Unique | Should -Be Succeeded
        $lengths.Keys | ForEach-Object { Assert-SameBytes to/$_ from/$_ }
    }

    It 'copies a piped plan, also a saved one' {
        'a', 'b' | ForEach-Object { New-RandomFile "from/$_" 3001 -Seed ([char] $_) }
        $plan = Get-ChildItem from | New-QpmtnSchedule -Machine 2, 1
        $plan.Count | Should -Be 4
        $plan | Copy-QpmtnRange -Destination { "live/$(Split-Path $_.Job -Leaf)" }
        $plan | ConvertTo-Csv | ConvertFrom-Csv | Copy-QpmtnRange -Destination { "saved/$(Split-Path $_.Job -Leaf)" }
        'a', 'b' | ForEach-Object { Assert-SameBytes live/$_ from/$_; Assert-SameBytes saved/$_ from/$_ }
    }

    It 'refuses to copy two files into one' {
        Set-Content other 'other'
        $plan = Get-Item source, other | New-QpmtnSchedule -Machine 1
        Assert-Refused IncompatibleOptions { $plan | Copy-QpmtnRange -Destination copy } 'Both', 'its own file'
    }

    It 'writes nothing with -WhatIf' {
        Copy-QpmtnRange source new/copy -WhatIf
        'new' | Should -Not -Exist
    }

    It 'refuses <Case>, and leaves the destination alone' -ForEach @(
        @{ Case = 'a short source'; Id = 'InvalidRange'; Words = '10 bytes'; With = @{ Offset = 5; Length = 6 } }
        @{ Case = 'an offset past the end'; Id = 'InvalidRange'; Words = 'needs 11'; With = @{ Offset = 11 } }
        @{ Case = 'a fraction'; Id = 'InvalidRange'; Words = "'1.5'"; With = @{ Offset = 1.5 } }
        @{ Case = 'a negative length'; Id = 'InvalidRange'; Words = "'-1'"; With = @{ Length = -1 } }
        @{ Case = 'another length'; Id = 'SourceChanged'; Words = 'is 9'; With = @{ ExpectedLength = 9 } }
        @{ Case = 'another time'; Id = 'SourceChanged'; Words = '2001-'; With = @{ LastModified = '2001-02-03' } }
        @{ Case = 'an ETag'; Id = 'IncompatibleOptions'; Words = '-ETag'; With = @{ ETag = 'x' } }
        @{ Case = 'a piped file'; Id = 'InvalidRange'; Words = 'no Offset'; With = @{ InputObject = $PSHOME } }
    ) {
        Set-Content copy 'an older, longer file'
        Assert-Refused $Id { Copy-QpmtnRange source copy @With } $Words
        Get-Content copy | Should -Be 'an older, longer file'
    }

    It 'refuses a null offset, as from a misspelt property' {
        Assert-Refused ParameterArgumentValidationError { Copy-QpmtnRange source copy -Offset $null }
    }

    It 'refuses what is no file' {
        Assert-Refused PathNotFound { Copy-QpmtnRange -Destination copy } 'no source'
        Assert-Refused PathNotFound { Copy-QpmtnRange missing/file copy } 'does not exist'
        Assert-Refused PathNotFound { Copy-QpmtnRange . copy } 'The source', 'folder'
        Assert-Refused PathNotFound { Copy-QpmtnRange env:PATH copy } 'not a file'
        Assert-Refused PathNotFound { Copy-QpmtnRange nodrive:/file copy } 'nodrive'
        Assert-Refused PathNotFound { Copy-QpmtnRange source . } 'The destination', 'folder'
        Assert-Refused PathNotFound { Copy-QpmtnRange source copy/ } 'The destination', 'folder'
        Assert-Refused FileNotAccessible { Copy-QpmtnRange source source/copy } 'cannot be written'
        'copy' | Should -Not -Exist
    }

    It 'refuses a pipe, a device, and a file that holds more than its length' -Skip:(-not $IsLinux) {
        mkfifo pipe
        Assert-Refused PathNotFound { Copy-QpmtnRange pipe copy } 'not a file'
        Assert-Refused PathNotFound { Copy-QpmtnRange source pipe } 'not a file'
        Assert-Refused PathNotFound { Copy-QpmtnRange /dev/zero copy } 'not a file'
        Assert-Refused SourceChanged { Copy-QpmtnRange /proc/self/status copy }
    }

    It 'knows the source as <_>' -ForEach 'source', 'folder/../source', 'symbolic', 'hard', 'folder/up/source' {
        $null = New-Item folder -ItemType Directory
        $null = New-Item folder/up -ItemType SymbolicLink -Target $PWD.Path
        $null = New-Item symbolic -ItemType SymbolicLink -Target $PWD/source
        $null = New-Item hard -ItemType HardLink -Target $PWD/source
        $other = $_

        Assert-Refused SourceIsDestination { Copy-QpmtnRange source $other }
        Assert-Refused SourceIsDestination { Copy-QpmtnRange $other source }
        Get-Content source | Should -Be abcdefghij
        (Get-Item folder/up).Delete()
    }

    It 'distinguishes the source from a file of the same length and time' {
        Set-Content copy '0123456789' -NoNewline
        $time = [datetime] '2020-01-01'
        Get-Item source, copy | ForEach-Object { $_.LastWriteTime = $time }
        Copy-QpmtnRange source copy -LastModified $time
        Assert-SameBytes copy source
    }

    It 'distinguishes times within a second, unless one has no fraction' {
        $time = [datetime] '2020-01-01 10:00:00'
        (Get-Item source).LastWriteTime = $time.AddMilliseconds(500)
        Assert-Refused SourceChanged { Copy-QpmtnRange source copy -LastModified $time.AddMilliseconds(400) }
        Copy-QpmtnRange source copy -LastModified $time
        Assert-SameBytes copy source
    }

    It 'refuses a source that is longer or shorter than the piped job' {
        Assert-Refused SourceChanged { New-Call 0 4 5 | Copy-QpmtnRange -Destination copy } 'ends at 9', 'only a part'
        Assert-Refused SourceChanged { New-Call 0 4 7 | Copy-QpmtnRange -Destination copy } 'ends at 11'

        $plan = Get-Item source | New-QpmtnSchedule -Machine 1
        Add-Content source 'more'
        Assert-Refused SourceChanged { $plan | Copy-QpmtnRange -Destination copy } 'ends at 10'
        'copy' | Should -Not -Exist
    }

    It 'copies jobs that are parts of one file, and cuts nothing off at their ends' {
        $parts = @{ Name = 'head'; From = 0; Bytes = 4 }, @{ Name = 'tail'; From = 4; Bytes = 6 }
        $plan = $parts | New-QpmtnSchedule -Machine 1 -OffsetProperty From
        $plan | Sort-Object Offset -Descending | Copy-QpmtnRange source planned
        $null = $parts | Invoke-QpmtnJob -Machine east -OffsetProperty From {
            $_ | Copy-QpmtnRange source called -ExpectedLength 10
        }

        'planned', 'called' | ForEach-Object { Assert-SameBytes $_ source }
    }

    It 'fails a job whose earlier ranges are not in the destination' {
        $inSlices = @{ Machine = @{ east = '1B/s' }; SliceTime = 4 }
        $summary = Get-Item source | Invoke-QpmtnJob @inSlices -Summary -ErrorAction SilentlyContinue {
            $_ | Copy-QpmtnRange -Destination copy
            Remove-Item copy
        } 3> $null

        $summary.Status | Should -Not -Be Completed
        "$($summary.Error)" | Should -BeLike '*were copied before*'
    }

    It 'prefers its parameters to the piped call' {
        New-Call 0 1 0 | Copy-QpmtnRange -Destination copy -Length 3
        Get-Content copy | Should -Be abc
    }

    It 'stops at once' -Skip:$IsWindows {
        New-SparseFile large
        $copying = Start-Copy large
        $copying.Shell.Stop()

        $copying.Shell.InvocationStateInfo.State | Should -Be Stopped
        (Get-Item copy).Length | Should -BeLessThan 10GB
    }

    It 'fails when the source shrinks during the copy' -Skip:$IsWindows {
        New-SparseFile large
        $copying = Start-Copy large
        [IO.File]::Open("$PWD/large", 'Truncate', 'Write', 'ReadWrite').Dispose()

        $null = $copying.Shell.EndInvoke($copying.Call)
        $copying.Shell.Streams.Error.FullyQualifiedErrorId | Should -BeLike 'SourceChanged,*'
    }
}
