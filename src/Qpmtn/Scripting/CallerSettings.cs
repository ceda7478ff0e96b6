using System.Collections;
using System.Management.Automation.Runspaces;

namespace Qpmtn.Scripting;

/// <summary>The settings of the caller's session that change what a script's commands do.</summary>
internal sealed class CallerSettings
{
    private const string DefaultsVariable = "PSDefaultParameterValues";
    private const string FileSystem = "FileSystem";

    private readonly bool _stopsOnError;
    private readonly Hashtable _defaults = new(StringComparer.OrdinalIgnoreCase);
    private readonly List<(string Name, string Root, string Location)> _drives;

    /// <param name="caller">The caller's session.</param>
    /// <param name="carry">Prepares a value for use in other runspaces.</param>
    public CallerSettings(SessionState caller, Func<object?, object?> carry)
    {
        // Only Stop is carried. SilentlyContinue and Ignore would hide failures, and the others need a user.
        _stopsOnError = Preference.ActionOf(caller.PSVariable.Get(Preference.ErrorAction)) == ActionPreference.Stop;

        if (Wrapping.Unwrap(caller.PSVariable.GetValue(DefaultsVariable)) is IDictionary defaults)
        {
            foreach (object key in defaults.Keys.Cast<object>().Where(key => !HidesFailures(key, defaults[key])))
            {
                _defaults[key] = carry(defaults[key]);
            }
        }

        var drives = caller.Drive.GetAllForProvider(FileSystem);
        _drives = [.. drives.Select(drive => (drive.Name, drive.Root, drive.CurrentLocation))];
    }

    /// <summary>Drives come before modules, which may need them.</summary>
    public void AddDrives(SessionStateProxy session)
    {
        foreach (var (name, root, location) in _drives)
        {
            try
            {
                DriveAt(session, name, root).CurrentLocation = location;
            }
            catch (RuntimeException)
            {
                // The drive's root is gone. A call that uses the drive fails, and the others need not.
            }
        }
    }

    public void SetPreferences(Runspace runspace)
    {
        var variables = runspace.SessionStateProxy.PSVariable;
        if (_defaults.Count > 0)
        {
            variables.Set(DefaultsVariable, _defaults.Clone());
        }

        if (_stopsOnError)
        {
            Preference.InheritedStop(runspace).Replace(variables);
        }
    }

    /// <summary>Whether a default silences the errors of every command, as '*:ErrorAction' = 'Ignore' does.</summary>
    private static bool HidesFailures(object key, object? value) =>
        key.ToString().Replace(" ", "").ToUpperInvariant() is "*:ERRORACTION" or "*:EA"
        && LanguagePrimitives.TryConvertTo(value, out ActionPreference action)
        && action is ActionPreference.SilentlyContinue or ActionPreference.Ignore;

    private static PSDriveInfo DriveAt(SessionStateProxy session, string name, string root)
    {
        var existing = session
            .Drive.GetAllForProvider(FileSystem)
            .FirstOrDefault(drive => drive.Name.Equals(name, StringComparison.OrdinalIgnoreCase));
        if (existing?.Root == root)
        {
            return existing;
        }

        if (existing is not null)
        {
            session.Drive.Remove(name, force: true, "global");
        }

        var provider = session.Provider.GetOne(FileSystem);
        return session.Drive.New(new PSDriveInfo(name, provider, root, "", credential: null), "global");
    }
}
