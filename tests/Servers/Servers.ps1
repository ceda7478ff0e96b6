# Starts throwaway servers on 127.0.0.1, as root or as any user. All that they read and write is in one given folder.
. $PSScriptRoot/../Module/CopyHelpers.ps1

# Requests for loopback must not go to a proxy.
$env:no_proxy = '127.0.0.1'

# A port that is ours and refuses every connection, until the socket is disposed of.
function New-ClosedPort {
    $socket = [Net.Sockets.Socket]::new('InterNetwork', 'Stream', 'Tcp')
    $socket.Bind([Net.IPEndPoint]::new([ipaddress]::Loopback, 0))
    $socket
}

function Get-FreePort {
    $socket = New-ClosedPort
    $socket.LocalEndPoint.Port
    $socket.Dispose()
}

# sshd and nginx write their process id once they listen.
function Start-Server($Program, $Arguments, $Folder, $IsReady = { Test-Path -LiteralPath $Folder/pid }) {
    $process = [Diagnostics.Process]::Start((Find-Program $Program), [string[]] $Arguments)
    try {
        Wait-Until { $process.HasExited -or (& $IsReady) } "$Program to listen"
        if ($process.HasExited) {
            throw "$Program did not start. $(Get-Content -LiteralPath $Folder/log -ErrorAction Ignore)"
        }
    }
    catch {
        Stop-Started $process
        throw
    }
    $process
}

function Write-ShellScript($Path, $Text) {
    Set-Content -LiteralPath $Path '#!/bin/sh', $Text
    Invoke-Program chmod +x $Path
}

# An sshd whose only login is this user with the key that it makes, and whose sessions are this PowerShell.
function Start-Sshd($Folder) {
    $Folder = (New-Item -ItemType Directory $Folder).FullName
    $port = Get-FreePort
    'host_key', 'user_key' | ForEach-Object { Invoke-Program ssh-keygen -q -t ed25519 -N '' -f $Folder/$_ }
    Set-Content $Folder/known_hosts "[127.0.0.1]:$port $(Get-Content $Folder/host_key.pub)"

    $powerShell = (Get-PowerShellCommand) -ne '-NonInteractive' | ForEach-Object { "'$_'" }
    Write-ShellScript $Folder/powershell "exec $powerShell -NoLogo -sshs"
    Set-Content $Folder/sshd_config @"
ListenAddress 127.0.0.1:$port
HostKey "$Folder/host_key"
PidFile "$Folder/pid"
AuthorizedKeysFile "$Folder/user_key.pub"
AuthenticationMethods publickey
StrictModes no
PermitUserRC no
DisableForwarding yes
SetEnv "HOME=$Folder" POWERSHELL_TELEMETRY_OPTOUT=1 POWERSHELL_UPDATECHECK=Off
Subsystem powershell $Folder/powershell
"@

    # Under root, sshd needs this empty folder, which its service would have made.
    if ((id -u) -eq 0) {
        $null = New-Item -ItemType Directory /run/sshd -Force
    }

    $process = Start-Server sshd '-D', '-f', "$Folder/sshd_config", '-E', "$Folder/log" $Folder
    @{ Process = $process; Port = $port; Folder = $Folder }
}

# Runs a command while "ssh NAME" leads to the port given for that name, and reads nothing in ~/.ssh.
function Use-SshHosts($Sshd, $Ports, $Action) {
    $keys = $Sshd.Folder
    $hostLines = $Ports.Keys | ForEach-Object { "Host $_", "Port $($Ports[$_])" }
    Set-Content $keys/ssh_config ($hostLines + @"
Host *
HostName 127.0.0.1
Port $($Sshd.Port)
IdentityFile "$keys/user_key"
IdentitiesOnly yes
IdentityAgent none
UserKnownHostsFile "$keys/known_hosts"
GlobalKnownHostsFile /dev/null
StrictHostKeyChecking yes
"@)

    $bin = (New-Item -ItemType Directory $keys/bin -Force).FullName
    Write-ShellScript $bin/ssh "exec '$(Find-Program ssh)' -F '$keys/ssh_config' `"`$@`""
    Use-Environment @{ PATH = "${bin}:$env:PATH" } $Action
}

# An nginx of one process that serves a folder at so many bytes a second on each connection.
function Start-Nginx($Folder, $Files, $Rate, $Locations = '') {
    $Folder = (New-Item -ItemType Directory $Folder).FullName
    $port = Get-FreePort
    $scratchFolders = 'client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi' | ForEach-Object { "${_}_temp_path scratch;" }

    # nginx pauses after each buffer but the last, so only a small one holds short ranges to the rate as well.
    Set-Content $Folder/nginx.conf @"
daemon off;
master_process off;
pid pid;
events { }
http {
    $scratchFolders
    log_format brief '`$status `$body_bytes_sent';
    access_log requests brief;
    output_buffers 1 64k;
    server {
        listen 127.0.0.1:$port;
        root "$Files";
        limit_rate $Rate;
        $Locations
    }
}
"@

    $process = Start-Server nginx '-p', $Folder, '-c', 'nginx.conf', '-e', "$Folder/log" $Folder
    @{ Process = $process; Url = "http://127.0.0.1:$port"; Requests = "$Folder/requests" }
}

# A PostgreSQL that listens only on a socket in a private folder. It refuses to run as root.
function Start-Postgres {
    $initdb = Get-Command initdb, /usr/lib/postgresql/*/bin/initdb -CommandType Application -ErrorAction Ignore
    $bin = Split-Path @($initdb)[0].Source
    $folder = [IO.Directory]::CreateTempSubdirectory('qpmtn-postgres-').FullName
    $launcher = 'env', '--chdir=/'
    if ((id -u) -eq 0) {
        Invoke-Program chown nobody $folder
        $launcher += 'setpriv', '--reuid=nobody', '--regid=nogroup', '--clear-groups'
    }

    $null = Invoke-Program $launcher $bin/initdb -D $folder/data --username=tester --auth=trust --no-sync --no-locale
    $settings = 'listen_addresses=', 'fsync=off', 'log_min_messages=fatal'
    $server = "$bin/postgres", '-D', "$folder/data", '-k', $folder, '-p', 5432 + ($settings -replace '^', '--')
    $isReady = { Get-Content $folder/data/postmaster.pid -ErrorAction Ignore | Select-String '^ready' }
    @{ Process = Start-Server env (@($launcher | Select-Object -Skip 1) + $server) $folder $isReady; Folder = $folder }
}

# A kill would leave its shared memory behind.
function Stop-Postgres([hashtable] $Postgres) {
    Invoke-Program sh -c "kill -INT $($Postgres.Process.Id)"
    $Postgres.Process.WaitForExit()
    Remove-Item -LiteralPath $Postgres.Folder -Recurse -Force
}

# Writes files of seeded random bytes, and returns the rows of the recipe's list.
function New-ServedFiles($Folder, $Lengths) {
    $Folder = (New-Item -ItemType Directory $Folder).FullName
    $random = [random]::new(1)
    foreach ($name in $Lengths.Keys) {
        $bytes = [byte[]]::new($Lengths[$name])
        $random.NextBytes($bytes)
        [IO.File]::WriteAllBytes("$Folder/$name", $bytes)

        $hash = (Get-FileHash -LiteralPath "$Folder/$name").Hash
        [pscustomobject] @{ Name = $name; Length = $bytes.Length; Sha256 = $hash }
    }
}

function Get-Median([double[]] $Values) {
    @($Values | Sort-Object)[[Math]::Floor($Values.Count / 2)]
}
