using Qpmtn.Formats.Messages;

namespace Qpmtn.Input;

/// <summary>Turns PowerShell's paths, with its location, drives and wildcards, into those of the file system.</summary>
internal static class Paths
{
    /// <summary>The existing files that a path names. A wildcard passes over folders.</summary>
    public static IEnumerable<string> Files(SessionState session, string path, bool literal)
    {
        string[] found = Resolve(session, path, literal);
        string[] files = Array.FindAll(found, File.Exists);
        return files.Length > 0
            ? files
            : throw Errors.PathNotFound(path, found.Any(Directory.Exists) ? "is a folder" : "names no file");
    }

    /// <summary>The one file to write. As with Out-File, a wildcard must match exactly one that exists.</summary>
    public static string Target(SessionState session, string path, bool literal) =>
        Resolve(session, path, literal) is not [var file]
            ? throw Errors.PathNotFound(path, "has a wildcard that does not match exactly one file")
        : Directory.Exists(file) ? throw Errors.PathNotFound(path, "is a folder")
        : !Directory.Exists(Path.GetDirectoryName(file))
            ? throw Errors.PathNotFound(path, "is in a folder that does not exist")
        : file;

    private static string[] Resolve(SessionState session, string path, bool literal)
    {
        try
        {
            ProviderInfo provider;
            string[] paths =
                literal || !WildcardPattern.ContainsWildcardCharacters(path)
                    ?
                    [
                        session.Path.GetUnresolvedProviderPathFromPSPath(
                            literal ? path : WildcardPattern.Unescape(path),
                            out provider,
                            out _
                        ),
                    ]
                    :
                    [
                        .. session
                            .Path.GetResolvedProviderPathFromPSPath(path, out provider)
                            .OrderBy(file => file, StringComparer.Ordinal),
                    ];
            return provider.Name == "FileSystem" ? paths : throw Errors.PathNotFound(path, "is not in the file system");
        }
        catch (Exception failure)
            when (failure is SessionStateException or WildcardPatternException or ArgumentException)
        {
            throw Errors.PathNotFound(path, "names no file");
        }
    }
}
