# The engine itself calls these two commands, for a redirection and for a program's input. A bare engine lacks them.

function Out-File([string] $FilePath, [switch] $Append) {
    begin { if (-not $Append) { [IO.File]::Delete("$PWD/$FilePath") } }
    process { [IO.File]::AppendAllText("$PWD/$FilePath", "$_`n") }
}

function Out-String([switch] $Stream) {
    process { "$_" }
}
