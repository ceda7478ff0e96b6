BeforeDiscovery {
    . $PSScriptRoot/Helpers.ps1

    $commands = Get-Command -Module Qpmtn | ForEach-Object { @{ Name = $_.Name } }
    $examples = @(
        $commands.Name | ForEach-Object { (Get-Help $_).examples.example } | ForEach-Object { @{ Title = $_.title; Code = $_.code } }
        foreach ($page in @('README.md') + (Get-ChildItem $Root/docs/*.md -Exclude cmdlets.md, recipes.md, remote.md | ForEach-Object { "docs/$($_.Name)" })) {
            @{ Title = $page; Code = (Get-CodeBlocks $page) -join "`n" } | Where-Object Code
        }
        @{ Title = 'about_Qpmtn'; Code = (Get-Content $Root/src/Qpmtn/Help/about_Qpmtn.help.txt -Raw) -replace '(?s).*EXAMPLE|SEE ALSO.*' }
    )
}

BeforeAll { . $PSScriptRoot/Helpers.ps1 }

Describe 'Help for <Name>' -ForEach $commands {
    It 'has a synopsis, a description, outputs, two examples and every parameter' {
        $help = Get-Help $Name -Full
        $help.Synopsis | Should -Match '^[A-Z][a-z]+ .*\.$'
        $help.description.Text | Should -Not -BeNullOrEmpty
        $help.returnValues.returnValue.description.Text | Should -Not -BeNullOrEmpty
        @($help.examples.example).Count | Should -BeGreaterOrEqual 2

        $described = $help.parameters.parameter | Where-Object { $_.description.Text } | ForEach-Object name
        (Get-Command $Name).Parameters.Keys | Where-Object { $_ -notin $described + [Management.Automation.PSCmdlet]::CommonParameters } | Should -BeNullOrEmpty
    }
}

Describe 'Examples' {
    It 'run: <Title>' -ForEach $examples {
        Use-Folder "TestDrive:/$(New-Guid)" {
            1..3 | ForEach-Object { Set-Content "db$_.bak" ('x' * 1000 * $_) }
            Set-Content jobs.csv 'Name,Size (GB),Team', 'Orders,120,Sales', 'Wiki,8.5,Web'
            New-Workbook hosts.xlsx Hosts ('Host', 'Speed', 'Cores'), ('Fibre', '110MB/s', 8), ('Vpn', '200Mbps', 2)

            $ErrorActionPreference = 'Stop'
            $output = & ([scriptblock]::Create($Code.Replace('./Qpmtn.psd1', "'$Root/Qpmtn.psd1'"))) | Out-String
            $output.Length + (Get-ChildItem -Exclude *.bak, jobs.csv, hosts.xlsx).Length | Should -BeGreaterThan 0
        }
    }
}

Describe 'The manual' {
    It 'lists every error id' {
        $ids = [Reflection.Assembly]::LoadFrom("$Root/out/lib/Qpmtn.Formats.dll").GetType('Qpmtn.Formats.Messages.ErrorId').GetEnumNames()
        [regex]::Matches((Get-Content $Root/docs/errors.md -Raw), '(?m)^\| `(\w+)`') | ForEach-Object { $_.Groups[1].Value } | Sort-Object | Should -Be ($ids | Sort-Object)
    }

    It 'states every limit' {
        $limits = [Reflection.Assembly]::LoadFrom("$Root/out/lib/Qpmtn.Core.dll").GetType('Qpmtn.Core.Model.Limits').GetFields() | ForEach-Object { $_.GetValue($null) }
        (Get-Content $Root/docs/limits.md) -match '^\| \d' -replace '`' |
            Should -Be ($limits | ForEach-Object { "| $($_.Max.ToString('N0', [cultureinfo]::InvariantCulture)) | $($_.What) |" })
    }

    It 'has the table and the pictures that its examples make' {
        Use-Folder TestDrive:/pictures {
            $example = @(Get-CodeBlocks README.md) -match '\$plan \|' -join "`n"
            $output = & ([scriptblock]::Create($example.Replace('./Qpmtn.psd1', "'$Root/Qpmtn.psd1'")))
            $output[0] | Out-String | Should -Match '3 h 29 min'
            $table = ($output | Select-Object -Skip 1 | Out-String -Width 80) -replace '\e\[[\d;]*m|\r'
            $shown = [regex]::Match((Get-Content $Root/README.md -Raw), '(?s)```text\n(.*?)```').Groups[1].Value
            $shown.TrimEnd() | Should -BeExactly ($table -replace '(?m) +$').Trim("`n")

            Get-QpmtnLevelTrace 16, 15, 10, 7, 5, 1 3, 2, 1 | Export-QpmtnChart levels.svg
            'plan.svg', 'levels.svg' | ForEach-Object { Get-Content $_ | Should -Be (Get-Content $Root/docs/$_) }
        }
    }

    It 'links only to what exists' {
        Get-ChildItem $Root/README.md, $Root/docs/*.md | ForEach-Object {
            $folder = $_.DirectoryName
            [regex]::Matches((Get-Content $_ -Raw), '\]\((?!http|#)([^)#]+)') | ForEach-Object { Join-Path $folder $_.Groups[1].Value | Should -Exist }
        }
    }
}

Describe 'The build scripts' {
    It 'give every parameter a type' {
        Get-ChildItem $Root/build.ps1, $Root/.build/*.ps1 | ForEach-Object {
            $tree = [Management.Automation.Language.Parser]::ParseFile($_.FullName, [ref] $null, [ref] $null)
            $tree.FindAll({ $args[0] -is [Management.Automation.Language.ParameterAst] -and -not ($args[0].Attributes.GetEnumerator() | Where-Object { $_ -is [Management.Automation.Language.TypeConstraintAst] }) }, $true)
        } | Should -BeNullOrEmpty
    }
}
