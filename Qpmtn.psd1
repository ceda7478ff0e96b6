@{
    ModuleVersion        = '1.0.0'
    GUID                 = '6f0d5c1e-8a47-4b0b-9d53-2c7e41b9a3f8'
    Author               = 'The Qpmtn authors'
    CompanyName          = 'Qpmtn'
    Copyright            = '(c) The Qpmtn authors'
    Description          = 'Finds the earliest finish for resumable jobs on machines of different speeds (Q|pmtn|Cmax), and plans, checks, draws and runs a schedule that reaches it.'
    PowerShellVersion    = '5.1'
    CompatiblePSEditions = @('Core', 'Desktop')

    # Get-Help looks beside the DLL only when it is a nested module.
    NestedModules        = @('out/lib/Qpmtn.dll')
    FormatsToProcess     = @('out/lib/Qpmtn.Format.ps1xml')

    CmdletsToExport      = @(
        'Export-QpmtnChart'
        'Get-QpmtnLevelTrace'
        'Get-QpmtnLowerBound'
        'Import-QpmtnJob'
        'Import-QpmtnMachine'
        'Import-QpmtnSchedule'
        'Invoke-QpmtnSchedule'
        'Measure-QpmtnSchedule'
        'New-QpmtnSchedule'
        'Show-QpmtnSchedule'
        'Test-QpmtnSchedule'
    )
    FunctionsToExport    = @()
    AliasesToExport      = @()
    VariablesToExport    = @()

    PrivateData          = @{
        PSData = @{
            Tags         = @('Scheduling', 'Makespan', 'Preemptive', 'Gantt', 'Optimization', 'PSEdition_Core', 'PSEdition_Desktop', 'Windows', 'Linux', 'MacOS')
            ReleaseNotes = 'First release.'
        }
    }
}
