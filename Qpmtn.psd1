@{
    ModuleVersion          = '1.1.0'
    GUID                   = '6f0d5c1e-8a47-4b0b-9d53-2c7e41b9a3f8'
    Author                 = 'The Qpmtn authors'
    CompanyName            = 'Qpmtn'
    Copyright              = '(c) The Qpmtn authors'
    Description            = 'Finds the earliest finish for resumable jobs on machines of different speeds
(Q|pmtn|Cmax), and plans, checks, draws and runs a schedule that reaches it.'

    PowerShellVersion      = '5.1'
    CompatiblePSEditions   = @('Core', 'Desktop')

    # For Windows PowerShell, whose older runtimes lack parts of .NET Standard 2.0.
    DotNetFrameworkVersion = '4.7.2'

    # Get-Help looks beside the DLL only when it is a nested module.
    NestedModules          = @('out/lib/Qpmtn.dll', 'out/lib/Qpmtn.Help.psd1')
    FormatsToProcess       = @('out/lib/Qpmtn.Format.ps1xml')

    CmdletsToExport        = @(
        'Copy-QpmtnRange'
        'Export-QpmtnChart'
        'Get-QpmtnLevelTrace'
        'Get-QpmtnLowerBound'
        'Import-QpmtnJob'
        'Import-QpmtnMachine'
        'Import-QpmtnSchedule'
        'Invoke-QpmtnJob'
        'Invoke-QpmtnSchedule'
        'Measure-QpmtnSchedule'
        'New-QpmtnSchedule'
        'Show-QpmtnSchedule'
        'Test-QpmtnSchedule'
    )
    FunctionsToExport      = @()
    AliasesToExport        = @()
    VariablesToExport      = @()

    PrivateData            = @{
        PSData = @{
            Tags         = @(
                'Scheduling', 'Makespan', 'Preemptive', 'Gantt', 'Optimization'
                'PSEdition_Core', 'PSEdition_Desktop', 'Windows', 'Linux', 'MacOS'
            )
            ReleaseNotes = @'
1.1.0
- Invoke-QpmtnJob plans, runs, measures and plans again, for speeds that are guesses and machines that may fail.
- Runs take -Journal, -Timeout, -RetryDelay, -BeginMachine, -EndMachine and -Downtime. Checks, summaries and charts
  of their results show what really happened.
- Plans take -SetupTime, -Property and -OffsetProperty, cut at whole bytes, and show their units.
- -NoPreemption ends closer to the best, and long lists with few distinct time windows are planned.
- More units, dates and workbooks are read, and a property that looks misspelt brings a warning.
- The module loads beside any version of the libraries that it uses.
Scripts written for 1.0 keep working, and its saved plans still open.
'@
        }
    }
}
