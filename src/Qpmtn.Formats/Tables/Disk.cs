using System.ComponentModel;
using System.Runtime.InteropServices;

namespace Qpmtn.Formats.Tables;

/// <summary>Flushes files to disk. On Unix, <c>FileStream.Flush(true)</c> does so too, but hides a failure.</summary>
internal static class Disk
{
    private const int InvalidArgument = 22;

    private static readonly int NotSupported = RuntimeInformation.IsOSPlatform(OSPlatform.Linux) ? 95 : 45;

    /// <summary>Whether this is .NET on Unix, which makes its system calls through libSystem.Native.</summary>
    public static bool HasSystemNative { get; } =
        !RuntimeInformation.IsOSPlatform(OSPlatform.Windows) && Type.GetType("Mono.Runtime") is null;

    /// <summary>Returns when all that was written is on disk, or throws an <see cref="IOException"/>.</summary>
    public static void Flush(FileStream file)
    {
        file.Flush(flushToDisk: !HasSystemNative);
        if (!HasSystemNative || FSync(file.SafeFileHandle) == 0)
        {
            return;
        }

        // These two mean that the file, such as a device, has nothing to flush.
        int error = Marshal.GetLastWin32Error();
        if (error != InvalidArgument && error != NotSupported)
        {
            throw new IOException($"Flushing to disk failed: {new Win32Exception(error).Message}.", error);
        }
    }

    /// <summary>The runtime's own wrapper of fsync, which retries on EINTR and uses F_FULLFSYNC on macOS.</summary>
    [DllImport("libSystem.Native", EntryPoint = "SystemNative_FSync", SetLastError = true)]
    private static extern int FSync(SafeHandle file);
}
