using System.ComponentModel;
using System.Runtime.InteropServices;
using Qpmtn.Formats.Tables;

namespace Qpmtn.Formats.Copying;

/// <summary>
/// What the system says of an open file. Its id is the same through every link, mount and spelling of the path, and
/// .NET has no call for it.
/// </summary>
internal sealed record FileStatus(string Path, (long Device, long File)? Id, long Length, DateTime LastWriteTimeUtc)
{
    private static readonly bool IsWindows = RuntimeInformation.IsOSPlatform(OSPlatform.Windows);

    public static FileStatus Of(FileStream file)
    {
        if (Disk.HasSystemNative)
        {
            return Unix.FStat(file.SafeFileHandle, out var status) == 0
                ? new(file.Name, status.Id, status.Size, status.LastWriteTimeUtc)
                : throw LastFailure();
        }

        if (IsWindows)
        {
            return Windows.GetFileInformationByHandle(file.SafeFileHandle, out var status)
                ? new(file.Name, status.Id, status.Size, DateTime.FromFileTimeUtc(status.LastWriteTime))
                : throw LastFailure();
        }

        return new(file.Name, null, file.Length, File.GetLastWriteTimeUtc(file.Name));
    }

    /// <summary>Whether a folder, a device or a pipe is there. Opening a pipe would wait for its other end.</summary>
    public static bool IsOtherThanFile(string path) =>
        Disk.HasSystemNative ? Unix.Stat(Utf8(path), out var status) == 0 && !status.IsFile : Directory.Exists(path);

    /// <summary>Cloned disks share ids, so the length and the time count too.</summary>
    public bool IsSameFileAs(FileStatus other) =>
        Path == other.Path || (Id is not null && this == other with { Path = Path });

    /// <summary>On Unix a file that was deleted still accepts writes. Windows keeps it while it is open.</summary>
    public bool IsStillAt(string path) =>
        !Disk.HasSystemNative || (Unix.Stat(Utf8(path), out var status) == 0 && status.Id == Id);

    private static IOException LastFailure() => new($"{new Win32Exception(Marshal.GetLastWin32Error()).Message}.");

    private static byte[] Utf8(string path) => System.Text.Encoding.UTF8.GetBytes(path + '\0');

    /// <summary>The runtime's own wrappers of stat, whose layout is the same on every system and processor.</summary>
    private static class Unix
    {
        [DllImport("libSystem.Native", EntryPoint = "SystemNative_FStat", SetLastError = true)]
        public static extern int FStat(SafeHandle file, out Status status);

        [DllImport("libSystem.Native", EntryPoint = "SystemNative_Stat")]
        public static extern int Stat(byte[] path, out Status status);

        /// <summary>Has room for the fields that later runtimes add.</summary>
        [StructLayout(LayoutKind.Explicit, Size = 256)]
        public readonly struct Status
        {
            private const int TypeMask = 0xF000;
            private const int RegularFile = 0x8000;

            private static readonly DateTime Epoch = new(1970, 1, 1, 0, 0, 0, DateTimeKind.Utc);

            [FieldOffset(4)]
            private readonly int _mode;

            [FieldOffset(16)]
            public readonly long Size;

            [FieldOffset(40)]
            private readonly long _seconds;

            [FieldOffset(48)]
            private readonly long _nanoseconds;

            [FieldOffset(88)]
            private readonly long _device;

            // The inode is in the first of these up to .NET 6, and then in the second. The other is 0 for a file.
            [FieldOffset(96)]
            private readonly long _earlierInode;

            [FieldOffset(104)]
            private readonly long _inode;

            public bool IsFile => (_mode & TypeMask) == RegularFile;

            public (long, long) Id => (_device, _earlierInode ^ _inode);

            public DateTime LastWriteTimeUtc => Epoch.AddSeconds(_seconds).AddTicks(_nanoseconds / 100);
        }
    }

    private static class Windows
    {
        [DllImport("kernel32.dll", SetLastError = true)]
        [return: MarshalAs(UnmanagedType.Bool)]
        public static extern bool GetFileInformationByHandle(SafeHandle file, out Status status);

        /// <summary>BY_HANDLE_FILE_INFORMATION.</summary>
        [StructLayout(LayoutKind.Explicit, Pack = 4, Size = 52)]
        public readonly struct Status
        {
            [FieldOffset(20)]
            public readonly long LastWriteTime;

            [FieldOffset(28)]
            private readonly uint _volume;

            [FieldOffset(32)]
            private readonly uint _sizeHigh;

            [FieldOffset(36)]
            private readonly uint _sizeLow;

            [FieldOffset(44)]
            private readonly long _index;

            public long Size => ((long)_sizeHigh << 32) | _sizeLow;

            /// <summary>Some network file systems give every file the index 0 or -1.</summary>
            public (long, long)? Id => _index is 0 or -1 ? null : (_volume, _index);
        }
    }
}
