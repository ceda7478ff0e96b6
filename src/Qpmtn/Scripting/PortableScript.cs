using System.Management.Automation.Runspaces;

namespace Qpmtn.Scripting;

/// <summary>
/// A run's script blocks with what they need from their caller, in a form that other runspaces can use.
/// </summary>
internal sealed record PortableScript(string Call, string? Begin, string? End, object?[] Arguments)
{
    public required Runspace Caller { get; init; }

    public required string Location { get; init; }

    public required PSLanguageMode LanguageMode { get; init; }

    public required Dictionary<string, object?> Variables { get; init; }

    public required IReadOnlyDictionary<string, string> Functions { get; init; }

    public required IReadOnlyDictionary<string, string> Aliases { get; init; }

    public required IReadOnlyList<ModuleImport> Modules { get; init; }

    public required CallerSettings Settings { get; init; }

    public bool HasProcessBlock { get; } = ScriptText.Parse(Call).ProcessBlock is not null;

    public InitialSessionState NewSessionState()
    {
        var state = InitialSessionState.CreateDefault2();
        state.LanguageMode = LanguageMode;
        foreach (var variable in Variables)
        {
            state.Variables.Add(new SessionStateVariableEntry(variable.Key, variable.Value, ""));
        }

        foreach (var alias in Aliases.Where(alias => state.Commands[alias.Key].Count == 0))
        {
            state.Commands.Add(new SessionStateAliasEntry(alias.Key, alias.Value));
        }

        return state;
    }
}
