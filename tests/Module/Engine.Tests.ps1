# The Platforms task runs the same tests on other engines.
. $PSScriptRoot/../Platforms/Engine.Tests.ps1

Describe 'What Windows PowerShell runs of the tests' {
    It 'is ASCII, without the operators of PowerShell 7: <_>' -ForEach @(
        (Get-ChildItem $PSScriptRoot/../Platforms -File -Name) -replace '^', 'tests/Platforms/'
        'tests/Module/Helpers.ps1'
        '.build/Invoke-Pester.ps1'
        '.build/Packaging.ps1'
        '.build/Processes.ps1'
    ) {
        $text = Get-Content $PSScriptRoot/../../$_ -Raw
        $tokens = $null
        $null = [Management.Automation.Language.Parser]::ParseInput($text, [ref] $tokens, [ref] $null)

        $text | Should -Not -Match '[^\x00-\x7f]'
        $tokens.Kind -match '^(Question|AndAnd|OrOr|Clean)' | Should -BeNullOrEmpty
    }
}
