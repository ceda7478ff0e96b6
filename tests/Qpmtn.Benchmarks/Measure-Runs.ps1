# Runs six jobs with real sleeps while one machine is at half speed or dies, and prints the time from the command's
# start to its end over the hindsight optimum.
$ErrorActionPreference = 'Stop'
$ProgressPreference = 'SilentlyContinue'
Import-Module $PSScriptRoot/../../Qpmtn.psd1

$jobs = 3000, 2500, 1500, 800, 400, 200
$guesses = [ordered] @{ fast = 400; middling = 200; slow = 100 }
$secondsToDeath = 4

function Measure-Run([string] $Case, [hashtable] $Speeds, [string] $Dying, [double] $Optimum) {
    $clock = [Diagnostics.Stopwatch]::StartNew()
    $results = $jobs | Invoke-QpmtnJob -Machine $guesses -WarningAction SilentlyContinue {
        $seconds = $_.Work / ($using:Speeds)[$_.Machine]
        $secondsLeft = $using:secondsToDeath - ($using:clock).Elapsed.TotalSeconds
        if ($_.Machine -eq $using:Dying -and $seconds -gt $secondsLeft) {
            Start-Sleep -Milliseconds (1000 * [Math]::Max($secondsLeft, 0.0))
            throw 'The machine is dead.'
        }

        Start-Sleep -Milliseconds (1000 * $seconds)
    }

    $elapsed = $clock.Elapsed.TotalSeconds
    $done = ($results | Where-Object Status -eq Succeeded | Measure-Object Work -Sum).Sum
    if ($done -ne ($jobs | Measure-Object -Sum).Sum) {
        throw "Only $done of the work was done."
    }

    $cells = $Case, $elapsed, $Optimum, ($elapsed / $Optimum), $results.Count
    [string]::Format([cultureinfo]::InvariantCulture, $line, $cells)
}

$line = '{0,-34}{1,9:F2}{2,11:F2}{3,8:F3}{4,7}'
"`n" + ($line -f 'Six jobs, with real sleeps', 'Seconds', 'Hindsight', 'Ratio', 'Calls')
foreach ($machine in $guesses.Keys) {
    $speeds = @{} + $guesses
    $speeds[$machine] /= 2
    Measure-Run "The $machine one at half speed" $speeds '' (Get-QpmtnLowerBound $jobs $speeds).Makespan
}

foreach ($machine in $guesses.Keys) {
    $bound = Get-QpmtnLowerBound $jobs $guesses -Downtime @{ Machine = $machine; Start = $secondsToDeath }
    Measure-Run "The $machine one dies after $secondsToDeath s" $guesses $machine $bound.Makespan
}
