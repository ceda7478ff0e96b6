# The version of a tool, such as PowerShell or Stryker, from Directory.Packages.props.
function Get-PinnedVersion([string] $Tool) {
    $found = Select-Xml -LiteralPath $PSScriptRoot/Directory.Packages.props -XPath "//PropertyGroup/${Tool}Version"
    if (-not $found) {
        throw "Directory.Packages.props has no ${Tool}Version."
    }

    $found.Node.InnerText
}
