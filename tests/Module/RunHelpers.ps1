# Dot-sourced by the tests of running.
. $PSScriptRoot/Helpers.ps1

$quietly = @{ WarningAction = 'SilentlyContinue'; ErrorAction = 'SilentlyContinue' }

# Asserts that one job's successful calls, in the order given, cover its work once and never run side by side.
function Assert-Tiled($Results, $Work, $Offset = 0) {
    $reached = $Offset
    $free = [datetime]::MinValue
    foreach ($result in $Results) {
        $result.Started | Should -BeGreaterOrEqual $free
        $result.Offset | Should -Be $reached
        $free = $result.Ended
        if ($result.Status -eq 'Succeeded') {
            $reached += $result.Work
        }
    }

    $reached | Should -Be ($Offset + $Work)
}
