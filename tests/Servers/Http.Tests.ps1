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
        Push-Location (New-Item -ItemType Directory "$TestDrive/$(New-Guid)").FullName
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

        $results = & $recipe -List files.csv -Mirror $mirrors.Url -Destination downloads 3>$null
        $stopper.State | Should -Be Completed
        Remove-Job $stopper

        Assert-Fetched $files
        $done = $results | Where-Object Status -eq Succeeded
        ($done | Measure-Object Work -Sum).Sum | Should -Be ($lengths.Values | Measure-Object -Sum).Sum
        $done.Machine | Sort-Object -Unique | Should -Be ($mirrors.Url | Sort-Object)
        ($results | Where-Object Status -eq Failed).Machine | Sort-Object -Unique | Should -Be $stopped.Url
        Get-Content -LiteralPath $mirrors.Requests | Where-Object { $_ -notlike '206 *' } | Should -BeNullOrEmpty
    }

    It 'fails a file that no mirror has alone, and fetches only that one on the next run' {
        $small = $files | Where-Object Length -lt 1MB
        $late = New-ServedFiles late @{ 'late.txt' = 50 }
        $small + $late | Export-Csv files.csv
        $fetch = { & $recipe -List files.csv -Mirror $mirrors.Url -Destination downloads 2>$null 3>$null }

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
