using System.Management.Automation.Language;
using System.Management.Automation.Runspaces;

namespace Qpmtn.Running;

/// <summary>A script block with what it needs from its caller, in a form that other runspaces can use.</summary>
internal sealed class PortableScript
{
    private static readonly string[] UsingOwners =
    [
        "Invoke-Command",
        "icm",
        "Start-Job",
        "sajb",
        "Start-ThreadJob",
        "Invoke-QpmtnSchedule",
    ];

    private readonly SessionState _caller;
    private readonly Dictionary<string, string> _functions = new(StringComparer.OrdinalIgnoreCase);
    private readonly HashSet<string> _modules = [];

    public PortableScript(ScriptBlock block, object?[] arguments, SessionState caller)
    {
        (_caller, Arguments, Location) = (caller, arguments, caller.Path.CurrentFileSystemLocation.ProviderPath);
        Text = block.ToString();
        var tree = Parser.ParseInput(Text, out _, out _);
        HasProcessBlock = tree.ProcessBlock is not null;
        AddFunctionsOf(tree);

        // From the end, so that each replacement leaves the earlier positions as they are.
        foreach (
            var use in tree.FindAll(node => node is UsingExpressionAst, searchNestedScriptBlocks: true)
                .Cast<UsingExpressionAst>()
                .OrderByDescending(use => use.Extent.StartOffset)
        )
        {
            var variable = UsingExpressionAst.ExtractUsingVariable(use);
            string name = variable.VariablePath.UserPath;
            var source = name.Contains(':')
                ? new PSVariable("scoped", caller.PSVariable.GetValue(name))
                : caller.PSVariable.Get(name);
            if (!BelongsToInnerCommand(use))
            {
                string stand = $"__using{Variables.Count}";
                Variables[stand] = source is null ? throw RunErrors.UsingVariableNotFound(name) : source.Value;
                Text =
                    Text.Substring(0, variable.Extent.StartOffset)
                    + (variable.Splatted ? $"@{stand}" : $"${{{stand}}}")
                    + Text.Substring(variable.Extent.EndOffset);
            }
            else if (
                source is { Options: ScopedItemOptions.None }
                && !name.Contains(':')
                && name is not ("_" or "args" or "PSItem")
            )
            {
                // That command looks the name up in the runspace, where the script block's own variable would come first.
                Variables[name] = source.Value;
            }
        }
    }

    public string Text { get; }

    public bool HasProcessBlock { get; }

    public object?[] Arguments { get; }

    public string Location { get; }

    public Dictionary<string, object?> Variables { get; } =
        new(StringComparer.OrdinalIgnoreCase) { ["PSNativeCommandUseErrorActionPreference"] = true };

    public InitialSessionState NewSessionState()
    {
        var state = InitialSessionState.CreateDefault2();
        state.LanguageMode = _caller.LanguageMode;
        state.ImportPSModule([.. _modules]);
        foreach (var variable in Variables)
        {
            state.Variables.Add(new SessionStateVariableEntry(variable.Key, variable.Value, ""));
        }

        foreach (var function in _functions)
        {
            state.Commands.Add(new SessionStateFunctionEntry(function.Key, function.Value));
        }

        return state;
    }

    /// <summary>Whether this $using: is in a block that the script hands on, as to Invoke-Command.</summary>
    private static bool BelongsToInnerCommand(Ast node) =>
        node.Parent is { } parent
        && (
            (
                node is ScriptBlockExpressionAst
                && (parent as CommandAst ?? parent.Parent as CommandAst) is { } command
                && (
                    UsingOwners.Contains(command.GetCommandName(), StringComparer.OrdinalIgnoreCase)
                    || command.CommandElements.Any(element =>
                        element is CommandParameterAst { ParameterName: var name }
                        && name.Equals("Parallel", StringComparison.OrdinalIgnoreCase)
                    )
                )
            ) || BelongsToInnerCommand(parent)
        );

    /// <summary>Takes along the caller's functions that the script calls, or the modules that they come from.</summary>
    private void AddFunctionsOf(Ast tree)
    {
        foreach (
            string name in tree.FindAll(node => node is CommandAst, searchNestedScriptBlocks: true)
                .Select(node => ((CommandAst)node).GetCommandName())
                .OfType<string>()
        )
        {
            if (
                _functions.ContainsKey(name)
                || name.IndexOfAny(['/', '\\', ':', '*', '?', '[']) >= 0
                || Wrapping.Unwrap(_caller.PSVariable.GetValue("function:" + name)) is not ScriptBlock function
            )
            {
                continue;
            }

            if (function.Module is { } module && module.ExportedFunctions.ContainsKey(name) && File.Exists(module.Path))
            {
                _modules.Add(module.Path);
            }
            else
            {
                _functions[name] = function.ToString();
                AddFunctionsOf(function.Ast);
            }
        }
    }
}
