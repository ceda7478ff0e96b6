# The replies that real servers seldom give. tests/Servers has nginx.
BeforeAll {
    . $PSScriptRoot/CopyHelpers.ps1
    $env:no_proxy = '127.0.0.1'

    # Gives each connection the next reply, and closes it. At "..." in a reply it waits until it is
    # resumed, and then sends what follows the dots.
    function Start-Mock([string[]] $Replies) {
        $listener = [Net.Sockets.TcpListener]::new([ipaddress]::Loopback, 0)
        $listener.Start()
        $mock = @{
            Listener = $listener
            Url      = "http://127.0.0.1:$($listener.LocalEndpoint.Port)/file"
            Requests = [Collections.Concurrent.ConcurrentQueue[string]]::new()
            Resume   = [Threading.ManualResetEventSlim]::new()
            Shell    = [powershell]::Create()
        }
        $null = $mock.Shell.AddScript({
            param($Mock, $Replies)
            foreach ($reply in $Replies) {
                $client = $Mock.Listener.AcceptTcpClient()
                $reader = [IO.StreamReader]::new($client.GetStream())
                $lines = while ($line = $reader.ReadLine()) { $line }
                $Mock.Requests.Enqueue($lines -join "`n")
                $now, $later = $reply.Replace('{request}', $lines[0]) -split '\.\.\.'
                $null = $client.Client.Send([Text.Encoding]::ASCII.GetBytes($now))
                if ($null -ne $later) {
                    $Mock.Resume.Wait()
                    $null = $client.Client.Send([Text.Encoding]::ASCII.GetBytes($later))
                }
                $client.Dispose()
            }
        }).AddArgument($mock).AddArgument($Replies).BeginInvoke()
        $mocks.Add($mock)
        $mock
    }

    function New-Reply([int] $Status, [string[]] $Headers = @(), [string] $Body) {
        (@("HTTP/1.1 $Status Reason", 'Connection: close') + $Headers + '' + $Body) -join "`r`n"
    }

    function New-Partial([string] $Range, [string] $Body, [string[]] $Headers = @()) {
        New-Reply 206 ($Headers + "Content-Range: bytes $Range") $Body
    }

    function Get-Header([hashtable] $Mock, [string] $Name) {
        $Mock.Requests | ForEach-Object { [regex]::Match($_, "(?m)^${Name}: (.*)").Groups[1].Value }
    }
}

Describe 'Copy-QpmtnRange from a URL' {
    BeforeEach {
        Enter-NewFolder
        $mocks = [Collections.Generic.List[hashtable]]::new()
    }

    AfterEach {
        foreach ($mock in $mocks) {
            $mock.Listener.Stop()
            $mock.Resume.Set()
            $mock.Shell.Dispose()
        }
        Pop-Location
    }

    It 'continues after a short reply and after a cut one, and asks for no content coding' {
        Set-Content copy '..........stale' -NoNewline
        $mock = Start-Mock @(
            New-Partial 1-2/10 bc 'Content-Length: 2'
            New-Partial 3-8/10 de 'Content-Length: 6'
            New-Partial 5-9/10 fghij
        )
        Copy-QpmtnRange $mock.Url copy -Offset 1 -Length 8

        Get-Content copy | Should -BeExactly '.bcdefghi.'
        Get-Header $mock Range | Should -Be 'bytes=1-8', 'bytes=3-8', 'bytes=5-8'
        Get-Header $mock Accept-Encoding | Get-Unique | Should -Be identity
    }

    It 'takes a whole file from a server that ignores ranges' {
        Copy-QpmtnRange (Start-Mock (New-Reply 200 'Content-Length: 3' abc)).Url copy
        Get-Content copy | Should -Be abc
    }

    It 'takes a range of an unknown complete length only with an expected one' {
        $mock = Start-Mock (@(New-Partial 0-2/* abc) * 2)
        Assert-Refused RangeNotSupported { Copy-QpmtnRange $mock.Url copy -Length 3 } '-ExpectedLength'
        Copy-QpmtnRange $mock.Url copy -Length 3 -ExpectedLength 10
        Get-Content copy | Should -Be abc
    }

    It 'makes an empty file of the status 416' {
        $mock = Start-Mock (New-Reply 416 'Content-Range: bytes */0'), (New-Reply 416)
        'stated', 'unstated' | ForEach-Object {
            Set-Content $_ stale
            Copy-QpmtnRange $mock.Url $_ -Length 0 -ExpectedLength 0
            (Get-Item $_).Length | Should -Be 0
        }
    }

    It 'refuses <Case>, and creates no file' -ForEach @(
        @{ Case = 'an ignored range'; Id = 'RangeNotSupported'; Reply = { New-Reply 200 'Content-Length: 10' abc } }
        @{ Case = 'an ignored range of no length'; Id = 'RangeNotSupported'; Reply = { New-Reply 200 @() abcdefghij } }
        @{ Case = 'an earlier range'; Id = 'RangeNotSupported'; Reply = { New-Partial 0-2/10 abc } }
        @{ Case = 'a later range'; Id = 'RangeNotSupported'; Reply = { New-Partial 3-4/10 de } }
        @{ Case = 'a backward range'; Id = 'RangeNotSupported'; Reply = { New-Partial 2-1/10 cde } }
        @{ Case = 'a range past the end'; Id = 'RangeNotSupported'; Reply = { New-Partial 2-10/* cde } }
        @{ Case = 'no range'; Id = 'RangeNotSupported'; Reply = { New-Reply 206 @() cde } }
        @{ Case = 'another unit'; Id = 'RangeNotSupported'; Reply = { New-Reply 206 'Content-Range: rows 2-4/10' cde } }
        @{ Case = 'gzip'; Id = 'RangeNotSupported'; Reply = { New-Partial 2-4/10 cde 'Content-Encoding: gzip' } }
        @{ Case = 'a needless 416'; Id = 'RangeNotSupported'; Reply = { New-Reply 416 'Content-Range: bytes */10' } }
        @{ Case = 'a longer file'; Id = 'SourceChanged'; Reply = { New-Partial 2-4/11 cde } }
        @{ Case = 'a shorter file'; Id = 'SourceChanged'; Reply = { New-Reply 416 'Content-Range: bytes */1' } }
        @{ Case = 'a failed condition'; Id = 'SourceChanged'; Reply = { New-Reply 412 } }
        @{ Case = 'a bare 416'; Id = 'InvalidRange'; Reply = { New-Reply 416 } }
        @{ Case = 'two lengths'; Id = 'DownloadFailed'; Reply = { New-Partial 2-4/10 cd 'Content-Length: 2' } }
        @{ Case = 'no content'; Id = 'DownloadFailed'; Reply = { New-Reply 204 } }
        @{ Case = 'a server error'; Id = 'DownloadFailed'; Reply = { New-Reply 503 } }
        @{ Case = 'a redirect to nowhere'; Id = 'DownloadFailed'; Reply = { New-Reply 302 } }
        @{ Case = 'a redirect to a file'; Id = 'DownloadFailed'; Reply = { New-Reply 302 "Location: file://$PWD/x" } }
        @{ Case = 'endless redirects'; Id = 'DownloadFailed'; Reply = { @(New-Reply 302 'Location: /file') * 21 } }
    ) {
        $url = (Start-Mock (& $Reply)).Url
        $call = @{ Job = $url; Offset = 2; Work = 3; Remaining = 5 }
        Assert-Refused $Id { $call | Copy-QpmtnRange -Destination copy } $url
        'copy' | Should -Not -Exist
    }

    It 'refuses a body that is empty or too long' {
        $mock = Start-Mock (New-Partial 0-2/3), (New-Partial 0-2/3 abcd)
        Assert-Refused DownloadFailed { Copy-QpmtnRange $mock.Url copy } 'before its first byte'
        Assert-Refused DownloadFailed { Copy-QpmtnRange $mock.Url copy } 'more bytes'
    }

    It 'joins no replies that differ in <Case>' -ForEach @(
        @{ Case = 'length'; Second = '2-3/5'; Headers = 'X: 1', 'X: 1' }
        @{ Case = 'ETag'; Second = '2-3/4'; Headers = 'ETag: "1"', 'ETag: "2"' }
        @{ Case = 'time'; Second = '2-3/4'; Headers = 1, 2 -replace '.', 'Last-Modified: $0 Jan 2020 00:00:00 GMT' }
    ) {
        $mock = Start-Mock (New-Partial 0-1/4 ab $Headers[0]), (New-Partial $Second cd $Headers[1])
        Assert-Refused SourceChanged { Copy-QpmtnRange $mock.Url copy } 'changed while'
    }

    It 'refuses a reply that lacks the expected validator' {
        $mock = Start-Mock (@(New-Partial 0-2/3 abc) * 2)
        Assert-Refused SourceChanged { Copy-QpmtnRange $mock.Url copy -ETag v1 } 'no ETag'
        Assert-Refused SourceChanged { Copy-QpmtnRange $mock.Url copy -LastModified 2020-01-01 } 'no modification time'
    }

    It 'sends headers and credentials to their own origin only' {
        $other = Start-Mock (New-Reply 302 'Location: /next'), (New-Partial 0-2/3 abc)
        $own = Start-Mock (New-Reply 307 'Location: /moved'), (New-Reply 302 "Location: $($other.Url)")
        Copy-QpmtnRange $own.Url.Replace('//', '//me:p%40ss@') copy -Headers @{ 'X-Api-Key' = 'hush' }

        Get-Content copy | Should -Be abc
        Get-Header $own X-Api-Key | Should -Be hush, hush
        Get-Header $own Authorization | Should -Be 'Basic bWU6cEBzcw==', 'Basic bWU6cEBzcw=='
        Get-Header $other Range | Should -Be 'bytes=0-', 'bytes=0-'
        "$($other.Requests)" | Should -Not -Match 'hush|Authorization'
    }

    It 'keeps secrets out of errors, verbose output and the journal, after <Case>' -ForEach @(
        @{ Case = 'a refusal'; Reply = "HTTP/1.1 403 {request}`r`n`r`n{request}"; Words = 'status 403' }
        @{ Case = 'an echo'; Reply = "{request}`r`n`r`n"; Words = 'failed' }
        @{ Case = 'a bad header'; Header = @{ Key = "hush`n" }; Words = 'line break' }
        @{ Case = 'a header line as a name'; Header = @{ 'Key: hush' = '' }; Words = "header 'Key'" }
        @{ Case = 'a bad URL'; Start = 'http://me:hush/hush@'; Words = 'not a valid' }
        @{ Case = 'another scheme'; Start = 'ftp://me:hush@'; Words = 'not a valid' }
    ) {
        $url = (Start-Mock "$Reply").Url.Replace('http://', $Start ?? 'http://me:hush@') + '?token=hush#hush'
        $headers = $Header ?? @{ Authorization = 'Bearer hush' }
        $result = New-QpmtnSchedule 3 1 | Invoke-QpmtnSchedule -Journal run.log -ErrorAction SilentlyContinue {
            $_ | Copy-QpmtnRange $using:url copy -Headers $using:headers -Verbose
        } 4> verbose.txt

        "$($result.Error)" | Should -BeLike "*$Words*"
        $result.Error.InvocationInfo.BoundParameters.Keys | Should -Not -Contain Source
        $result.Error.InvocationInfo.BoundParameters.Keys | Should -Not -Contain Headers
        $shown = $result.Error.Exception, $result.Error.TargetObject, (Get-Content run.log, verbose.txt -Raw)
        $shown | Out-String | Should -Not -Match hush
        "$($result.Error.Exception)" | Should -Not -Match hush
    }

    It 'refuses a header that would change the range' {
        $url = (Start-Mock @()).Url
        Assert-Refused IncompatibleOptions { Copy-QpmtnRange $url copy -Headers @{ range = 'bytes=1-' } } "'range'"
    }

    It 'stops, and times out, while it waits for the <Case>' -ForEach @(
        @{ Case = 'headers'; Reply = { '...' } }
        @{ Case = 'body'; Reply = { New-Partial 0-2/3 'a...bc' } }
    ) {
        $mock = Start-Mock (& $Reply)
        $copying = Start-Shell { Copy-QpmtnRange @args -OperationTimeoutSeconds 0 } $mock.Url, "$PWD/copy"
        Wait-Until { $mock.Requests.Count -eq 1 } 'the request'
        $stopping = $copying.Shell.BeginStop($null, $null)
        Wait-Until { $stopping.IsCompleted } 'the copy to stop'
        $copying.Shell.InvocationStateInfo.State | Should -Be Stopped

        $url = (Start-Mock (& $Reply)).Url
        Assert-Refused DownloadFailed { Copy-QpmtnRange $url copy -OperationTimeoutSeconds 1 } 'nothing for 1 s'
    }

    It 'fails when the destination is deleted during the copy' -Skip:$IsWindows {
        $mock = Start-Mock (New-Partial 0-2/3 'a...bc')
        $copying = Start-Shell { Copy-QpmtnRange @args } $mock.Url, "$PWD/copy"
        Wait-Until { Test-Path copy } 'the copy to start'
        Remove-Item copy
        $mock.Resume.Set()

        $null = $copying.Shell.EndInvoke($copying.Call)
        "$($copying.Shell.Streams.Error)" | Should -BeLike '*deleted during the copy*'
    }
}
