# Get-Help looks for about_ topics in the folders of loaded modules. This empty one makes its folder such a place.
@{ ModuleVersion = '1.0' }
