using Qpmtn.Input;

namespace Qpmtn.Running;

/// <summary>The file that a job is named after, as it is now. Its version is its last write time.</summary>
internal sealed record FileVersion(string Version, long Length)
{
    /// <summary>Null unless the name is the full path of a file.</summary>
    public static FileVersion? Of(string job)
    {
        try
        {
            if (Path.IsPathRooted(job) && new FileInfo(job) is { Exists: true } file)
            {
                return new FileVersion(PropertyColumn.UtcText(file.LastWriteTimeUtc), file.Length);
            }

            return null;
        }
        catch (Exception failure) when (failure is ArgumentException or NotSupportedException or IOException)
        {
            return null;
        }
    }
}
