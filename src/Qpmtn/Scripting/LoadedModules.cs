namespace Qpmtn.Scripting;

/// <summary>How to import a module just as the caller did.</summary>
internal sealed record ModuleImport(string Path, string? Prefix);

/// <summary>Finds which of the caller's modules a command comes from, without loading any more.</summary>
internal sealed class LoadedModules(SessionState caller)
{
    private List<(PSModuleInfo Module, Dictionary<string, CommandInfo> Commands)> Loaded =>
        field ??= [
            .. caller
                .InvokeCommand.InvokeScript(@"Microsoft.PowerShell.Core\Get-Module")
                .Select(module => module.BaseObject)
                .OfType<PSModuleInfo>()
                .Select(module => (module, module.ExportedCommands)),
        ];

    /// <summary>Null if no module that has a file exports the command.</summary>
    /// <param name="name">The command as it is called, perhaps after its module's name and a backslash.</param>
    /// <param name="function">The function that has this name for the caller, if any has.</param>
    public ModuleImport? Exporting(string name, ScriptBlock? function)
    {
        var module = function is null ? Named(name) : Owning(name, function);
        if (module is null || !File.Exists(module.Path))
        {
            return null;
        }

        return new ModuleImport(
            ManifestOf(module) ?? module.Path,
            module.Prefix is { Length: > 0 } ? module.Prefix : null
        );
    }

    /// <summary>A module's Path is that of its root module. Only one that came by its manifest has a version.</summary>
    private static string? ManifestOf(PSModuleInfo module)
    {
        string manifest = Path.Combine(module.ModuleBase, module.Name + ".psd1");
        return module.Version != new Version(0, 0) && File.Exists(manifest) ? manifest : null;
    }

    private PSModuleInfo? Named(string name)
    {
        if (name.Split('\\') is [var qualifier, _])
        {
            return Loaded
                .FindLast(loaded => loaded.Module.Name.Equals(qualifier, StringComparison.OrdinalIgnoreCase))
                .Module;
        }

        return Loaded.FindLast(loaded => loaded.Commands.ContainsKey(name)).Module;
    }

    /// <summary>A nested module may need its parent, so the one that the caller imported comes first.</summary>
    private PSModuleInfo? Owning(string name, ScriptBlock function)
    {
        bool Exports(Dictionary<string, CommandInfo> commands) =>
            commands.TryGetValue(name, out var command) && (command as FunctionInfo)?.ScriptBlock.Ast == function.Ast;

        if (function.Module is not { } own)
        {
            return null;
        }

        var imported = Loaded.FindLast(loaded => Exports(loaded.Commands)).Module;
        return imported ?? (Exports(own.ExportedCommands) ? own : null);
    }
}
