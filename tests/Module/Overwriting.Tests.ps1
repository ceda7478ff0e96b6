BeforeAll {
    . $PSScriptRoot/Helpers.ps1
    $plan = New-QpmtnSchedule 3, 3 2, 1
    $chart = Get-Content ($plan | Export-QpmtnChart TestDrive:/fresh.svg -PassThru) -Raw
}

Describe 'Overwriting a chart' -Skip:$IsWindows {
    BeforeEach {
        Push-Location (New-Item -ItemType Directory "TestDrive:/$(New-Guid)").FullName
        Set-Content plan.svg ('old' * 100KB)
    }
    AfterEach { Pop-Location }

    It 'keeps the mode <Mode>' -ForEach @(
        @{ Mode = '600'; Shown = '-rw-------' }
        @{ Mode = '775'; Shown = '-rwxrwxr-x' }
        @{ Mode = '440'; Shown = '-r--r-----' }
    ) {
        Invoke-Program chmod $Mode plan.svg
        $plan | Export-QpmtnChart plan.svg -Force
        (Get-Item plan.svg).UnixMode | Should -BeExactly $Shown
        Get-Content plan.svg -Raw | Should -BeExactly $chart
    }

    It 'follows a chain of links, and keeps a second name of the file' {
        Invoke-Program ln -s plan.svg near.svg
        Invoke-Program ln -s near.svg far.svg
        Invoke-Program ln plan.svg twin.svg
        $plan | Export-QpmtnChart far.svg

        (Get-Item far.svg, near.svg).LinkTarget | Should -Be near.svg, plan.svg
        Get-Content plan.svg, twin.svg -Raw | Should -BeExactly $chart, $chart
    }

    It 'makes the file that a link points at' {
        Invoke-Program ln -s missing.svg link.svg
        $plan | Export-QpmtnChart link.svg
        Get-Content missing.svg -Raw | Should -BeExactly $chart
    }

    It 'needs -Force for a read-only file behind a link' {
        Invoke-Program ln -s plan.svg link.svg
        Invoke-Program chmod 444 plan.svg
        Assert-Refused FileExists { $plan | Export-QpmtnChart link.svg } '-Force'
        $plan | Export-QpmtnChart link.svg -Force
        Get-Content plan.svg -Raw | Should -BeExactly $chart
        (Get-Item plan.svg).UnixMode | Should -BeExactly '-r--r--r--'
    }
}
