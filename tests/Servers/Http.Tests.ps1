BeforeAll {
    . $PSScriptRoot/Servers.ps1
    $recipe = [scriptblock]::Create((Get-Recipe Save-Mirrored))
    $served = "$TestDrive/served"
    $lengths = @{ 'a.iso' = 15MB + 1; 'b #2.iso' = 12MB - 1; 'c.iso' = 8MB; 'd.txt' = 100; 'empty' = 0 }
    $files = New-ServedFiles $served $lengths

    function Assert-Fetched($Wanted) {
        foreach ($file in $Wanted) {
            (Get-FileHash -LiteralPath "downloads/$($file.Name)").Hash | Should -Be $file.Sha256
        }
    }
}

Describe 'The mirror recipe' {
    BeforeEach {
        Enter-NewFolder
        $mirrors = @()
        4MB, 2MB, 1MB | ForEach-Object { $mirrors += Start-Nginx "nginx-$_" $served $_ }
    }

    AfterEach {
        Stop-Started $mirrors.Process
        Pop-Location
    }

    It 'fetches every byte by ranges from three servers, while one is stopped mid-run' {
        $files | Export-Csv files.csv
        $stopped = $mirrors[1]
        $stopper = Start-ThreadJob -ArgumentList $stopped.Process, $stopped.Requests {
            param($Server, $Requests)
            while (-not $Server.HasExited -and @(Get-Content -LiteralPath $Requests).Count -lt 2) {
                Start-Sleep -Milliseconds 10
            }
            $Server.Kill()
        }

        $results = & $recipe -List files.csv -Mirror $mirrors.Url -Destination downloads -Journal log 3>$null
        $stopper.State | Should -Be Completed
        Remove-Job $stopper

        Assert-Fetched $files
        $done = $results | Where-Object Status -eq Succeeded
        ($done | Measure-Object Work -Sum).Sum | Should -Be ($lengths.Values | Measure-Object -Sum).Sum
        $done.Machine | Sort-Object -Unique | Should -Be ($mirrors.Url | Sort-Object)
        ($results | Where-Object Status -eq Failed).Machine | Sort-Object -Unique | Should -Be $stopped.Url
        (Get-Content -LiteralPath $mirrors.Requests) -notmatch '^206 |^200 0$' | Should -BeNullOrEmpty
    }

    It 'takes no byte from a stale mirror of another length' {
        $null = New-ServedFiles stale @{ 'c.iso' = 8MB + 1 }
        $mirrors += Start-Nginx nginx-stale $PWD/stale 0
        $wanted = $files | Where-Object Name -eq c.iso
        $wanted | Export-Csv files.csv

        $results = & $recipe files.csv $mirrors[3, 0].Url downloads log 3>$null
        Assert-Fetched $wanted
        $stale = $results | Where-Object Machine -eq $mirrors[3].Url
        $stale.Error.FullyQualifiedErrorId | Get-Unique | Should -BeLike 'SourceChanged,*'
        $stale.Status | Should -Not -Contain Succeeded
    }

    It 'fails a file that no mirror has alone, and fetches only that one on the next run' {
        $small = $files | Where-Object Length -lt 1MB
        $late = New-ServedFiles late @{ 'late.txt' = 50 }
        $small + $late | Export-Csv files.csv
        $fetch = { & $recipe files.csv $mirrors.Url downloads log 2>$null 3>$null }

        $fetch | Should -Throw '*differ from the list: late.txt'
        Assert-Fetched $small

        Copy-Item late/late.txt $served
        Clear-Content -LiteralPath $mirrors.Requests
        $null = & $fetch
        Assert-Fetched $late
        $bytesSent = (Get-Content -LiteralPath $mirrors.Requests) -replace '.* '
        ($bytesSent | Measure-Object -Sum).Sum | Should -Be 50
    }
}

Describe 'Copy-QpmtnRange from nginx' {
    BeforeAll {
        $other = Start-Nginx $TestDrive/other $served 0 'if ($http_x_key) { return 400; }'
        $nginx = Start-Nginx $TestDrive/own $served 0 @"
location /whole/ { alias "$served/"; max_ranges 0; }
location /gzip/ { alias "$served/"; gzip on; gzip_types *; gzip_min_length 1; }
location /private/ { alias "$served/"; if (`$http_x_key != hush) { return 401; } }
location /moved { return 308 /private/d.txt; }
location /away { return 302 $($other.Url)/d.txt; }
location /slow/ { alias "$served/"; limit_rate 1k; }
"@
        $url = $nginx.Url
    }

    AfterAll { Stop-Started $other.Process, $nginx.Process }
    BeforeEach { Enter-NewFolder }
    AfterEach { Pop-Location }

    It 'copies ranges in any order, over a longer file' {
        New-RandomFile copy 9MB
        Copy-QpmtnRange $url/c.iso copy -Offset 5MB
        Copy-QpmtnRange $url/c.iso copy -Offset 8MB
        Copy-QpmtnRange $url/c.iso copy -Offset 1 -Length (5MB - 1)
        Copy-QpmtnRange $url/c.iso copy -Length 1
        Assert-SameBytes copy $served/c.iso
    }

    It 'copies <Path>' -ForEach @(
        @{ Path = 'empty'; Name = 'empty' }
        @{ Path = 'whole/d.txt'; Name = 'd.txt' }
        @{ Path = 'gzip/d.txt'; Name = 'd.txt' }
        @{ Path = 'moved'; Name = 'd.txt' }
        @{ Path = 'away'; Name = 'd.txt' }
    ) {
        Copy-QpmtnRange $url/$Path copy -Headers @{ 'X-Key' = 'hush' }
        Assert-SameBytes copy $served/$Name
    }

    It 'checks the validators that Invoke-WebRequest shows' {
        $headers = (Invoke-WebRequest $url/d.txt -Method Head).Headers
        $time = [datetime] $headers['Last-Modified'][0]
        Assert-Refused SourceChanged { Copy-QpmtnRange $url/d.txt copy -ETag older } $headers.ETag[0]
        Assert-Refused SourceChanged { Copy-QpmtnRange $url/d.txt copy -LastModified $time.AddSeconds(1) }

        Copy-QpmtnRange $url/d.txt copy -ETag $headers.ETag[0] -LastModified $time
        Assert-SameBytes copy $served/d.txt
    }

    It 'explains a refusal' {
        Assert-Refused RangeNotSupported { Copy-QpmtnRange $url/whole/d.txt copy -Length 10 } 'ignores ranges'
        Assert-Refused InvalidRange { Copy-QpmtnRange $url/d.txt copy -Offset 90 -Length 11 } '100 bytes'
        Assert-Refused InvalidRange { Copy-QpmtnRange $url/d.txt copy -Offset 101 } '100 bytes'
        Assert-Refused DownloadFailed { Copy-QpmtnRange $url/missing copy -Length 0 } '404'
        Assert-Refused DownloadFailed { Copy-QpmtnRange $url/private/d.txt copy } '401', 'credentials'
        'copy' | Should -Not -Exist
    }

    It 'copies over https from a trusted server only, and follows no redirect to http' -Skip:(-not $IsLinux) {
        $subject = '-subj', '/CN=test', '-addext', 'subjectAltName=IP:127.0.0.1'
        Invoke-Program openssl req -x509 -newkey rsa:2048 -nodes -keyout key -out certificate $subject 2>$null
        $port = Get-FreePort
        $secure = Start-Nginx secure $served 0 @"
listen 127.0.0.1:$port ssl;
ssl_certificate "$PWD/certificate";
ssl_certificate_key "$PWD/key";
location /down { return 302 $url/d.txt; }
"@
        $fetch = {
            param([string] $Module, [string] $Url, [string] $Copy)
            Import-Module $Module
            Copy-QpmtnRange $Url/d.txt $Copy
            try { Copy-QpmtnRange $Url/down $Copy } catch { "$_" }
        }

        try {
            Assert-Refused DownloadFailed { Copy-QpmtnRange https://127.0.0.1:$port/d.txt copy } 'certificate'
            Use-Environment @{ SSL_CERT_FILE = "$PWD/certificate" } {
                Invoke-InNewProcess $fetch "$Root/Qpmtn.psd1", "https://127.0.0.1:$port", "$PWD/copy"
            } | Should -BeLike '*from https to http*'
            Assert-SameBytes copy $served/d.txt
        }
        finally {
            Stop-Started $secure.Process
        }
    }

    It 'is stopped by -Timeout, and is not left stuck' {
        $result = New-QpmtnSchedule 1 1 | Invoke-QpmtnSchedule -Timeout 1 -ErrorAction SilentlyContinue {
            try { Copy-QpmtnRange $using:url/slow/c.iso copy } finally { [IO.File]::WriteAllText("$PWD/ended", '') }
        }

        $result.Status | Should -Be Failed
        'ended' | Should -Exist
    }
}
