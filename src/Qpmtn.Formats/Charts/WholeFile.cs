using System.Text;
using Qpmtn.Formats.Messages;

namespace Qpmtn.Formats.Charts;

/// <summary>
/// Writes a file so that a full disk or a lock leaves things as they were. A new file is written beside its place and
/// then renamed. One that exists is written in place, which alone keeps its permissions, its owner and its links.
/// </summary>
internal static class WholeFile
{
    private const int Unbuffered = 1;

    public static void Write(string path, string text, bool replace)
    {
        byte[] content = Encoding.UTF8.GetBytes(text);
        try
        {
            if (replace && File.Exists(path))
            {
                using var file = OpenEvenIfReadOnly(path);
                Overwrite(file, content);
            }
            else
            {
                Create(path, content);
            }
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or NotSupportedException)
        {
            throw Errors.FileNotAccessible(path, failure);
        }
    }

    /// <summary>Writes what reaches past the old end first, since only that needs room and can be taken back.</summary>
    public static void Overwrite(Stream file, byte[] content)
    {
        long oldLength = file.Length;
        int overlap = (int)Math.Min(oldLength, content.Length);
        try
        {
            file.Position = overlap;
            file.Write(content, overlap, content.Length - overlap);
        }
        catch
        {
            file.SetLength(oldLength);
            throw;
        }

        file.Position = 0;
        file.Write(content, 0, overlap);
        file.SetLength(content.Length);
    }

    private static void Create(string path, byte[] content)
    {
        string draft = Path.Combine(Path.GetDirectoryName(path), $".{Guid.NewGuid():N}.tmp");
        try
        {
            File.WriteAllBytes(draft, content);
            File.Move(draft, path);
        }
        finally
        {
            if (File.Exists(draft))
            {
                File.Delete(draft);
            }
        }
    }

    /// <summary>A read-only file is writable just while it is being opened.</summary>
    private static FileStream OpenEvenIfReadOnly(string path)
    {
        try
        {
            return Open(path);
        }
        catch (UnauthorizedAccessException) when (new FileInfo(path).IsReadOnly)
        {
            var file = new FileInfo(path) { IsReadOnly = false };
            try
            {
                return Open(path);
            }
            finally
            {
                file.IsReadOnly = true;
            }
        }
    }

    /// <summary>A link may point at a file that is yet to be made.</summary>
    private static FileStream Open(string path) =>
        new(path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.Read, Unbuffered);
}
