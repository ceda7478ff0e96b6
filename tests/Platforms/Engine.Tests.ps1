BeforeDiscovery {
    . $PSScriptRoot/EngineCases.ps1
    $cases = Get-EngineCases
}

Describe 'The engine' {
    BeforeAll {
        . $PSScriptRoot/../Module/Helpers.ps1
        . $PSScriptRoot/EngineCases.ps1
        Write-ScriptFiles $TestDrive
        Push-Location $TestDrive
    }
    AfterAll { Pop-Location }

    It 'has every private member that the module uses' {
        Get-MissingInternals | Should -BeNullOrEmpty
    }

    It 'judges a call under <Preference>: <Script>' -ForEach $cases {
        Invoke-EngineCase $Script $Preference | Should -Match $Expected
    }
}
