# A disk that fails, as a library that takes the place of fsync.
BeforeAll {
    . $PSScriptRoot/Servers.ps1

    # Only one flush fails, since Linux reports a lost write once.
    Set-Content $TestDrive/fail.c @'
#include <errno.h>
#include <stdlib.h>
int fsync(int file) {
    static int calls;
    errno = EIO;
    return __sync_add_and_fetch(&calls, 1) == atoi(getenv("FAILING_FLUSH")) ? -1 : 0;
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

        $failingDisk = @{ LD_PRELOAD = "$TestDrive/fail.so"; FAILING_FLUSH = '1' }
        Use-Environment $failingDisk { Invoke-InNewProcess $copy "$Root/Qpmtn.psd1", $TestDrive } |
            Should -BeLike 'FileNotAccessible,*Flushing to disk failed*'
    }
}

Describe 'A journal' -Skip:(-not $IsLinux) {
    It 'ends <Command> when its flush number <Flush> fails' -ForEach @(
        @{ Command = 'Invoke-QpmtnJob'; Flush = 1; Calls = 0 }
        @{ Command = 'Invoke-QpmtnJob'; Flush = 3; Calls = 2 }
        @{ Command = 'Invoke-QpmtnSchedule'; Flush = 1; Calls = 0 }
        @{ Command = 'Invoke-QpmtnSchedule'; Flush = 3; Calls = 2 }
    ) {
        $run = {
            param([string] $Module, [string] $Journal, [string] $Command)
            Import-Module $Module
            $calls = [Collections.Generic.List[string]]::new()
            $step = { ($using:calls).Add($_.Job) }
            try {
                $null = switch ($Command) {
                    Invoke-QpmtnJob { 1..9 | Invoke-QpmtnJob $step -Machine m -NoPreemption -Journal $Journal }
                    Invoke-QpmtnSchedule { New-QpmtnSchedule (1..9) 1 | Invoke-QpmtnSchedule $step -Journal $Journal }
                }
            }
            catch {
                "$($calls.Count) $($_.FullyQualifiedErrorId) $_"
            }
        }

        $failingDisk = @{ LD_PRELOAD = "$TestDrive/fail.so"; FAILING_FLUSH = "$Flush" }
        $arguments = "$Root/Qpmtn.psd1", "$TestDrive/$Command-$Flush.log", $Command
        Use-Environment $failingDisk { Invoke-InNewProcess $run $arguments } |
            Should -BeLike "$Calls JournalNotWritten,*Flushing to disk failed*"
    }
}
