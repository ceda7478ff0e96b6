using Qpmtn.Formats.Messages;

namespace Qpmtn.Formats.Copying;

/// <summary>Reads a range of a file. Others may write to the file meanwhile, which is then an error.</summary>
internal sealed class FileSource : IRangeSource
{
    private readonly string _path;
    private readonly FileStream _file;

    private FileSource(string path, FileStream file, RangeRequest range)
    {
        _path = path;
        _file = file;
        Status = FileStatus.Of(file);
        range.CheckLength(path, Length);
        range.CheckLastModified(path, Status.LastWriteTimeUtc);
        file.Position = range.Offset;
    }

    /// <summary>The file as it was when it was opened.</summary>
    public FileStatus Status { get; }

    public long Length => Status.Length;

    public static FileSource Open(string path, RangeRequest range)
    {
        if (FileStatus.IsOtherThanFile(path))
        {
            throw CopyErrors.NotAFile("source", path);
        }

        FileStream? file = null;
        try
        {
            const FileShare ShareAll = FileShare.ReadWrite | FileShare.Delete;
            file = new FileStream(path, FileMode.Open, FileAccess.Read, ShareAll, bufferSize: 1);
            var source = new FileSource(path, file, range);
            file = null;
            return source;
        }
        catch (Exception failure) when (failure is FileNotFoundException or DirectoryNotFoundException)
        {
            throw CopyErrors.SourceNotFound(path);
        }
        catch (Exception failure) when (CopyErrors.IsFileFailure(failure))
        {
            throw Errors.FileNotAccessible(path, failure);
        }
        finally
        {
            file?.Dispose();
        }
    }

    public int Read(byte[] buffer, int count)
    {
        try
        {
            int read = _file.Read(buffer, 0, count);
            return read > 0 ? read : throw CopyErrors.ChangedWhileRead(_path);
        }
        catch (Exception failure) when (CopyErrors.IsFileFailure(failure))
        {
            throw Errors.FileNotAccessible(_path, failure);
        }
    }

    public void Complete()
    {
        try
        {
            // Files such as those in /proc hold more than their length says.
            bool hasMore = _file.Position == Length && _file.ReadByte() >= 0;
            var now = FileStatus.Of(_file);
            if (hasMore || now.Length != Length || now.LastWriteTimeUtc != Status.LastWriteTimeUtc)
            {
                throw CopyErrors.ChangedWhileRead(_path);
            }
        }
        catch (Exception failure) when (CopyErrors.IsFileFailure(failure))
        {
            throw Errors.FileNotAccessible(_path, failure);
        }
    }

    public void Dispose() => _file.Dispose();
}
