namespace Qpmtn.Formats.Tables;

/// <summary>Follows symbolic links, where the runtime can: that of Windows PowerShell has no call for it.</summary>
internal static class Links
{
    private static readonly Func<string, bool, FileSystemInfo?>? FinalTarget = FindResolver();

    /// <summary>Where a link ends, whether or not a file is there yet. Any other path is its own end.</summary>
    public static string Resolve(string path)
    {
        if (FinalTarget is null || !File.Exists(path))
        {
            return path;
        }

        return FinalTarget(path, true)?.FullName ?? path;
    }

    private static Func<string, bool, FileSystemInfo?>? FindResolver()
    {
        var method = typeof(File).GetMethod("ResolveLinkTarget", [typeof(string), typeof(bool)]);
        var resolver = method?.CreateDelegate(typeof(Func<string, bool, FileSystemInfo?>));
        return resolver as Func<string, bool, FileSystemInfo?>;
    }
}
