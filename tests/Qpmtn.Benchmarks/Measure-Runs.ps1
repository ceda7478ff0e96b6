# Runs jobs with real sleeps, and prints the time from the command's start to its end over a reference time.
$ErrorActionPreference = 'Stop'
$ProgressPreference = 'SilentlyContinue'
Import-Module $PSScriptRoot/../../Qpmtn.psd1

$line = '{0,-48}{1,9:F2}{2,11:F2}{3,8:F3}{4,7}'

function Measure-Run {
    param(
        [string] $Case,
        [double[]] $Jobs,
        [Collections.IDictionary] $Speeds,
        [double] $Reference,
        [hashtable] $Options = @{ Machine = @($Speeds.Keys) },
        [double] $CallCost,
        [string] $Dying
    )

    $clock = [Diagnostics.Stopwatch]::StartNew()
    $results = $Jobs | Invoke-QpmtnJob @Options -WarningAction SilentlyContinue {
        $seconds = $using:CallCost + $_.Work / ($using:Speeds)[$_.Machine]
        $secondsLeft = $using:secondsToDeath - ($using:clock).Elapsed.TotalSeconds
        if ($_.Machine -eq $using:Dying -and $seconds -gt $secondsLeft) {
            Start-Sleep -Milliseconds (1000 * [Math]::Max($secondsLeft, 0.0))
            throw 'The machine is dead.'
        }

        Start-Sleep -Milliseconds (1000 * $seconds)
    }

    $elapsed = $clock.Elapsed.TotalSeconds
    $done = ($results | Where-Object Status -eq Succeeded | Measure-Object Work -Sum).Sum
    if ($done -ne ($Jobs | Measure-Object -Sum).Sum) {
        throw "Only $done of the work was done."
    }

    $cells = $Case, $elapsed, $Reference, ($elapsed / $Reference), $results.Count
    [string]::Format([cultureinfo]::InvariantCulture, $line, $cells)
}

$secondsToDeath = 4
"`n" + ($line -f 'With real sleeps', 'Seconds', 'Reference', 'Ratio', 'Calls')

# The reference of these two counts one call for each job.
Measure-Run 'One job, speeds 4 and 1, 1.2 s a call' 20e6 ([ordered] @{ fast = 1e6; slow = 25e4 }) 21.2 -CallCost 1.2
Measure-Run 'Four jobs, four equal machines, 0.3 s a call' (, 1e4 * 4) @{ a = 1e3; b = 1e3; c = 1e3; d = 1e3 } 10.3 -CallCost 0.3

$three = [ordered] @{ fast = 4000; middle = 2000; slow = 1000 }
$unordered = @{ Machine = @($three.Keys); Unordered = $true }
Measure-Run 'One job, speeds 4, 2 and 1, -Unordered' 140000 $three 20 $unordered

$six = 3000, 2500, 1500, 800, 400, 200
$guesses = [ordered] @{ fast = 400; middle = 200; slow = 100 }
foreach ($machine in $guesses.Keys) {
    $speeds = @{} + $guesses
    $speeds[$machine] /= 2
    $bound = Get-QpmtnLowerBound $six $speeds
    Measure-Run "Six jobs, the $machine machine at half speed" $six $speeds $bound.Makespan @{ Machine = $guesses }
}

foreach ($machine in $guesses.Keys) {
    $bound = Get-QpmtnLowerBound $six $guesses -Downtime @{ Machine = $machine; Start = $secondsToDeath }
    $case = "Six jobs, the $machine machine dies after $secondsToDeath s"
    Measure-Run $case $six $guesses $bound.Makespan @{ Machine = $guesses } -Dying $machine
}
