# Dot-sourced by every test file.
$Root = (Resolve-Path "$PSScriptRoot/../..").Path
Import-Module "$Root/Qpmtn.psd1"
. "$Root/.build/Processes.ps1"

# Asserts a terminating error with this id and these words, and that nothing was written first.
function Assert-Refused($Id, $Command, $Words = @()) {
    $written = [Collections.Generic.List[object]]::new()
    $failure = try { & $Command | ForEach-Object { $written.Add($_) } } catch { $_ }
    $failure.FullyQualifiedErrorId | Should -BeLike "$Id,*" -Because "$failure"
    $written.Count | Should -Be 0
    $Words | ForEach-Object { $failure.Exception.Message | Should -Match ([regex]::Escape($_)) }
}

function Get-CodeBlocks($Page) {
    $text = Get-Content "$Root/$Page" -Raw
    [regex]::Matches($text, '(?s)```powershell\n(.*?)```') | ForEach-Object { $_.Groups[1].Value }
}

function Get-Columns($Object) {
    ($Object | Select-Object -First 1 | ConvertTo-Csv -NoTypeInformation)[0] -replace '"'
}

function Use-Culture($Name, $Command) {
    $before = [cultureinfo]::CurrentCulture
    try { [cultureinfo]::CurrentCulture = $Name; & $Command }
    finally { [cultureinfo]::CurrentCulture = $before }
}

function Use-Folder($Path, $Command) {
    Push-Location -LiteralPath (New-Item -ItemType Directory $Path -Force).FullName
    try { & $Command } finally { Pop-Location }
}

function Wait-Until($Condition, $What) {
    $patience = [timespan]::FromSeconds(60)
    $clock = [Diagnostics.Stopwatch]::StartNew()
    while (-not (& $Condition)) {
        if ($clock.Elapsed -gt $patience) {
            throw "Waited in vain for $What."
        }
        Start-Sleep -Milliseconds 20
    }
}

function Stop-Started($Processes) {
    foreach ($process in $Processes | Where-Object { $_ }) {
        $process.Kill($true)
        $process.WaitForExit()
    }
}

# Runs a script in a new PowerShell process, and returns the lines that it prints.
function Invoke-InNewProcess($Command, $Arguments = @()) {
    $script = Join-Path $TestDrive "$(New-Guid).ps1"
    Set-Content -LiteralPath $script "`$ErrorActionPreference = 'Stop'; & { $Command } @args"
    Invoke-Program (Get-PowerShellCommand) -File $script $Arguments
}

# Starts a script in a runspace of its own that has the module.
function Start-Shell($Command, $Arguments = @()) {
    $shell = [powershell]::Create()
    $null = $shell.AddCommand('Import-Module').AddArgument("$Root/Qpmtn.psd1").Invoke()
    $shell.Commands.Clear()
    $null = $shell.AddScript($Command).AddParameters([object[]] $Arguments)
    @{ Shell = $shell; Call = $shell.BeginInvoke() }
}

function Format-SheetRow($Values, $Line) {
    "<row r='$Line'>"
    $column = [int] [char] 'A'
    foreach ($value in $Values) {
        $at = "$([char] $column++)$Line"
        if ($value -is [string]) {
            "<c r='$at' t='inlineStr'><is><t>$value</t></is></c>"
        }
        else {
            "<c r='$at'><v>$value</v></c>"
        }
    }
    '</row>'
}

# The smallest workbook that holds one sheet of rows.
function New-Workbook($Path, $Sheet, $Rows) {
    $schemas = 'http://schemas.openxmlformats.org'
    $main = "$schemas/spreadsheetml/2006/main"
    $relations = "$schemas/officeDocument/2006/relationships"
    $line = 0
    $cells = $Rows | ForEach-Object { Format-SheetRow $_ (++$line) }
    $parts = @{
        'xl/workbook.xml'            = "<workbook xmlns='$main' xmlns:r='$relations'>
            <sheets><sheet name='$Sheet' sheetId='1' r:id='r1'/></sheets></workbook>"
        'xl/_rels/workbook.xml.rels' = "<Relationships xmlns='$schemas/package/2006/relationships'>
            <Relationship Id='r1' Type='$relations/worksheet' Target='worksheets/sheet1.xml'/></Relationships>"
        'xl/worksheets/sheet1.xml'   = "<worksheet xmlns='$main'><sheetData>$cells</sheetData></worksheet>"
    }

    $file = $ExecutionContext.SessionState.Path.GetUnresolvedProviderPathFromPSPath($Path)
    $archive = [IO.Compression.ZipFile]::Open($file, 'Create')
    foreach ($name in $parts.Keys) {
        $writer = [IO.StreamWriter]::new($archive.CreateEntry($name).Open())
        $writer.Write($parts[$name])
        $writer.Dispose()
    }
    $archive.Dispose()
}
