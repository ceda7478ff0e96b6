# A disk that fails, as a library that takes the place of fsync.
BeforeAll {
    . $PSScriptRoot/Servers.ps1

    # Only the first flush fails, since Linux reports a lost write once.
    Set-Content $TestDrive/fail.c @'
#include <errno.h>
int fsync(int file) {
    static int calls;
    errno = EIO;
    return calls++ == 0 ? -1 : 0;
}
'@
    Invoke-Program cc -shared -fPIC -o $TestDrive/fail.so $TestDrive/fail.c
}

Describe 'Copy-QpmtnRange' -Skip:(-not $IsLinux) {
    It 'fails when a flush of <_> bytes does' -ForEach 0, 100, 70MB {
        New-RandomFile $TestDrive/source $_
        $copy = {
            param([string] $Module, [string] $Folder)
            Import-Module $Module
            try { Copy-QpmtnRange $Folder/source $Folder/copy } catch { "$($_.FullyQualifiedErrorId) $_" }
        }

        $failingDisk = @{ LD_PRELOAD = "$TestDrive/fail.so" }
        Use-Environment $failingDisk { Invoke-InNewProcess $copy "$Root/Qpmtn.psd1", $TestDrive } |
            Should -BeLike 'FileNotAccessible,*Flushing to disk failed*'
    }
}
