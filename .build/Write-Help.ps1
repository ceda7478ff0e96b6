# Writes Get-Help's files from docs/cmdlets.md. Syntax, types and positions come from the cmdlets themselves.
#
# In that page a cmdlet is a "## Name" section: a synopsis, a description, parameters as "- `-Name`: text",
# "**Output:** text", and examples as "### Title", a code block and a remark.
$ErrorActionPreference = 'Stop'
Import-Module ./Qpmtn.psd1

function ConvertTo-Text([string] $Markdown) {
    [Security.SecurityElement]::Escape(($Markdown.Trim() -replace '\[([^\]]+)\]\(([^)#]*)[^)]*\)', '$1 (docs/$2)' -replace '`|\*\*' -replace '\s*\n\s*', ' '))
}

function ConvertTo-Paragraphs([string[]] $Markdown) {
    $Markdown | Where-Object { $_.Trim() } | ForEach-Object { "<maml:para>$(ConvertTo-Text $_)</maml:para>" }
}

function Read-Parameters([string] $Section) {
    $texts = @{}
    foreach ($match in [regex]::Matches($Section, '(?m)^- `-(\w+)`: (.+(?:\n  .+)*)')) {
        $texts[$match.Groups[1].Value] = $match.Groups[2].Value
    }
    $texts
}

function Format-Parameter([Management.Automation.CommandParameterInfo] $Parameter, [hashtable] $Texts) {
    $type = [Nullable]::GetUnderlyingType($Parameter.ParameterType)
    if (-not $type) { $type = $Parameter.ParameterType }
    $position = if ($Parameter.Position -ge 0) { $Parameter.Position } else { 'named' }
    $piped = if ($Parameter.ValueFromPipeline) { 'True (ByValue)' } elseif ($Parameter.ValueFromPipelineByPropertyName) { 'True (ByPropertyName)' } else { 'False' }
    $wildcards = [bool] ($Parameter.Attributes | Where-Object { $_ -is [SupportsWildcards] })

    "<command:parameter required=`"$("$($Parameter.IsMandatory)".ToLower())`" globbing=`"$("$wildcards".ToLower())`" pipelineInput=`"$piped`" position=`"$position`" aliases=`"$($Parameter.Aliases -join ', ')`">"
    "<maml:name>$($Parameter.Name)</maml:name><maml:description>$(ConvertTo-Paragraphs @($Texts[$Parameter.Name] | Where-Object { $_ }))</maml:description>"
    if ($type.IsEnum) {
        "<command:parameterValueGroup>$([Enum]::GetNames($type) | ForEach-Object { "<command:parameterValue>$_</command:parameterValue>" })</command:parameterValueGroup>"
    }
    if ($type -ne [switch]) {
        "<command:parameterValue required=`"true`">$($type.Name)</command:parameterValue>"
    }
    "<dev:type><maml:name>$($type.Name)</maml:name></dev:type></command:parameter>"
}

function Format-Example([string] $Markdown, [int] $Number) {
    $title, $code, $remark = $Markdown -split '```(?:powershell)?\n?'

    # Get-Help sets examples apart only by the empty paragraphs that end their remarks.
    "<command:example><maml:title>Example ${Number}: $(ConvertTo-Text $title)</maml:title>"
    "<dev:code>$([Security.SecurityElement]::Escape($code.TrimEnd()))</dev:code><dev:remarks>$(ConvertTo-Paragraphs $remark)<maml:para /><maml:para /></dev:remarks></command:example>"
}

function Format-Command([Management.Automation.CmdletInfo] $Command, [string] $Section, [hashtable] $Shared) {
    $body, $examples = $Section -split '(?m)^### '
    $blocks = $body.Trim() -split '\n\n'
    $synopsis, $description = $blocks -notmatch '^(- `-|\*\*Output)'
    $texts = Read-Parameters $body
    $Shared.Keys | Where-Object { -not $texts[$_] } | ForEach-Object { $texts[$_] = $Shared[$_] }
    $own = { $_.Name -notin [Management.Automation.PSCmdlet]::CommonParameters }
    $order = { if ($_.Position -ge 0) { "$($_.Position)" } else { $_.Name } }

    '<command:command>'
    "<command:details><command:name>$($Command.Name)</command:name><command:verb>$($Command.Verb)</command:verb><command:noun>$($Command.Noun)</command:noun>"
    "<maml:description>$(ConvertTo-Paragraphs $synopsis)</maml:description></command:details>"
    "<maml:description>$(ConvertTo-Paragraphs $description)</maml:description><command:syntax>"
    foreach ($set in $Command.ParameterSets) {
        "<command:syntaxItem><maml:name>$($Command.Name)</maml:name>"
        $set.Parameters | Where-Object $own | Sort-Object $order | ForEach-Object { Format-Parameter $_ $texts }
        '</command:syntaxItem>'
    }
    '</command:syntax><command:parameters>'
    $Command.ParameterSets.Parameters | Where-Object $own | Sort-Object Name -Unique | ForEach-Object { Format-Parameter $_ $texts }
    '</command:parameters><command:inputTypes>'
    foreach ($piped in $Command.ParameterSets.Parameters | Where-Object ValueFromPipeline | Sort-Object Name -Unique) {
        "<command:inputType><dev:type><maml:name>$($piped.ParameterType.FullName)</maml:name></dev:type><maml:description>$(ConvertTo-Paragraphs $texts[$piped.Name])</maml:description></command:inputType>"
    }
    "</command:inputTypes><command:returnValues><command:returnValue><dev:type><maml:name>$($Command.OutputType.Name -join ', ')</maml:name></dev:type>"
    "<maml:description>$(ConvertTo-Paragraphs ($blocks -match '^\*\*Output' -replace '^\*\*Output:\*\*'))</maml:description></command:returnValue></command:returnValues><command:examples>"
    $number = 0
    $examples | ForEach-Object { Format-Example $_ (++$number) }
    '</command:examples></command:command>'
}

$sections = @{}
foreach ($section in (Get-Content docs/cmdlets.md -Raw -Encoding UTF8) -replace '\r' -split '(?m)^## ') {
    $heading, $text = $section -split '\n', 2
    $sections[$heading] = $text
}

$shared = Read-Parameters $sections['Shared parameters']
$schemas = 'http://schemas.microsoft.com/maml'
$help = [xml] @"
<helpItems schema="maml" xmlns="http://msh" xmlns:maml="$schemas/2004/10" xmlns:command="$schemas/dev/command/2004/10" xmlns:dev="$schemas/dev/2004/10">
$(Get-Command -Module Qpmtn | ForEach-Object { Format-Command $_ $sections[$_.Name] $shared })
</helpItems>
"@

$folder = New-Item -ItemType Directory -Path out/lib/en-US -Force
$help.Save((Join-Path $folder.FullName Qpmtn.dll-Help.xml))
Copy-Item src/Qpmtn/Help/about_Qpmtn.help.txt $folder.FullName
