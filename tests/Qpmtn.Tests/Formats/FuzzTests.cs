using System.Text;
using Qpmtn.Core.Numbers;
using Qpmtn.Formats.Items;
using Qpmtn.Formats.Messages;
using Qpmtn.Formats.Time;

namespace Qpmtn.Tests.Formats;

/// <summary>Each mutated input gives a value or one of our errors, and nothing else.</summary>
public class FuzzTests
{
    private static readonly string[] Splinters =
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

    [Fact]
    public void Quantities() =>
        Mutations("1,234.5 MB/s", "1.02:03:04.5", "1 234,5e-3 rows per h", "1/3", "1h 30min", "200Mbps")
            .Holds(4000, text => Survives(() =>
                {
                    var value = Input.Column(text.Length % 2 == 0 ? ItemKind.Job : ItemKind.Machine, null, text)[0];
                    Assert.InRange(value.Value, 0, double.MaxValue);
                    Contract.Near(value.Exact.ToDouble(), value.Value, 1e-15);
                }));

    [Fact]
    public void Dates_and_day_lists() =>
        Gen.Select(
                Mutations(
                    "2026-03-04T18:30:00+02:00",
                    "03/04/26 6:30 PM",
                    "4 March 2026",
                    "/Date(1772649000000)/",
                    "0001-01-01",
                    "9999-12-31 23:59Z",
                    "08:00"
                ),
                Mutations("Mon-Fri", "Sat,Sun", "Daily")
            )
            .Holds(3000, texts => Survives(() =>
                {
                    var record =
                        texts.Item1.Length > 7
                            ? new DowntimeRecord([], texts.Item1, null, null)
                            : new DowntimeRecord([], texts.Item1, "18:00", texts.Item2);
                    var downtime = Downtime.Read<Rational>(
                        [record],
                        ["M1"],
                        new TimeFrame(3600, TimeTests.InHours("2026-03-28")),
                        Input.In(null)
                    );
                    Assert.NotEmpty(downtime.Once.Concat(downtime.RecurringUntil(200)));
                }));

    [Fact]
    public void Delimited_text_and_json() =>
        Mutations(
                "sep=;\nTitle\n\nName;Size (GB);Deadline\n\"a;\nb\";1,5;2026-03-04\nc;2;\nTotal;3,5;\n",
                "Job,runtimeInSeconds,Note\na,1,x\nb,2,y",
                "1.5\n2\n3",
                "[{\"Name\": \"a\\u0041\\n\", \"Work\": 1.5e2, \"x\": [true, null, {\"y\": -1}]}, {\"Name\": \"b\", \"Work\": \"2GB\"}]",
                "{\"a\": 1, /* c */ \"jobs\": {\"b\": 2}} // d"
            )
            .Holds(5000, text => Survives(() => AllValid(Input.File(text))));

    [Fact]
    public void Workbooks()
    {
        byte[] book = WorkbookTests.Book(
            (
                "Jobs",
                [
                    ["Name", "Work"],
                    ["a", 1],
                ]
            )
        );
        Gen.Select(Gen.Int[0, book.Length - 1], Gen.Byte)
            .Holds(200, change =>
                Survives(() =>
                    AllValid(Input.File([.. book[..change.Item1], change.Item2, .. book[(change.Item1 + 1)..]]))
                )
            );
    }

    private static void AllValid(ItemFile file) =>
        Assert.All(file.Items.Values, value => Assert.InRange(value.Value, 0, double.MaxValue));

    private static Gen<string> Mutations(params string[] seeds) =>
        Gen.Select(
            Cases.Among(seeds),
            Gen.Select(Gen.Int[0, 9999], Gen.Int[0, 3], Cases.Among([.. Splinters, "", "", ""])).Array[1, 4],
            (seed, edits) =>
                edits
                    .Aggregate(new StringBuilder(seed), (text, edit) =>
                    {
                        int at = edit.Item1 % (text.Length + 1);
                        return text.Remove(at, Math.Min(edit.Item2, text.Length - at)).Insert(at, edit.Item3);
                    })
                    .ToString()
        );

    private static void Survives(Action read)
    {
        try
        {
            read();
        }
        catch (Exception failure) when (Errors.Explain(failure) is { } error)
        {
            Assert.Equal(Printable.Clean(error.Message), error.Message);
        }
    }
}
