using System.Text;
using ClosedXML.Excel;
using Qpmtn.Core.Numbers;
using Qpmtn.Formats.Items;
using Qpmtn.Formats.Messages;
using Qpmtn.Formats.Time;

namespace Qpmtn.Tests.Formats;

/// <summary>
/// Each mutated input gives a valid value or one of our errors, and nothing else. Every seed must be accepted, and the
/// mutations must reach both outcomes, so a reader that refuses or accepts everything fails.
/// </summary>
public class FuzzTests
{
    private const double MinShareOfEachOutcome = 0.01;

    private static readonly string[] Fragments =
    [
        ",",
        ";",
        ".",
        ":",
        "/",
        "-",
        "+",
        " ",
        "\t",
        "\n",
        "\r",
        "\"",
        "\\",
        "[",
        "]",
        "{",
        "}",
        "(",
        ")",
        "e",
        "E9",
        "0",
        "00",
        "9999999999",
        "1e400",
        "٣",
        "İ",
        "\u00A0",
        "\uD83D",
        "#",
        "sep=",
        "in",
        "Total",
        "null",
        "\u001F",
    ];

    [Theory]
    [InlineData(true, "1,234.5 MB", "1.02:03:04.5", "1/3", "1h 30min")]
    [InlineData(false, "1,234.5 MB/s", "1 234,5 rows per h", "2.5e-3", "1/3", "200Mbps")]
    public void Quantities(bool areWork, params string[] seeds)
    {
        var kind = areWork ? ItemKind.Job : ItemKind.Machine;
        void Read(string text)
        {
            var value = Input.Column(kind, null, text)[0];
            Assert.InRange(value.Value, 0, double.MaxValue);
            Contract.Near(value.Exact.ToDouble(), value.Value, 1e-15);
        }

        Fuzz(seeds, 2000, Read);
    }

    [Fact]
    public void Dates() =>
        Fuzz(
            [
                "2026-03-04T18:30:00+02:00",
                "25/04/26 6:30 PM",
                "4 March 2026",
                "/Date(1772649000000)/",
                "0001-01-01",
                "9999-12-30 23:59Z",
            ],
            3000,
            text => ReadDowntime(new DowntimeRecord([], text, null, null))
        );

    [Fact]
    public void Times_of_day() =>
        Fuzz(["08:00", "6:30 AM", "08:00:30"], 500, text =>
            ReadDowntime(new DowntimeRecord([], text, "18:00", "Daily"))
        );

    [Fact]
    public void Day_lists() =>
        Fuzz(["Mon-Fri", "Sat,Sun", "Daily"], 1000, text =>
            ReadDowntime(new DowntimeRecord([], "08:00", "18:00", text))
        );

    [Fact]
    public void Text_files() =>
        Fuzz(
            [
                "sep=;\nTitle\n\nName;Size (GB);Deadline\n\"a;\nb\";1,5;2026-03-04\nc;2;\nTotal;3,5;\n",
                "Job,runtimeInSeconds,Note\na,1,x\nb,2,y",
                "1.5\n2\n3",
                "Name    Size\n----    ----\nmy a    1 GB\nb       2 GB",
                "sep= \nNAME   ACCESS MODES   SIZE\na      RWO            1\nb                     2",
                " name | acl | size\n------+-----+------\n a    | x  +|    1\n      | y   |\n(1 row)",
                """[{"Name": "a\u0041\n", "Work": 1.5e2, "x": [true, null, {"y": -1}]}, {"Name":"b", "Work": "2GB"}]""",
                """{"a": 1, /* c */ "jobs": {"b": 2}} // d""",
            ],
            8000,
            text => AllValid(Input.File(text))
        );

    [Fact]
    public void Workbooks()
    {
        XLCellValue[][] rows =
        [
            ["Name", "Work"],
            ["a", 1],
        ];
        byte[] book = WorkbookTests.Book(("Jobs", rows));
        var mutations = Gen.Select(Gen.Int[0, book.Length - 1], Gen.Byte, (place, value) =>
            (byte[])[.. book[..place], value, .. book[(place + 1)..]]
        );

        Fuzz([book], mutations, 200, bytes => AllValid(Input.File(bytes)));
    }

    private static void ReadDowntime(DowntimeRecord record)
    {
        var frame = new TimeFrame(3600, TimeTests.InHours("2026-03-28"));
        var downtime = Downtime.Read<Rational>([record], ["M1"], frame, Input.In(null));
        Assert.NotEmpty(downtime.Once.Concat(downtime.RecurringUntil(200)));
    }

    private static void Fuzz(string[] seeds, int cases, Action<string> read) =>
        Fuzz(seeds, Mutations(seeds), cases, read);

    private static void Fuzz<T>(T[] seeds, Gen<T> mutations, int cases, Action<T> read)
    {
        Array.ForEach(seeds, read);

        List<bool> accepted = [];
        mutations.Holds(cases, input => accepted.Add(IsAccepted(() => read(input))));
        Assert.InRange(accepted.Average(yes => yes ? 1.0 : 0.0), MinShareOfEachOutcome, 1 - MinShareOfEachOutcome);
    }

    private static void AllValid(ItemFile file) =>
        Assert.All(file.Items.Values, value => Assert.InRange(value.Value, 0, double.MaxValue));

    private static Gen<string> Mutations(string[] seeds) =>
        Gen.Select(
            Cases.Among(seeds),
            Gen.Select(Gen.Int[0, 9999], Gen.Int[0, 3], Cases.Among([.. Fragments, "", "", ""])).Array[1, 4],
            (seed, edits) =>
                edits
                    .Aggregate(new StringBuilder(seed), (text, edit) =>
                    {
                        int at = edit.Item1 % (text.Length + 1);
                        return text.Remove(at, Math.Min(edit.Item2, text.Length - at)).Insert(at, edit.Item3);
                    })
                    .ToString()
        );

    private static bool IsAccepted(Action read)
    {
        try
        {
            read();
            return true;
        }
        catch (Exception failure) when (Errors.Explain(failure) is { } error)
        {
            Assert.Equal(Printable.Clean(error.Message), error.Message);
            return false;
        }
    }
}
