# Writes Get-Help's files from docs/cmdlets.md. Syntax, types and positions come from the cmdlets themselves.
#
# In that page a cmdlet is a "## Name" section: a synopsis, a description, parameters as "- `-Name`: text",
# "**Output:** text", and examples as "### Title", a code block and a remark.
using namespace System.Management.Automation

$ErrorActionPreference = 'Stop'
Import-Module ./Qpmtn.psd1

function Read-Sections([string] $Path) {
    $page = (Get-Content $Path -Raw -Encoding UTF8) -replace '\r'
    $sections = @{}
    foreach ($section in $page -split '(?m)^## ') {
        $heading, $text = $section -split '\n', 2
        $sections[$heading] = $text
    }
    $sections
}

# The text of each parameter by its name. A later text replaces an earlier one.
function Read-Parameters([string] $Markdown) {
    $texts = @{}
    foreach ($match in [regex]::Matches($Markdown, '(?m)^- `-(\w+)`: (.+(?:\n  .+)*)')) {
        $texts[$match.Groups[1].Value] = $match.Groups[2].Value
    }
    $texts
}

function ConvertTo-Text([string] $Markdown) {
    $withoutLinks = $Markdown.Trim() -replace '\[([^\]]+)\]\(([^)#]*)[^)]*\)', '$1 (docs/$2)'
    $withoutMarks = $withoutLinks -replace '`|\*\*'
    $oneLine = $withoutMarks -replace '\s*\n\s*', ' '
    [Security.SecurityElement]::Escape($oneLine)
}

function Format-Paragraphs([string[]] $Markdown) {
    foreach ($paragraph in $Markdown) {
        if ("$paragraph".Trim()) {
            "<maml:para>$(ConvertTo-Text $paragraph)</maml:para>"
        }
    }
}

function Format-Description([string[]] $Markdown) {
    "<maml:description>$(Format-Paragraphs $Markdown)</maml:description>"
}

function Format-Type([string] $Name) {
    "<dev:type><maml:name>$Name</maml:name></dev:type>"
}

function Get-ValueType([CommandParameterInfo] $Parameter) {
    $underlying = [Nullable]::GetUnderlyingType($Parameter.ParameterType)
    if ($underlying) {
        return $underlying
    }

    $Parameter.ParameterType
}

function Get-Position([CommandParameterInfo] $Parameter, [string] $Otherwise) {
    if ($Parameter.Position -ge 0) {
        return "$($Parameter.Position)"
    }

    $Otherwise
}

function Get-PipelineInput([CommandParameterInfo] $Parameter) {
    if ($Parameter.ValueFromPipeline) {
        return 'True (ByValue)'
    }

    if ($Parameter.ValueFromPipelineByPropertyName) {
        return 'True (ByPropertyName)'
    }

    'False'
}

function Select-OwnParameters([CommandParameterInfo[]] $Parameters) {
    $Parameters | Where-Object { $_.Name -notin [PSCmdlet]::CommonParameters }
}

function Format-Parameter([CommandParameterInfo] $Parameter, [hashtable] $Texts) {
    $type = Get-ValueType $Parameter
    $takesWildcards = [bool] ($Parameter.Attributes | Where-Object { $_ -is [SupportsWildcardsAttribute] })

    '<command:parameter'
    "required='$($Parameter.IsMandatory)'".ToLower()
    "globbing='$takesWildcards'".ToLower()
    "pipelineInput='$(Get-PipelineInput $Parameter)'"
    "position='$(Get-Position $Parameter -Otherwise named)'"
    "aliases='$($Parameter.Aliases -join ', ')'>"
    "<maml:name>$($Parameter.Name)</maml:name>"
    Format-Description $Texts[$Parameter.Name]
    if ($type.IsEnum) {
        '<command:parameterValueGroup>'
        [Enum]::GetNames($type) | ForEach-Object { "<command:parameterValue>$_</command:parameterValue>" }
        '</command:parameterValueGroup>'
    }
    if ($type -ne [switch]) {
        "<command:parameterValue required='true'>$($type.Name)</command:parameterValue>"
    }
    Format-Type $type.Name
    '</command:parameter>'
}

function Format-Details([CmdletInfo] $Command, [string] $Synopsis) {
    '<command:details>'
    "<command:name>$($Command.Name)</command:name>"
    "<command:verb>$($Command.Verb)</command:verb>"
    "<command:noun>$($Command.Noun)</command:noun>"
    Format-Description $Synopsis
    '</command:details>'
}

function Format-Syntax([CmdletInfo] $Command, [hashtable] $Texts) {
    '<command:syntax>'
    foreach ($set in $Command.ParameterSets) {
        '<command:syntaxItem>'
        "<maml:name>$($Command.Name)</maml:name>"
        Select-OwnParameters $set.Parameters |
            Sort-Object { Get-Position $_ -Otherwise $_.Name } |
            ForEach-Object { Format-Parameter $_ $Texts }
        '</command:syntaxItem>'
    }
    '</command:syntax>'
}

function Format-Parameters([CmdletInfo] $Command, [hashtable] $Texts) {
    '<command:parameters>'
    Select-OwnParameters $Command.ParameterSets.Parameters |
        Sort-Object Name -Unique |
        ForEach-Object { Format-Parameter $_ $Texts }
    '</command:parameters>'
}

function Format-Inputs([CmdletInfo] $Command, [hashtable] $Texts) {
    $piped = $Command.ParameterSets.Parameters | Where-Object ValueFromPipeline | Sort-Object Name -Unique

    '<command:inputTypes>'
    foreach ($parameter in $piped) {
        '<command:inputType>'
        Format-Type $parameter.ParameterType.FullName
        Format-Description $Texts[$parameter.Name]
        '</command:inputType>'
    }
    '</command:inputTypes>'
}

function Format-Outputs([CmdletInfo] $Command, [string[]] $Markdown) {
    '<command:returnValues><command:returnValue>'
    Format-Type ($Command.OutputType.Name -join ', ')
    Format-Description $Markdown
    '</command:returnValue></command:returnValues>'
}

function Format-Examples([string[]] $Examples) {
    '<command:examples>'
    $number = 0
    foreach ($example in $Examples) {
        $number++
        $title, $code, $remark = $example -split '```(?:powershell)?\n?'

        '<command:example>'
        "<maml:title>Example ${number}: $(ConvertTo-Text $title)</maml:title>"
        "<dev:code>$([Security.SecurityElement]::Escape($code.TrimEnd()))</dev:code>"

        # Get-Help sets examples apart only by the empty paragraphs that end their remarks.
        "<dev:remarks>$(Format-Paragraphs $remark)<maml:para /><maml:para /></dev:remarks>"
        '</command:example>'
    }
    '</command:examples>'
}

function Format-Command([CmdletInfo] $Command, [string] $Section, [string] $SharedParameters) {
    $body, $examples = $Section -split '(?m)^### '
    $blocks = $body.Trim() -split '\n\n'
    $synopsis, $description = $blocks -notmatch '^(- `-|\*\*Output)'
    $output = $blocks -match '^\*\*Output' -replace '^\*\*Output:\*\*'
    $texts = Read-Parameters "$SharedParameters`n`n$body"

    '<command:command>'
    Format-Details $Command $synopsis
    Format-Description $description
    Format-Syntax $Command $texts
    Format-Parameters $Command $texts
    Format-Inputs $Command $texts
    Format-Outputs $Command $output
    Format-Examples $examples
    '</command:command>'
}

$sections = Read-Sections docs/cmdlets.md
$commands = foreach ($command in Get-Command -Module Qpmtn) {
    Format-Command $command $sections[$command.Name] $sections['Shared parameters']
}

$schemas = 'http://schemas.microsoft.com/maml'
$help = [xml] @"
<helpItems schema="maml" xmlns="http://msh" xmlns:maml="$schemas/2004/10"
    xmlns:command="$schemas/dev/command/2004/10" xmlns:dev="$schemas/dev/2004/10">
$commands
</helpItems>
"@

$folder = New-Item -ItemType Directory -Path out/lib/en-US -Force
$help.Save((Join-Path $folder.FullName Qpmtn.dll-Help.xml))
Copy-Item src/Qpmtn/Help/about_Qpmtn.help.txt $folder.FullName
