# The recipes that drive PostgreSQL, ffmpeg and pytest.
BeforeAll {
    . $PSScriptRoot/Servers.ps1

    # Kills a recipe and its programs once its journal shows a finished call.
    function Stop-Midway([string] $Command, [string] $Journal) {
        $run = Start-Recipe $Command
        try {
            Wait-Until {
                $run.Process.HasExited -or ((Test-Path $Journal) -and (Select-String Succeeded $Journal -Quiet))
            } 'a call to finish'
            $run.Process.HasExited | Should -BeFalse -Because 'the kill must come before the end'
        }
        finally {
            Stop-Started $run.Process
        }
    }
}

Describe 'The backfill recipe' {
    BeforeAll {
        $postgres = Start-Postgres
        $backfill = './Update-Orders.ps1 -Service near, far -FirstId 501 -LastId 2500 -Journal backfill.log'
        $services = @{ PGSERVICEFILE = "$TestDrive/services" }
        Set-Content $services.PGSERVICEFILE ('near', 'far' | ForEach-Object {
            "[$_]", "host=$($postgres.Folder)", 'port=5432', 'user=tester', 'dbname=postgres', "application_name=$_"
        })

        function Invoke-Sql([string] $Sql) {
            Use-Environment $services { Invoke-Program psql service=near -X -qAt -v ON_ERROR_STOP=1 -c $Sql }
        }
    }

    AfterAll { Stop-Postgres $postgres }

    # The ids have gaps, and go on past both ends of the range. A row takes "far" several times as long.
    BeforeEach {
        Enter-NewFolder
        Invoke-Sql @'
SET client_min_messages = error;
DROP TABLE IF EXISTS orders;
CREATE TABLE orders (id bigint PRIMARY KEY, price int, quantity int, total int, worker text, updates int DEFAULT 0);
INSERT INTO orders SELECT id, id % 89, 1 + id % 5 FROM generate_series(490, 2510) id WHERE id % 7 <> 0;
CREATE OR REPLACE FUNCTION note() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
    NEW.worker = current_setting('application_name');
    NEW.updates = OLD.updates + 1;
    PERFORM pg_sleep(CASE NEW.worker WHEN 'far' THEN 0.008 ELSE 0.001 END);
    RETURN NEW;
END $$;
CREATE TRIGGER note BEFORE UPDATE ON orders FOR EACH ROW EXECUTE FUNCTION note();
'@
        $wrongRows = 'SELECT count(*) FROM orders ' +
            'WHERE total IS DISTINCT FROM CASE WHEN id BETWEEN 501 AND 2500 THEN price * quantity END'
    }

    AfterEach { Pop-Location }

    It 'updates each row once, on both workers' {
        Use-Environment $services { Invoke-Recipe $backfill } | Should -BeLike '*Completed*'

        Invoke-Sql $wrongRows | Should -Be 0
        Invoke-Sql 'SELECT max(updates) FROM orders' | Should -Be 1
        Invoke-Sql 'SELECT DISTINCT worker FROM orders WHERE updates > 0 ORDER BY 1' | Should -Be far, near
    }

    It 'resumes after a kill' {
        Use-Environment $services { Stop-Midway $backfill backfill.log }
        Invoke-Sql $wrongRows | Should -Not -Be 0

        $null = Use-Environment $services { Invoke-Recipe $backfill }
        Invoke-Sql $wrongRows | Should -Be 0
    }

    It 'exits with 1 when a row cannot be updated' {
        Invoke-Sql 'DROP TRIGGER note ON orders; ALTER TABLE orders ADD CHECK (id <> 1000 OR total IS NULL)'
        Use-Environment $services { Invoke-Recipe $backfill -ExitCode 1 } | Should -BeLike '*violates check*'
    }
}

Describe 'The video recipe' {
    BeforeAll {
        # Each frame is one shade of gray, far from those of its neighbours, so that its number survives encoding.
        function New-Video([string] $Path, [string] $Rate, [int] $Frames) {
            $picture = "color=size=64x48:rate=$Rate,geq=lum='30+mod(N*37,190)':cb=128:cr=128,trim=end_frame=$Frames"
            Invoke-Program ffmpeg -v error -f lavfi -i $picture -f lavfi -i sine=duration=5 -g 70 -vcodec libx264 $Path
        }

        function Get-Shades([string] $Path) {
            $oneByteEach = '-fps_mode', 'passthrough', '-s', '1x1', '-pix_fmt', 'gray', '-f', 'rawvideo'
            Invoke-Program ffmpeg -v error -y -i $Path $oneByteEach shades
            [IO.File]::ReadAllBytes("$PWD/shades")
        }

        function Assert-SameFrames([string] $Path, [string] $Original, [int] $Count) {
            $expected = Get-Shades $Original
            $actual = Get-Shades $Path
            $expected.Count, $actual.Count | Should -Be $Count, $Count
            0..($Count - 1) | Where-Object { [Math]::Abs($expected[$_] - $actual[$_]) -gt 12 } | Should -BeNullOrEmpty
        }
    }

    BeforeEach { Enter-NewFolder }
    AfterEach { Pop-Location }

    It 'joins every frame of <Name> in order, with the audio' -ForEach @(
        @{ Name = 'film.mkv'; Rate = '30000/1001'; Seconds = 431 * 1.001 / 30 }
        @{ Name = 'film.mov'; Rate = '25'; Seconds = 431 / 25 }
    ) {
        New-Video $Name $Rate 431
        $null = Invoke-Recipe "./Convert-Video.ps1 -Source $Name -Destination out.mp4 -Threads @{ big = 2; small = 1 }"

        Assert-SameFrames out.mp4 $Name 431
        $streams = (ffprobe -v error -show_streams -of json out.mp4 | ConvertFrom-Json).streams
        $streams.codec_type | Should -Be video, audio
        [Math]::Abs($streams[0].duration - $Seconds) | Should -BeLessThan 0.02
        'out.mp4.parts' | Should -Not -Exist
    }

    It 'joins every frame after a kill' {
        New-Video film.mkv 30 3000
        $command = './Convert-Video.ps1 -Source film.mkv -Destination out.mp4 -Threads @{ big = 2; small = 1 }'
        Stop-Midway $command out.mp4.parts/journal
        'out.mp4' | Should -Not -Exist

        $null = Invoke-Recipe $command
        Assert-SameFrames out.mp4 film.mkv 3000
    }
}

Describe 'The test shard recipe' {
    BeforeAll {
        $command = './Invoke-Shards.ps1 -Folder tests -Durations durations.csv -Shards 2'

        # Each test notes that it ran. One that fails would pass on a second attempt.
        function New-Tests([string[]] $Names) {
            foreach ($name in $Names) {
                $null = New-Item "tests/test_$name.py" -Force -Value @"
def test_it():
    with open('$name.ran', 'a') as runs:
        runs.write('x')
        assert '$name'.startswith('good') or runs.tell() > 1
"@
            }
        }
    }

    BeforeEach { Enter-NewFolder }
    AfterEach { Pop-Location }

    It 'runs each test once, with or without a duration, and saves the durations' {
        New-Tests good1, good2, good3
        Set-Content durations.csv 'Job,Seconds', './tests/test_good1.py,30.5', './tests/test_removed.py,2'

        Invoke-Recipe $command | Should -BeLike '*3 of 3 test files passed*'
        Get-Content *.ran | Should -Be x, x, x
        $saved = Import-Csv durations.csv | Sort-Object Job
        $saved.Job | Should -Be (1..3 | ForEach-Object { "./tests/test_good$_.py" })
        $saved | ForEach-Object { [double] $_.Seconds | Should -BeGreaterThan 0 }
    }

    It 'runs all tests once though most fail, shows why, and exits with 1' {
        New-Tests (@(1..24 -replace '^', 'bad') + 'good1')

        Invoke-Recipe $command -ExitCode 1 | Should -BeLike '*FAILED tests/test_bad*1 of 25 test files passed*'
        Get-Content *.ran | Should -Be (@('x') * 25)
    }
}
