using System.Management.Automation.Language;
using System.Management.Automation.Runspaces;

namespace Qpmtn.Scripting;

/// <summary>Which variables a script sets, and which it expects from elsewhere, as far as its text shows.</summary>
internal sealed class VariableUse
{
    private const string AutomaticNames =
        "_ PSItem args input this Matches LASTEXITCODE foreach switch Error PWD null true false ? ^ $ StackTrace "
        + "PSBoundParameters PSCmdlet MyInvocation ExecutionContext Host HOME PID PSHOME ShellId PSCulture PSUICulture "
        + "PSVersionTable PSEdition PSStyle IsCoreCLR IsLinux IsMacOS IsWindows EnabledExperimentalFeatures OFS "
        + "PSDefaultParameterValues Event EventArgs EventSubscriber Sender NestedPromptLevel "
        + Preference.NativeErrors;

    private static readonly string[] SettingCommands = ["Set-Variable", "New-Variable", "sv", "nv"];
    private static readonly string[] SettingAliases = ["ov", "ev", "wv", "iv", "pv"];

    /// <summary>What every runspace has of its own.</summary>
    private static readonly HashSet<string> Automatic = new(
        [.. AutomaticNames.Split(' '), .. InitialSessionState.CreateDefault2().Variables.Select(entry => entry.Name)],
        StringComparer.OrdinalIgnoreCase
    );

    // For each name, the first position in the text from which it has a value.
    private readonly Dictionary<string, int> _setFrom = new(StringComparer.OrdinalIgnoreCase);
    private readonly List<VariableExpressionAst> _reads = [];

    /// <summary>Every mention of a variable, but for those with $using: or a drive such as $env:.</summary>
    public List<VariableExpressionAst> Mentions { get; } = [];

    public IEnumerable<string> Set => _setFrom.Keys;

    /// <summary>The names that are read before the script has set them.</summary>
    public IEnumerable<string> Expected =>
        _reads
            .Where(read => !_setFrom.TryGetValue(NameOf(read), out int from) || read.Extent.StartOffset < from)
            .Select(NameOf)
            .Where(name => !Automatic.Contains(name))
            .Distinct(StringComparer.OrdinalIgnoreCase);

    public static VariableUse Of(Ast tree)
    {
        var use = new VariableUse();
        var usings = tree.All<UsingExpressionAst>().Select(UsingExpressionAst.ExtractUsingVariable);
        var variables = tree.All<VariableExpressionAst>().Except(usings);
        use.Mentions.AddRange(variables.Where(variable => variable.VariablePath.IsVariable));
        use.Mentions.ForEach(use.AddMention);
        foreach (var word in tree.All<CommandAst>().SelectMany(NamesSetBy))
        {
            use.AddSet(word.Value.TrimStart('+'), word.Extent.EndOffset);
        }

        return use;
    }

    /// <summary>A variable's name without its scope.</summary>
    public static string NameOf(VariableExpressionAst variable)
    {
        string path = variable.VariablePath.UserPath;
        return path.Substring(path.IndexOf(':') + 1);
    }

    /// <summary>Where a mention gives its variable a value; null if it reads it.</summary>
    private static int? SetFrom(Ast mention) =>
        mention.Parent switch
        {
            ParameterAst parameter when parameter.Name == mention => parameter.Extent.StartOffset,
            ForEachStatementAst loop when loop.Variable == mention => loop.Condition.Extent.EndOffset,
            AssignmentStatementAst { Operator: TokenKind.Equals } assignment when assignment.Left == mention =>
                assignment.Extent.EndOffset,
            AttributedExpressionAst or ArrayLiteralAst => SetFrom(mention.Parent),
            _ => null,
        };

    /// <summary>The words that may name a variable, as after Set-Variable or -OutVariable.</summary>
    private static IEnumerable<StringConstantExpressionAst> NamesSetBy(CommandAst command)
    {
        var elements = command.CommandElements;
        if (SettingCommands.Contains(command.GetCommandName(), StringComparer.OrdinalIgnoreCase))
        {
            return elements.Skip(1).OfType<StringConstantExpressionAst>();
        }

        return elements.Skip(1).Where((_, before) => TakesName(elements[before])).OfType<StringConstantExpressionAst>();
    }

    private static bool TakesName(CommandElementAst element) =>
        element is CommandParameterAst { ParameterName: var name }
        && (
            name.EndsWith("Variable", StringComparison.OrdinalIgnoreCase)
            || SettingAliases.Contains(name, StringComparer.OrdinalIgnoreCase)
        );

    private void AddMention(VariableExpressionAst variable)
    {
        if (SetFrom(variable) is { } position)
        {
            AddSet(NameOf(variable), position);
        }
        else
        {
            _reads.Add(variable);
        }
    }

    private void AddSet(string name, int position)
    {
        if (!_setFrom.TryGetValue(name, out int known) || position < known)
        {
            _setFrom[name] = position;
        }
    }
}
