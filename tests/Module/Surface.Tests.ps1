# Surface.txt lists what scripts may depend on. It may gain lines and columns, and never loses or changes one.
BeforeAll {
    . $PSScriptRoot/Helpers.ps1

    function Get-Surface {
        foreach ($command in Get-Command -Module Qpmtn) {
            foreach ($parameter in $command.Parameters.Values | Where-Object Name -notin ([Management.Automation.PSCmdlet]::CommonParameters)) {
                $type = [Nullable]::GetUnderlyingType($parameter.ParameterType) ?? $parameter.ParameterType
                $traits = foreach ($set in $parameter.ParameterSets.Values) {
                    'IsMandatory', 'ValueFromPipeline', 'ValueFromPipelineByPropertyName' | Where-Object { $set.$_ }
                    if ($set.Position -ge 0) { "Position=$($set.Position)" }
                }
                "$command -$($parameter.Name) $($type.Name) $traits $($parameter.Aliases | ForEach-Object { "-$_" })" -replace ' +', ' ' -replace ' $'
            }
        }

        $problem = @{ Job = 3, 3; Machine = 2, 1 }
        $plan = New-QpmtnSchedule @problem
        $results = $plan | Invoke-QpmtnSchedule { 'output' }
        Set-Content TestDrive:/list.txt 1
        $outputs = [ordered] @{
            'bound'                  = Get-QpmtnLowerBound @problem
            'exact clock bound'      = Get-QpmtnLowerBound @problem -Exact -StartTime 22:00
            'term'                   = Get-QpmtnLowerBound @problem -Exact -Terms
            'segment'                = $plan
            'clock segment'          = New-QpmtnSchedule @problem -StartTime 22:00
            'exact segment'          = New-QpmtnSchedule @problem -Exact
            'exact clock segment'    = New-QpmtnSchedule @problem -Exact -StartTime 22:00
            'trace row'              = Get-QpmtnLevelTrace @problem
            'exact trace row'        = Get-QpmtnLevelTrace @problem -Exact
            'verdict'                = $plan | Test-QpmtnSchedule @problem -Detailed
            'violation'              = ($plan | Test-QpmtnSchedule 3 2, 1 -Detailed).Violations
            'summary'                = $plan | Measure-QpmtnSchedule
            'job summary'            = $plan | Measure-QpmtnSchedule -By Job
            'machine summary'        = $plan | Measure-QpmtnSchedule -By Machine
            'result machine summary' = $results | Measure-QpmtnSchedule -By Machine
            'result'                 = $results
            'result summary'         = $results | Measure-QpmtnSchedule
            'result job summary'     = $results | Measure-QpmtnSchedule -By Job
            'call result'            = 1 | Invoke-QpmtnJob { 'output' } -Machine 1
            'call'                   = (1 | Invoke-QpmtnJob { $_ } -Machine 1).Output
            'job status'             = 1 | Invoke-QpmtnJob { } -Machine 1 -Summary
            'journalled slot result' = 1 | Invoke-QpmtnJob { } -Machine 1 -SlotsProperty { 2 } -Unordered -Journal TestDrive:/run.log
            'slot segment'           = New-QpmtnSchedule @problem -SlotsProperty { 2 }
            'job'                    = Import-QpmtnJob TestDrive:/list.txt
            'machine'                = Import-QpmtnMachine TestDrive:/list.txt
            'deadline conflict'      = try { New-QpmtnSchedule @{ Work = 2; Deadline = 1 } 1 -Exact } catch { $_.TargetObject }
        }
        foreach ($name in $outputs.Keys) {
            $first = @($outputs[$name])[0]
            "$name is $($first.PSObject.TypeNames[0]): $($first.PSObject.Properties | ForEach-Object { "$($_.Name):$(if ($null -ne $_.Value) { $_.Value.GetType().Name })" })"
        }

        [Reflection.Assembly]::LoadFrom("$Root/out/lib/Qpmtn.Formats.dll").GetType('Qpmtn.Formats.Messages.ErrorId').GetEnumNames() | ForEach-Object { "error $_" }
    }
}

Describe 'The public surface' {
    It 'is just what Surface.txt lists' {
        Compare-Object (Get-Content $PSScriptRoot/Surface.txt) (Get-Surface) -CaseSensitive |
            ForEach-Object { "$(if ($_.SideIndicator -eq '<=') { 'lost' } else { 'unlisted' }): $($_.InputObject)" } | Should -BeNullOrEmpty
    }
}
