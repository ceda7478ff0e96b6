@{
    ModuleVersion          = '1.2.0'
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
1.2.0
- Copy-QpmtnRange copies a byte range from a file or a URL.
- Runs take -Until, -Summary and -VersionProperty, reconnect after failures, and stop cleanly on SIGTERM and SIGHUP.
- Invoke-QpmtnJob allows for the cost of a call, and takes -RestartChanged, -MaxAttempts and -Unordered.
- Plans, checks and runs take -AllowedMachinesProperty and -SlotsProperty.
- Tables have one value a column. Show -Property columns by naming them in Format-Table.
Scripts written for 1.0 and 1.1 keep working, and their plans and journals still open. These results are corrected:
- An unchecked exit code fails a call even if it is redirected or in a pipeline.
- Your $ErrorActionPreference of Stop applies inside the script block.
- A journal refuses a file that has changed. If your block changes its own file, give -VersionProperty { 1 }.
- With -Delimiter ' ', aligned text is read by position, and unaligned rows with too few words are an error.
-BeginMachine can now run more than once for a machine. A journal that 1.2 has resumed cannot be read by 1.1.
'@
        }
    }
}
