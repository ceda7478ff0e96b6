using System.Text;
using Qpmtn.Formats.Items;
using Qpmtn.Formats.Messages;

namespace Qpmtn.Tests.Formats;

/// <summary>Units, durations and further rows, as other tools write them.</summary>
public class ToolOutputTests
{
    private const double MB = 1 << 20;
    private const double GB = 1 << 30;

    [Theory]
    [InlineData("ProvisionedSpaceGB", GB)]
    [InlineData("Used MiB", MB)]
    [InlineData("UsedMiB", MB)]
    [InlineData("VMDiskGB", GB)]
    [InlineData("data_length_mb", MB)]
    [InlineData("USEDGB", GB)]
    [InlineData("totalsizemb", MB)]
    [InlineData("TotalMegaBytes", MB)]
    [InlineData("Backup.KBytes", 1024)]
    [InlineData("GB used", GB)]
    [InlineData("LogGB (total)", GB)]
    [InlineData("Объём, ГБ", GB)]
    [InlineData("Размер (Мб)", MB)]
    [InlineData("Время, ч", 3600)]
    [InlineData("CPUMinutes", 60)]
    [InlineData("elapsed_ms", 0.001)]
    [InlineData("time_h", 3600)]
    [InlineData("Thumb", 1)]
    [InlineData("Items", 1)]
    [InlineData("PROGRAMS", 1)]
    [InlineData("Admin", 1)]
    [InlineData("Holidays", 1)]
    [InlineData("Orbit", 1)]
    [InlineData("Sized", 1)]
    [InlineData("sRGB", 1)]
    [InlineData("Drive D", 1)]
    [InlineData("Left To Go", 1)]
    [InlineData("CostPerHour", 1)]
    [InlineData("4KB blocks", 1)]
    public void A_chosen_heading_of_work_gives_its_unit(string heading, double expected) =>
        Assert.Equal(expected, Chosen(ItemKind.Job, heading).Items.Values[0].Value);

    [Theory]
    [InlineData("LinkSpeedMbps", 125_000)]
    [InlineData("bits_per_second", 0.125)]
    [InlineData("bandwidth_gbps", 125e6)]
    [InlineData("LinkGbit", 125e6)]
    [InlineData("rate_mbit_s", 125_000)]
    [InlineData("ReadMBps", MB)]
    [InlineData("Write MB/s", MB)]
    [InlineData("MBPerSecond", MB)]
    [InlineData("KBytesSentPersec", 1024)]
    [InlineData("RowsPerMinute", 1.0 / 60)]
    [InlineData("Скорость, Мбит/с", 125_000)]
    [InlineData("UptimeDays", 1)]
    [InlineData("Cores", 1)]
    public void A_chosen_heading_of_speed_gives_its_unit(string heading, double expected)
    {
        var file = Chosen(ItemKind.Machine, heading);

        Assert.Equal(expected, file.Items.Values[0].Value);
        Assert.Null(file.Warning());
    }

    [Theory]
    [InlineData("read_mb_per_s")]
    [InlineData("LINK_MBPS")]
    [InlineData("Link (mb/s)")]
    [InlineData("Speed (G)")]
    public void A_heading_that_may_mean_bits_warns(string heading) =>
        Assert.Contains("bits or bytes", Chosen(ItemKind.Machine, heading).Warning(), StringComparison.Ordinal);

    [Theory]
    [InlineData("Name,Size,SizeText\na,2048,2 MB\nb,1234,1.2 MB", "a=2097152 b=1263616")]
    [InlineData("Name,Duration,Elapsed\na,90,01:30:00\nb,0,00:00:00", "a=5400 b=0")]
    [InlineData("Name,Size,Unit\na,2,KB\nb,1,MB", "a=2048 b=1048576")]
    [InlineData("Name,Work,Unit\na,2,Sales\nb,1,", "a=2 b=1")]
    [InlineData("Name,Work,Memory\na,4,4 GB\nb,8,8 GB", "a=4 b=8")]
    [InlineData("Name,Size,MaxSize\na,4,4 GB\nb,3,50 GB\nc,7,50 GB", "a=4 b=3 c=7")]
    [InlineData("Name;Size, KB\na;1,5", "a=1536")]
    [InlineData("Name,Work\na,5:30\nb,2:00", "a=19800 b=7200")]
    [InlineData(
        "+------+------+\n| name | size |\n+------+------+\n| a    |    1 |\n+------+------+\n1 row in set",
        "a=1"
    )]
    [InlineData(" name | size\n------+------\n a    |    1\n b    |    2\n(2 rows)", "a=1 b=2")]
    [InlineData("Name|Size\n-|-\na|1", "a=1")]
    [InlineData("Work\n----\n   1\n9000 rows", "J1=1 J2=9000")]
    [InlineData("name size\n---- ----\nlonger 1\nb 2", "longer=1 b=2")]
    [InlineData(
        "Name       Size Note\n----       ---- ----\nmy a   100.5 KB x y\nmy b       2 KB",
        "my a=102912 my b=2048"
    )]
    [InlineData("Name     Size\n----     ----\n東京大阪    1\nb           2", "東京大阪=1 b=2")]
    [InlineData("2K\t2023\n1K\tb", "2023=2048 b=1024")]
    public void Neighbours_and_layouts_give_their_right_values(string text, string expected)
    {
        var file = Input.File(text);

        Assert.Equal(expected, file.Pairs());
        Assert.Null(file.Warning());
    }

    [Theory]
    [InlineData("Name,Work\na,5:30\nb,0:01.5", "a=330 b=1.5", "minutes and seconds")]
    [InlineData("Name,Size,Pretty\na,1,1 KB\nb,2,2 KB\nc,3,9 KB", "a=1024 b=2048 c=3072", "'c'")]
    [InlineData("name,size\na,1\n(2 rows affected)", "a=1", "counts 2 rows")]
    [InlineData("4096\t2023", "J1=4096 J2=2023", "header row")]
    [InlineData("12K\ta\n15K\tb\n26K\ttotal", "a=12288 b=15360", "left out")]
    [InlineData("Name,Work\na,1.4\nb,1.4\nTotal,2.9", "a=1.4 b=1.4", "left out")]
    [InlineData("Name,Work\na,1.4\nb,1.4\nTotal,3.1", "a=1.4 b=1.4 Total=3.1", "kept")]
    [InlineData("8\t./d/x\n12\t./d\n4\t./y\n20\t.\n20\ttotal", "./d/x=8 ./y=4", "1 more like it")]
    [InlineData("100\t/d/a\n100\t/d/b\n210\t/d", "/d/a=100 /d/b=100", "Work of 10 ")]
    [InlineData("4096\t/d\n9000\t/d/a", "/d/a=9000", "left out")]
    [InlineData("50\t/\n20\t/home", "/=50 /home=20", "count twice")]
    [InlineData("deploy,5\ndeploy/eu,5", "deploy=5 deploy/eu=5", "kept")]
    [InlineData("{\"name\": \"set\", \"size\": 1, \"files\": [{\"name\": \"a\", \"size\": 5}]}", "set=1", "'files'")]
    public void What_is_left_out_or_doubtful_is_told(string text, string expected, string words)
    {
        var file = Input.File(text);

        Assert.Equal(expected, file.Pairs());
        Assert.Contains(words, file.Warning(), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("api,10s\napi/a,4s\napi/b,6s")]
    [InlineData("/a,1\n/ab,1\n/a/b,7")]
    public void Jobs_that_only_have_slashes_in_their_names_all_stay(string text)
    {
        var file = Input.File(text);

        Assert.Equal(3, file.Count);
        Assert.Null(file.Warning());
    }

    [Theory]
    [InlineData("{\"v\": 2, \"data\": {\"a\": [{\"size\": 1}], \"b\": [{\"size\": 2}]}}", "'data.a', 'data.b'")]
    [InlineData("[{\"host\": \"x\", \"disks\": [{\"size\": 1}]}]", "ConvertFrom-Json).disks")]
    [InlineData("{\"count\": 1, \"items\": [{\"cost\": 1}]}", "ConvertFrom-Json).items")]
    [InlineData("{\"7\": {\"name\": \"a\", \"cost\": 1}}", "it has 'name', 'cost'.")]
    [InlineData("[{\"size\": {\"x\": 1}}]", "is not a number")]
    [InlineData("{\"a\": 1, \"b\": \"x\"}", "line 1) has")]
    [InlineData("Name,Work\na,1\nb,-", "'b'")]
    [InlineData("#N/A\t./a\n3\t./b", "'#N/A'")]
    [InlineData("NAME   SIZE\nsda   931.5G\nsdb   1.8T", "'NAME   SIZE'")]
    [InlineData("#DIV/0!\n3", "'#DIV/0!'")]
    [InlineData("Name  Size\n----  ----\na        1\na long name 2", "line up")]
    public void An_error_speaks_of_what_the_file_has(string text, string words)
    {
        string message = Assert.Throws<InputException>(() => Input.File(text)).Message;

        Assert.Contains(words, message, StringComparison.Ordinal);
        Assert.DoesNotMatch("JsonGroup|MapKey", message);
    }

    private static ItemFile Chosen(ItemKind kind, string heading) =>
        Input.File(Encoding.UTF8.GetBytes($"Name;{heading}\na;1"), kind, value: heading);
}
