# The module beside other versions of its libraries. A process never forgets an assembly, so each case has its own.
BeforeAll {
    . $PSScriptRoot/Helpers.ps1

    # An empty assembly that has a library's name and any version.
    function New-Namesake($Name, $Version) {
        $identity = [Reflection.AssemblyName]::new("$Name, Version=$Version")
        $assembly = [Reflection.Emit.PersistedAssemblyBuilder]::new($identity, [object].Assembly)
        $null = $assembly.DefineDynamicModule($Name)

        $path = Join-Path (New-Item -ItemType Directory "$TestDrive/$Version" -Force) "$Name.dll"
        $assembly.Save($path)
        $path
    }

    $names = 'Fractions', 'ExcelDataReader', 'Sylvan.Data.Csv'
    $others = @{
        older = @(
            "$Root/out/tools/fractions/7.3.0/lib/netstandard2.0/Fractions.dll"
            $names -ne 'Fractions' | ForEach-Object { New-Namesake $_ 0.1.0.0 }
        )
        equal = $names | ForEach-Object { "$Root/src/Qpmtn/bin/Release/netstandard2.0/$_.dll" }
        newer = $names | ForEach-Object { New-Namesake $_ 99.0.0.0 }
    }

    Set-Content $TestDrive/jobs.csv 'Name,Work', 'a,1', 'b,1'
    New-Workbook $TestDrive/hosts.xlsx Hosts ('Host', 'Speed'), ('east', 2), ('west', 1)
}

Describe 'Loading the module' {
    It 'works <Order> <Versions> versions of its libraries, and leaves them to their users' -ForEach @(
        foreach ($versions in 'older', 'equal', 'newer') {
            @{ Order = 'before'; Versions = $versions }
            @{ Order = 'after'; Versions = $versions }
        }
    ) {
        $files = $others[$Versions]
        $printed = Invoke-InNewProcess -Arguments $Root, $TestDrive, $Order, ($files -join '|') {
            param($Root, $Folder, $Order, $Files)

            function Use-EveryLibrary {
                $hosts = Import-QpmtnMachine hosts.xlsx
                (Import-QpmtnJob jobs.csv | New-QpmtnSchedule -Machine $hosts -Exact)[-1].ExactEnd
            }

            function Import-Others {
                $Files.Split('|') | ForEach-Object { (Import-Module $_ -PassThru).ImplementingAssembly.Location }
            }

            Set-Location $Folder
            if ($Order -eq 'after') { $loaded = Import-Others }
            Import-Module $Root/Qpmtn.psd1
            New-QpmtnSchedule 1 1 |
                Invoke-QpmtnSchedule { Import-Module $using:Root/Qpmtn.psd1; Use-EveryLibrary } |
                ForEach-Object Output
            if ($Order -eq 'before') { $loaded = Import-Others }
            Use-EveryLibrary
            $loaded
            "Fraction is in '$(('Fractions.Fraction' -as [type]).Assembly.Location)'"
        }

        $fractions = $files[0]
        if ($Versions -eq 'newer') { $fractions = '' }
        $printed | Should -Be ('2/3', '2/3' + $files + "Fraction is in '$fractions'")
    }

    It 'brings only assemblies of its own name, and only its own public types' {
        $partsOfPowerShell = 'netstandard', 'System.Management.Automation', 'Newtonsoft.Json'
        foreach ($file in Get-ChildItem $Root/out/lib/*.dll) {
            $assembly = [Reflection.Assembly]::LoadFrom($file)
            $assembly.GetName().Name | Should -BeLike 'Qpmtn*'
            $assembly.GetExportedTypes().FullName | Where-Object { $_ -notlike 'Qpmtn.*' } | Should -BeNullOrEmpty
            $assembly.GetReferencedAssemblies().Name |
                Where-Object { $_ -notlike 'Qpmtn*' -and $_ -notin $partsOfPowerShell } |
                Should -BeNullOrEmpty
        }
    }

    It "finds about_Qpmtn after the README's import, in any culture" {
        Invoke-InNewProcess -Arguments $Root {
            Set-Location $args[0]
            Import-Module ./Qpmtn.psd1
            Set-Location ..
            foreach ($culture in 'de-DE', 'en-GB', '') {
                [cultureinfo]::CurrentUICulture = $culture
                (Get-Help about_Qpmtn).Name
            }
        } | Should -Be about_Qpmtn, about_Qpmtn, about_Qpmtn
    }

    It 'names every cmdlet in about_Qpmtn' {
        $topic = Get-Content $Root/src/Qpmtn/Help/about_Qpmtn.help.txt -Raw
        (Get-Command -Module Qpmtn).Name | Where-Object { $topic -notmatch $_ } | Should -BeNullOrEmpty
    }
}
