using System.Management.Automation.Language;

namespace Qpmtn.Scripting;

/// <summary>
/// Finds the classes and enums that are written in PowerShell. Their names resolve only in the session that defines
/// them, and their methods run there, whichever thread calls them.
/// </summary>
internal static class ScriptTypes
{
    /// <summary>The names of the classes and enums that a script defines.</summary>
    public static IEnumerable<string> DefinedIn(Ast tree) => tree.All<TypeDefinitionAst>().Select(type => type.Name);

    /// <summary>The types that a script names and does not define. Only the caller's thread may ask.</summary>
    public static IEnumerable<Type> NamedIn(Ast tree)
    {
        var inExpressions = tree.All<TypeExpressionAst>().Select(expression => expression.TypeName);
        var inConstraints = tree.All<TypeConstraintAst>().Select(constraint => constraint.TypeName);
        var names = inExpressions.Concat(inConstraints).SelectMany(PartsOf).Select(name => name.FullName);
        return names
            .Concat(tree.All<CommandAst>().SelectMany(NamesGivenToNewObject))
            .Except(DefinedIn(tree), StringComparer.OrdinalIgnoreCase)
            .Select(name => LanguagePrimitives.TryConvertTo(name, out Type? type) ? type : null)
            .OfType<Type>()
            .Where(IsFromScript);
    }

    /// <summary>The class of a value, or of the items of a generic collection, if its methods cannot travel.</summary>
    public static Type? BoundClassOf(Type type) =>
        type.GetGenericArguments()
            .Prepend(type)
            .FirstOrDefault(part => part.IsClass && IsFromScript(part) && !Has(part, "NoRunspaceAffinityAttribute"));

    private static bool IsFromScript(Type type) =>
        type.Assembly.IsDynamic
        && type.Assembly.GetCustomAttributesData()
            .Any(attribute => attribute.AttributeType.Name == "DynamicClassImplementationAssemblyAttribute");

    private static bool Has(Type type, string attributeName) =>
        type.GetCustomAttributesData().Any(attribute => attribute.AttributeType.Name == attributeName);

    private static IEnumerable<ITypeName> PartsOf(ITypeName name) =>
        name switch
        {
            ArrayTypeName array => PartsOf(array.ElementType),
            GenericTypeName generic => generic.GenericArguments.SelectMany(PartsOf),
            _ => [name],
        };

    private static IEnumerable<string> NamesGivenToNewObject(CommandAst command) =>
        "New-Object".Equals(command.GetCommandName(), StringComparison.OrdinalIgnoreCase)
            ? command.CommandElements.OfType<StringConstantExpressionAst>().Skip(1).Take(1).Select(word => word.Value)
            : [];
}
