using System.Text;
using Qpmtn.Formats.Messages;

namespace Qpmtn.Formats.Charts;

/// <summary>Writes a file whole or not at all: beside its place first, and then in one step into it.</summary>
internal static class WholeFile
{
    public static void Write(string path, string text, bool replace)
    {
        string draft = Path.Combine(Path.GetDirectoryName(path), $".{Guid.NewGuid():N}.tmp");
        try
        {
            File.WriteAllText(draft, text, new UTF8Encoding(false));
            if (replace && File.Exists(path))
            {
                File.SetAttributes(path, File.GetAttributes(path) & ~FileAttributes.ReadOnly);
                File.Replace(draft, path, null);
            }
            else
            {
                File.Move(draft, path);
            }
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw Errors.FileNotAccessible(path, failure);
        }
        finally
        {
            if (File.Exists(draft))
            {
                File.Delete(draft);
            }
        }
    }
}
