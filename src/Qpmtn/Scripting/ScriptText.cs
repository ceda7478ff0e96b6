using System.Management.Automation.Language;

namespace Qpmtn.Scripting;

/// <summary>The text of script blocks, which is the only form in which they can go to another runspace.</summary>
internal static class ScriptText
{
    public static ScriptBlockAst Parse(string text) => Parser.ParseInput(text, out _, out _);

    /// <summary>
    /// Text that means the same as a block. A filter's text does not say that it runs for each input.
    /// </summary>
    public static string Of(ScriptBlock block)
    {
        string text = block.ToString();
        var body = (block.Ast as FunctionDefinitionAst)?.Body ?? block.Ast as ScriptBlockAst;
        if (body?.ProcessBlock is not { Unnamed: true })
        {
            return text;
        }

        int statements = Parse(text).ParamBlock?.Extent.EndOffset ?? 0;
        return $"{text.Substring(0, statements)} process {{ {text.Substring(statements)}\n}}";
    }

    public static IEnumerable<Ast> SelfAndAncestors(this Ast start)
    {
        for (var node = start; node is not null; node = node.Parent)
        {
            yield return node;
        }
    }

    public static IEnumerable<TNode> All<TNode>(this Ast tree)
        where TNode : Ast => tree.FindAll(node => node is TNode, searchNestedScriptBlocks: true).Cast<TNode>();

    /// <summary>The text with some of its variables under other names.</summary>
    public static string Renamed(string text, IEnumerable<(VariableExpressionAst Variable, string Name)> changes)
    {
        // From the end, so that each replacement leaves the earlier positions as they are.
        foreach (var (variable, name) in changes.OrderByDescending(change => change.Variable.Extent.StartOffset))
        {
            string reference = variable.Splatted ? $"@{name}" : $"${{{name}}}";
            text =
                text.Substring(0, variable.Extent.StartOffset) + reference + text.Substring(variable.Extent.EndOffset);
        }

        return text;
    }
}
