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
        if (files.Length == 0)
        {
            throw Errors.PathNotFound(path, found.Any(Directory.Exists) ? "is a folder" : "names no file");
        }

        return files;
    }

    /// <summary>The one file to write. As with Out-File, a wildcard must match exactly one that exists.</summary>
    public static string Target(SessionState session, string path, bool literal)
    {
        if (Resolve(session, path, literal) is not [var file])
        {
            throw Errors.PathNotFound(path, "has a wildcard that does not match exactly one file");
        }

        if (Directory.Exists(file))
        {
            throw Errors.PathNotFound(path, "is a folder");
        }

        if (!Directory.Exists(Path.GetDirectoryName(file)))
        {
            throw Errors.PathNotFound(path, "is in a folder that does not exist");
        }

        return file;
    }

    private static string[] Resolve(SessionState session, string path, bool literal)
    {
        try
        {
            string[] paths = Expand(session.Path, path, literal, out var provider);
            if (provider.Name != "FileSystem")
            {
                throw Errors.PathNotFound(path, "is not in the file system");
            }

            return paths;
        }
        catch (Exception failure)
            when (failure is SessionStateException or WildcardPatternException or ArgumentException)
        {
            throw Errors.PathNotFound(path, "names no file");
        }
    }

    private static string[] Expand(PathIntrinsics paths, string path, bool literal, out ProviderInfo provider)
    {
        if (literal)
        {
            return [paths.GetUnresolvedProviderPathFromPSPath(path, out provider, out _)];
        }

        if (!WildcardPattern.ContainsWildcardCharacters(path))
        {
            return Expand(paths, WildcardPattern.Unescape(path), literal: true, out provider);
        }

        var matches = paths.GetResolvedProviderPathFromPSPath(path, out provider);
        return [.. matches.OrderBy(file => file, StringComparer.Ordinal)];
    }
}
