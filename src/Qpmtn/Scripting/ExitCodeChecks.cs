using System.Management.Automation.Language;
using System.Management.Automation.Runspaces;
using Qpmtn.Engine;

namespace Qpmtn.Scripting;

/// <summary>
/// Reads a running script's text around its current position, to see what it does with an exit code. PowerShell gives
/// no notice when a script reads $?, and whether to throw must be decided before the next statement runs.
/// </summary>
internal sealed class ExitCodeChecks(Runspace runspace, EngineIntrinsics engine)
{
    private const int MaxCallDepth = 3;

    private static readonly HashSet<string> MessageCommands = new(
        ["Write-Host", "Write-Information", "Write-Warning", "Write-Verbose", "Write-Debug"],
        StringComparer.OrdinalIgnoreCase
    );

    private readonly Dictionary<string, (ScriptBlockAst Tree, Token[] Tokens)> _parsed = [];

    private IEnumerable<IScriptExtent> CallStack => runspace.Debugger.GetCallStack().Select(frame => frame.Position);

    /// <summary>Whether the command's pipeline is followed by ||, or by a statement that first reads $?.</summary>
    public bool TestsSuccess(RunningCommand command)
    {
        var position = command.Position ?? CallStack.FirstOrDefault();
        var call = NodeAt(position)?.SelfAndAncestors().OfType<PipelineAst>().FirstOrDefault();
        var operands = call?.SelfAndAncestors().TakeWhile(PassesOnSuccess).ToList();
        if (operands is null || operands.Last().Parent is CommandAst)
        {
            return false;
        }

        var tokens = Parse(position!.StartScriptPosition.GetFullScript()).Tokens;
        bool PrecedesOr(Ast operand) =>
            tokens.First(token => token.Extent.StartOffset >= operand.Extent.EndOffset).Text == "||";

        var nextStatement = After(operands.Last()).Take(1).SelectMany(InOrderOfEvaluation);
        var firstStep = nextStatement.FirstOrDefault(node => node is CommandAst || IsCheck(node, "?"));
        return operands.Exists(PrecedesOr) || firstStep is VariableExpressionAst;
    }

    /// <summary>Whether the script comes to a check of $LASTEXITCODE before another program or a catch block.</summary>
    public bool WillRead(RunningCommand command)
    {
        var callers = CallStack.Skip(1).Prepend(command.Position);
        var ahead = callers.Select(NodeAt).OfType<Ast>().SelectMany(After);
        return ahead.Select(node => FindCheck(node, depth: 0)).FirstOrDefault(found => found is not null) ?? false;
    }

    /// <summary>Whether a program stands later in the command's pipeline.</summary>
    public bool PipesToProgram(RunningCommand command)
    {
        var call = NodeAt(command.Position)?.SelfAndAncestors().OfType<CommandAst>().FirstOrDefault();
        var later = (call?.Parent as PipelineAst)?.PipelineElements.SkipWhile(element => element != call).Skip(1);
        return later?.OfType<CommandAst>().Any(MaySetExitCode) ?? false;
    }

    /// <summary>Whether the current statement reads $LASTEXITCODE only to put it in a message.</summary>
    public bool IsOnlyLogging()
    {
        var ancestors = NodeAt(CallStack.FirstOrDefault())?.SelfAndAncestors() ?? [];
        var statement = ancestors.TakeWhile(node => node is not ScriptBlockAst).OfType<PipelineAst>().LastOrDefault();
        var reads = statement?.All<Ast>().Where(node => Reads(node, ExitCodes.VariableName)).ToList() ?? [];
        return reads.Count > 0 && reads.TrueForAll(IsLogged);
    }

    /// <summary>A chain of &amp;&amp; and || goes by its name, since Windows PowerShell has no such type.</summary>
    private static bool PassesOnSuccess(Ast node) =>
        node is PipelineAst or ParenExpressionAst or CommandExpressionAst || node.GetType().Name == "PipelineChainAst";

    private static bool Reads(Ast node, string name) =>
        node is VariableExpressionAst variable
        && VariableUse.NameOf(variable).Equals(name, StringComparison.OrdinalIgnoreCase);

    private static bool IsCheck(Ast node, string name) => Reads(node, name) && !IsLogged(node);

    /// <summary>Whether a variable is part of a message, or of a string that goes to a command or a file.</summary>
    private static bool IsLogged(Ast variable)
    {
        static bool WritesMessage(Ast node) =>
            node is CommandAst call && MessageCommands.Contains(call.GetCommandName());

        static bool SendsOn(Ast node) =>
            node
                is CommandAst
                    or CommandExpressionAst { Redirections.Count: > 0 }
                    or PipelineAst { PipelineElements.Count: > 1 };

        var ancestors = variable.SelfAndAncestors().TakeWhile(node => node is not ScriptBlockAst).ToList();
        return ancestors.Exists(WritesMessage)
            || ancestors.SkipWhile(node => node is not ExpandableStringExpressionAst).Any(SendsOn);
    }

    /// <summary>What runs after a node, up to the end of its script block, with the catch blocks around it.</summary>
    private static IEnumerable<Ast> After(Ast start) =>
        start.SelfAndAncestors().TakeWhile(node => node is not (NamedBlockAst or ScriptBlockAst)).SelectMany(Next);

    private static IEnumerable<Ast> Next(Ast node) =>
        node.Parent switch
        {
            TryStatementAst attempt when node == attempt.Body => new Ast?[] { attempt.CatchClauses.FirstOrDefault() }
                .Append(attempt.Finally)
                .OfType<Ast>(),
            LoopStatementAst { Condition: { } condition } loop when node == loop.Body => [condition],

            // What follows a branch of an if or a switch is another branch.
            _ when node is StatementBlockAst => [],
            var parent => parent.FindAll(
                other => other.Parent == parent && other.Extent.StartOffset >= node.Extent.EndOffset,
                searchNestedScriptBlocks: false
            ),
        };

    /// <summary>A command's arguments come before the command. A function that is only defined does not run.</summary>
    private static IEnumerable<Ast> InOrderOfEvaluation(Ast tree) =>
        tree is FunctionDefinitionAst
            ? []
            : tree.All<Ast>().OrderBy(node => node.Extent.EndOffset).ThenByDescending(node => node.Extent.StartOffset);

    /// <summary>True for a check of the code, false for what rules one out, and null if there is neither.</summary>
    private bool? FindCheck(Ast tree, int depth)
    {
        if (tree is CatchClauseAst)
        {
            return false;
        }

        bool? Classify(Ast node) =>
            node switch
            {
                CommandAst call when MaySetExitCode(call) => false,
                CommandAst call when depth < MaxCallDepth && BodyOf(call) is { } body => FindCheck(body, depth + 1),

                // An exit statement only passes the code on.
                _ when IsCheck(node, ExitCodes.VariableName) && !IsExitValue(node) => true,
                _ => null,
            };

        return InOrderOfEvaluation(tree).Select(Classify).FirstOrDefault(found => found is not null);
    }

    private static bool IsExitValue(Ast node) => node.SelfAndAncestors().OfType<ExitStatementAst>().Any();

    private bool MaySetExitCode(CommandAst call) =>
        call.GetCommandName() is null
            ? call.CommandElements[0] is not ScriptBlockExpressionAst
            : Resolve(call) is ApplicationInfo or ExternalScriptInfo;

    private Ast? BodyOf(CommandAst call)
    {
        var function = (Resolve(call) as FunctionInfo)?.ScriptBlock.Ast;
        return (function as FunctionDefinitionAst)?.Body ?? function;
    }

    /// <summary>Unlike GetCommand, this loads no module.</summary>
    private CommandInfo? Resolve(CommandAst call)
    {
        if (call.GetCommandName() is not { } name)
        {
            return null;
        }

        var command = engine.InvokeCommand.GetCommands(name, CommandTypes.All, nameIsPattern: false).FirstOrDefault();
        return (command as AliasInfo)?.ResolvedCommand ?? command;
    }

    /// <summary>The innermost node that covers a position.</summary>
    private Ast? NodeAt(IScriptExtent? position)
    {
        if (position?.StartScriptPosition.GetFullScript() is not { Length: > 0 } text)
        {
            return null;
        }

        bool Covers(Ast node) =>
            node.Extent.StartOffset <= position.StartOffset && node.Extent.EndOffset >= position.EndOffset;

        return Parse(text).Tree.FindAll(Covers, searchNestedScriptBlocks: true).LastOrDefault();
    }

    private (ScriptBlockAst Tree, Token[] Tokens) Parse(string text)
    {
        if (!_parsed.TryGetValue(text, out var parsed))
        {
            parsed = (Parser.ParseInput(text, out var tokens, out _), tokens);
            _parsed.Add(text, parsed);
        }

        return parsed;
    }
}
