# Times the fetch of docs/remote.md beside other tools, from three nginx servers, with and without one that is stopped.
#
# A server's rate stands for a link, so every tool has one connection to each server. Every tool may resume a file on
# another server. None is told the rates, but the others get the files largest first and the servers fastest first.
param([int] $Repeats = 3)

$ErrorActionPreference = 'Stop'
$ProgressPreference = 'SilentlyContinue'
. $PSScriptRoot/Servers.ps1

# At these rates nginx's pause after a buffer is a whole number of milliseconds.
$Rates = 16000KB, 8000KB, 4000KB
$Lengths = [ordered] @{ f1 = 120MB; f2 = 100MB; f3 = 60MB; f4 = 32MB; f5 = 16MB; f6 = 8MB }
$StoppedServer = 1
$SecondsUntilStop = 4
$CurlOptions = '--disable', '--silent', '--fail', '--continue-at', '-', '--output'

function Save-WithQpmtn([string[]] $Urls) {
    # Hashes are checked off the clock, for every tool.
    $recipe = [scriptblock]::Create(((Get-Recipe Save-Mirrored) -replace '(?s)\$different =.*'))
    & $recipe -List $Work/files.csv -Mirror $Urls -Destination files -Journal log 3>$null
}

# A work queue with one worker for each server. A worker that fails puts its file back and leaves.
function Save-WithForEachParallel([string[]] $Urls) {
    [string[]] $waiting = $Lengths.Keys | Select-Object -Skip $Urls.Count
    $queue = [Collections.Concurrent.ConcurrentQueue[string]]::new($waiting)
    $unfinished = [Threading.CountdownEvent]::new($Lengths.Count)
    0..($Urls.Count - 1) | ForEach-Object -ThrottleLimit $Urls.Count -Parallel {
        $url = ($using:Urls)[$_]
        $name = @(($using:Lengths).Keys)[$_]
        while (-not ($using:unfinished).IsSet) {
            if (-not $name -and -not ($using:queue).TryDequeue([ref] $name)) {
                Start-Sleep -Milliseconds 10
                continue
            }

            curl $using:CurlOptions "files/$name" "$url/$name"
            if ($LASTEXITCODE -ne 0) {
                ($using:queue).Enqueue($name)
                return
            }

            $null = ($using:unfinished).Signal()
            $name = $null
        }
    }
}

# GNU parallel retries on another host, so each server is a host of one slot, reached by a stand-in for ssh.
function Invoke-GnuParallel([string[]] $Urls, [int] $Seed, [string[]] $Words) {
    Write-ShellScript ./via 'export URL="$(cat "$1")"; shift 2; exec sh -c "$*"'
    $logins = foreach ($place in 0..($Urls.Count - 1)) {
        Set-Content "server$place" $Urls[$place]
        '--sshlogin', "1/./via server$place"
    }

    Use-Environment @{ PARALLEL_HOME = "$PWD"; PERL_HASH_SEED = $Seed; PERL_PERTURB_KEYS = 0 } {
        Invoke-Program parallel --plain --retries $Urls.Count $logins $Words
    }
}

# GNU parallel takes its hosts in the order of a Perl hash. This finds a seed with which that is the order given.
function Find-FairSeed {
    $hosts = 'first', 'second', 'third'
    foreach ($seed in 1..100) {
        $order = Invoke-GnuParallel $hosts $seed ('--keep-order', 'sleep 0.2; : {}; echo $URL', ':::' + $hosts)
        if ("$order" -eq "$hosts") {
            return $seed
        }
    }
    throw 'GNU parallel never took its hosts in the order given.'
}

function Save-WithGnuParallel([string[]] $Urls) {
    Invoke-GnuParallel $Urls $FairSeed ("curl $CurlOptions files/{} `$URL/{}", ':::' + $Lengths.Keys)
}

# One file at a time from all servers at once, in the smallest pieces that aria2 allows.
# It counts connections by the host's name, so each server gets its own spelling of the loopback address.
function Save-WithAria2([string[]] $Urls) {
    $spellings = '127.0.0.1', '127.0.1', '127.1'
    $Urls = 0..($Urls.Count - 1) | ForEach-Object { $Urls[$_].Replace('127.0.0.1', $spellings[$_]) }
    Set-Content list ($Lengths.Keys | ForEach-Object { ($Urls -replace '$', "/$_") -join "`t" })
    $connections = '--max-concurrent-downloads=1', "--split=$($Urls.Count)", '--max-connection-per-server=1'
    $pieces = '--min-split-size=1M', '--file-allocation=none'
    Invoke-Program aria2c --no-conf --quiet --async-dns=false --input-file=list --dir=files $connections $pieces
}

# What a server gives one plain download, in bytes a second.
function Measure-Rate([string] $Url) {
    [double] (Invoke-Program curl $CurlOptions /dev/null --write-out '%{speed_download}' "$Url/f5")
}

function Get-IdealSeconds([double[]] $Measured, [bool] $WithStop) {
    $bytes = ($Lengths.Values | Measure-Object -Sum).Sum
    $allRates = ($Measured | Measure-Object -Sum).Sum
    if (-not $WithStop) {
        return $bytes / $allRates
    }

    $lostRate = $Measured[$StoppedServer]
    ($bytes - $lostRate * $SecondsUntilStop) / ($allRates - $lostRate)
}

function Use-Mirrors([scriptblock] $Action) {
    $place = "$Work/$(New-Guid)"
    Use-Folder $place {
        $mirrors = @()
        try {
            $Rates | ForEach-Object { $mirrors += Start-Nginx "nginx-$_" $Work/served $_ }
            & $Action
        }
        finally {
            Stop-Started $mirrors.Process
        }
    }
    Remove-Item -LiteralPath $place -Recurse -Force
}

function Measure-Fetch([string] $Fetch, [bool] $WithStop) {
    Use-Mirrors {
        $null = New-Item -ItemType Directory files
        if ($WithStop) {
            $stopper = Start-ThreadJob -ArgumentList $mirrors[$StoppedServer].Process, $SecondsUntilStop {
                Start-Sleep -Seconds $args[1]
                $args[0].Kill()
            }
        }

        $started = Get-Date
        $null = & $Fetch $mirrors.Url
        $ended = Get-Date
        if ($WithStop) {
            Receive-Job $stopper -Wait -AutoRemoveJob
        }

        $wrong = $Files | Where-Object { (Get-FileHash "files/$($_.Name)").Hash -ne $_.Sha256 }
        if ($wrong) {
            throw "$Fetch fetched these wrongly: $($wrong.Name)"
        }
        ($ended - $started).TotalSeconds
    }
}

$tools = [ordered] @{
    'Invoke-QpmtnJob'          = 'Save-WithQpmtn'
    'ForEach-Object -Parallel' = 'Save-WithForEachParallel'
    'GNU parallel'             = 'Save-WithGnuParallel'
    'aria2'                    = 'Save-WithAria2'
}
$null = 'nginx', 'curl', 'parallel', 'aria2c' | ForEach-Object { Find-Program $_ }

$Work = [IO.Directory]::CreateTempSubdirectory('qpmtn-fetch-').FullName
try {
    $Files = New-ServedFiles $Work/served $Lengths
    $Files | Export-Csv $Work/files.csv
    $FairSeed = Use-Folder $Work/seeds { Find-FairSeed }
    $measured = Use-Mirrors { $mirrors.Url | ForEach-Object { Measure-Rate $_ } }

    "Files of $(($Files | ForEach-Object { $_.Length / 1MB }) -join ', ') MB."
    "Servers of $(($measured | ForEach-Object { '{0:N1}' -f ($_ / 1MB) }) -join ', ') MB/s, as measured."
    ''
    $row = '| {0,-25} | {1,11:N1} | {2,32:N1} |'
    $row -f 'Seconds', 'All servers', "The second is stopped after $SecondsUntilStop s"
    '|---|---|---|'
    $row -f 'Every server always busy', (Get-IdealSeconds $measured $false), (Get-IdealSeconds $measured $true)
    foreach ($tool in $tools.Keys) {
        $medians = foreach ($withStop in $false, $true) {
            Get-Median (1..$Repeats | ForEach-Object { Measure-Fetch $tools[$tool] $withStop })
        }
        $row -f (@($tool) + $medians)
    }
    ''
    "Each time is the median of $Repeats. All hashes match."
}
finally {
    Remove-Item -LiteralPath $Work -Recurse -Force
}
