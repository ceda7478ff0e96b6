using System.Management.Automation.Language;
using System.Management.Automation.Runspaces;
using Qpmtn.Formats.Messages;

namespace Qpmtn.Scripting;

/// <summary>
/// Gathers what a run's script blocks need from their caller: $using: variables, aliases, functions, modules and
/// settings. It warns of the variables and types that they use and will not have.
///
/// A script block belongs to the runspace that made it, and two threads in it race. So one that is passed as a value
/// is created again from its text, belonging to none, and the variables that it could see go along with it.
/// </summary>
internal sealed class ScriptPacker
{
    private static readonly string[] UsingOwners =
    [
        "Invoke-Command",
        "icm",
        "Start-Job",
        "sajb",
        "Start-ThreadJob",
        "Invoke-QpmtnSchedule",
        "Invoke-QpmtnJob",
    ];

    private readonly SessionState _caller;
    private readonly LoadedModules _loaded;
    private readonly BlockSwap _values;
    private readonly Dictionary<string, object?> _variables = new(StringComparer.OrdinalIgnoreCase);
    private readonly Dictionary<(SessionState, string), string> _copyNames = [];
    private readonly Dictionary<string, string> _functions = new(StringComparer.OrdinalIgnoreCase);
    private readonly Dictionary<string, string> _aliases = new(StringComparer.OrdinalIgnoreCase);
    private readonly List<ModuleImport> _modules = [];
    private readonly HashSet<string> _definedTypes = new(StringComparer.OrdinalIgnoreCase);

    public ScriptPacker(SessionState caller)
    {
        _caller = caller;
        _loaded = new LoadedModules(caller);
        _values = new BlockSwap(block =>
            ScriptBlock.Create(Pack(block, new Context("A script block", [], IsValue: true)))
        );
    }

    public List<string> Warnings { get; } = [];

    public PortableScript Pack(IScriptParameters run)
    {
        // What -BeginMachine sets lasts, so the other two blocks may read it.
        string[] persistent = run.BeginMachine is { } first ? [.. VariableUse.Of(first.Ast).Set] : [];
        string? begin = PackOptional(run.BeginMachine, new Context("-BeginMachine", []));
        string call = Pack(run.ScriptBlock, new Context("The script block", persistent));
        string? end = PackOptional(run.EndMachine, new Context("-EndMachine", persistent));
        object?[] arguments = [.. (run.ArgumentList ?? []).Select(value => CarryValue(value, "-ArgumentList"))];
        return new PortableScript(call, begin, end, arguments)
        {
            Caller = Runspace.DefaultRunspace,
            Location = _caller.Path.CurrentFileSystemLocation.ProviderPath,
            LanguageMode = _caller.LanguageMode,
            Variables = _variables,
            Functions = _functions,
            Aliases = _aliases,
            Modules = _modules,
            Settings = new CallerSettings(_caller, _values.In),
        };
    }

    /// <summary>Whether a $using: is in a block that the script hands on, as to Invoke-Command.</summary>
    private static bool BelongsToInnerCommand(Ast use)
    {
        for (var node = use; node.Parent is { } parent; node = parent)
        {
            var command = parent as CommandAst ?? parent.Parent as CommandAst;
            if (node is ScriptBlockExpressionAst && command is not null && OwnsUsings(command))
            {
                return true;
            }
        }

        return false;
    }

    private static bool OwnsUsings(CommandAst command) =>
        UsingOwners.Contains(command.GetCommandName(), StringComparer.OrdinalIgnoreCase)
        || command
            .CommandElements.OfType<CommandParameterAst>()
            .Any(parameter => parameter.ParameterName.Equals("Parallel", StringComparison.OrdinalIgnoreCase));

    private static object? Definition(SessionState session, string drive, string name) =>
        name.Contains('\\') ? null : Wrapping.Unwrap(session.PSVariable.GetValue(drive + name));

    private string? PackOptional(ScriptBlock? block, Context context) => block is null ? null : Pack(block, context);

    private string Pack(ScriptBlock block, Context context)
    {
        string text = ScriptText.Of(block);
        var tree = ScriptText.Parse(text);
        var use = VariableUse.Of(tree);
        WarnOfTypes(tree, context);

        List<(VariableExpressionAst, string)> changes = [.. CarryUsings(tree)];
        foreach (string name in use.Expected.Except(context.Known, StringComparer.OrdinalIgnoreCase))
        {
            changes.AddRange(CarryOrWarn(block, name, use, context));
        }

        var inner = context with { Known = [.. context.Known, .. use.Set] };
        foreach (string name in tree.All<CommandAst>().Select(command => command.GetCommandName()).OfType<string>())
        {
            CarryCommand(name, SessionOf(block), inner);
        }

        return ScriptText.Renamed(text, changes);
    }

    private SessionState SessionOf(ScriptBlock block) => block.Module?.SessionState ?? _caller;

    private IEnumerable<(VariableExpressionAst, string)> CarryUsings(Ast tree)
    {
        foreach (var expression in tree.All<UsingExpressionAst>())
        {
            var variable = UsingExpressionAst.ExtractUsingVariable(expression);
            string name = variable.VariablePath.UserPath;
            if (!BelongsToInnerCommand(expression))
            {
                yield return (variable, CopyNameFor(_caller, name));
                continue;
            }

            // That command looks the name up in the runspace, where the script's own variable comes first.
            bool isCarried = !name.Contains(':') && name is not ("_" or "args" or "PSItem");
            if (isCarried && _caller.PSVariable.Get(name) is { Options: ScopedItemOptions.None } source)
            {
                _variables[name] = source.Value;
            }
        }
    }

    /// <summary>A closure or a module keeps its own variables. What only the caller has needs $using:.</summary>
    private IEnumerable<(VariableExpressionAst, string)> CarryOrWarn(
        ScriptBlock block,
        string name,
        VariableUse use,
        Context context
    )
    {
        var session = SessionOf(block);
        if (session.PSVariable.Get(name) is null)
        {
            return [];
        }

        bool isModulesOwn = block.Module is not null && session.PSVariable.Get("script:" + name) is not null;
        if (!context.IsValue && !isModulesOwn)
        {
            WarnOfVariable(name, context);
            return [];
        }

        string copyName = CopyNameFor(session, name);
        return use
            .Mentions.Where(mention => VariableUse.NameOf(mention).Equals(name, StringComparison.OrdinalIgnoreCase))
            .Select(mention => (mention, mention.VariablePath.IsUnqualified ? copyName : "global:" + copyName));
    }

    private void WarnOfVariable(string name, Context context)
    {
        string shown = Printable.Clean(name);
        Warnings.Add(
            $"{context.Subject} reads ${shown}, which only its caller has, so it will be empty. Write $using:{shown}."
        );
    }

    private void WarnOfTypes(Ast tree, Context context)
    {
        _definedTypes.UnionWith(ScriptTypes.DefinedIn(tree));
        foreach (var type in ScriptTypes.NamedIn(tree).Where(type => !_definedTypes.Contains(type.Name)))
        {
            string kind = type.IsEnum ? "enum" : "class";
            Warnings.Add(
                $"{context.Subject} uses the {kind} [{Printable.Clean(type.Name)}], which only its caller has, so it "
                    + "will not be found. Define it in the script block or in -BeginMachine."
            );
        }
    }

    /// <summary>The name under which every runspace has a copy of a variable.</summary>
    private string CopyNameFor(SessionState session, string name)
    {
        var key = (session, name.ToUpperInvariant());
        if (_copyNames.TryGetValue(key, out string? known))
        {
            return known;
        }

        if (!name.Contains(':') && session.PSVariable.Get(name) is null)
        {
            throw ScriptErrors.UsingVariableNotFound(name);
        }

        string copyName = $"__using{_copyNames.Count}";
        _copyNames.Add(key, copyName);
        _variables[copyName] = CarryValue(session.PSVariable.GetValue(name), $"The variable ${Printable.Clean(name)}");
        return copyName;
    }

    private object? CarryValue(object? value, string subject)
    {
        _values.Types.Clear();
        object? carried = _values.In(value);
        foreach (var type in _values.Types.Select(ScriptTypes.BoundClassOf).OfType<Type>())
        {
            Warnings.Add(
                $"{subject} holds an instance of the PowerShell class [{Printable.Clean(type.Name)}]. Its methods run "
                    + "in the caller's session, so a call that uses one can lose its output or hang. "
                    + "Pass the data, and define the class in the script block."
            );
        }

        return carried;
    }

    /// <summary>Carries the module that a command comes from, or else the alias or the function itself.</summary>
    private void CarryCommand(string name, SessionState session, Context context)
    {
        bool isCarried = _functions.ContainsKey(name) || _aliases.ContainsKey(name);
        if (isCarried || name.IndexOfAny(['/', ':', '*', '?', '[']) >= 0)
        {
            return;
        }

        var function = Definition(session, "function:", name) as ScriptBlock;
        if (_loaded.Exporting(name, function) is { } module)
        {
            if (!_modules.Contains(module))
            {
                _modules.Add(module);
            }
        }
        else if (Definition(session, "alias:", name) is string target)
        {
            _aliases[name] = target;
            CarryCommand(target, session, context);
        }
        else if (function is not null)
        {
            // The name is taken first, since the function may call itself.
            _functions[name] = "";
            _functions[name] = Pack(function, context with { Subject = $"The function {Printable.Quote(name)}" });
        }
    }

    /// <param name="Subject">What a warning calls the script.</param>
    /// <param name="Known">The variables that it has from the scripts that run before it or call it.</param>
    /// <param name="IsValue">Whether it was passed as a value, and so has always seen its maker's variables.</param>
    private sealed record Context(string Subject, string[] Known, bool IsValue = false);
}
