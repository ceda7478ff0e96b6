using System.Text;
using ClosedXML.Excel;
using Qpmtn.Formats.Items;
using Qpmtn.Formats.Tables;

namespace Qpmtn.Tests.Formats;

/// <summary>Which row is the header, and which cell is in which column.</summary>
public class LayoutTests
{
    [Theory]
    [InlineData("Box,Tier\nann,large\nbo,small", "Box|Tier / ann|large / bo|small")]
    [InlineData("Box,Tier,Note\nann,a,b\nbo,c,d\ncy,e,", "Box|Tier|Note / ann|a|b / bo|c|d / cy|e|")]
    [InlineData("Item,Kind\na,folder\nserver,file\nb,size", "Item|Kind / a|folder / server|file / b|size")]
    [InlineData("```csv\nBox\nann\n```", "Box / ann")]
    [InlineData("Box\nann\nbo", "Box / ann / bo")]
    [InlineData("Box\nann\nDoe, Jo\nbo", "Box / ann / Doe, Jo / bo")]
    [InlineData("Report\nMarch\nAll sites\n\nBox,Tier\nann,large", "Box|Tier / ann|large")]
    [InlineData("Report,,\n,,\nBox,Tier,Note\nann,large,\nbo,small,", "Box|Tier|Note / ann|large| / bo|small|")]
    [InlineData("Box;Note\nann;a, b, c, d, e\nbo;f, g, h, i", "Box|Note / ann|a, b, c, d, e / bo|f, g, h, i")]
    [InlineData("Box,Tier\nann,large\nbo,small\ncy,7", "Box|Tier / ann|large / bo|small / cy|7")]
    public void With_a_script_the_first_row_that_is_not_a_title_is_the_header(string text, string expected) =>
        AssertReads(expected, Open(text, named: []));

    [Theory]
    [InlineData("Source,Target\nsource,b\nfile,c", "Source", "Source|Target / source|b / file|c")]
    [InlineData("Site,2024\nx,3", "2024", "Site|2024 / x|3")]
    [InlineData("Report\nBox,Tier\nann,\nbo,", "tier", "Box|Tier / ann| / bo|")]
    public void A_named_heading_decides(string text, string name, string expected) =>
        AssertReads(expected, Open(text, named: [name]));

    [Theory]
    [InlineData("a,1\nb,2\nName,Work\nc,3", null, "2 rows")]
    [InlineData("5\nWork\n3", null, "'5' at line 1")]
    [InlineData("#1,5\nb,3\nc,4", null, "'#1', '5' at line 1")]
    [InlineData("ann,large\nBox,Tier\nbo,small", "Tier", "'ann', 'large' at line 1")]
    [InlineData("a     1\nName  Size\n----  ----\nb     2", null, "'a', '1' at line 1")]
    [InlineData(" a    |    1\n name | size\n------+-----\n b    |    2", null, "'a', '1' at line 1")]
    public void A_skipped_row_that_looks_like_data_brings_a_warning(string text, string? name, string words)
    {
        var table = Open(text, named: name is null ? null : [name]);

        Assert.Contains(words, Assert.Single(table.Source.Warnings.Take()), StringComparison.Ordinal);
    }

    [Fact]
    public void A_sheet_follows_the_same_rules()
    {
        XLCellValue[][] rows =
        [
            ["ann", "large"],
            ["Box", "Tier"],
            ["bo", "small"],
        ];
        byte[] book = WorkbookTests.Book(("Boxes", rows));
        var named = TableFile.Open(SourceOf(null, ["Tier"]), book);

        AssertReads("ann|large / Box|Tier / bo|small", TableFile.Open(SourceOf(null, []), book));
        Assert.Equal("Box|Tier / bo|small", Cells(named));
        Assert.Contains("at row 1", Assert.Single(named.Source.Warnings.Take()), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("Name Size\nlonger 1\nb 2", "Name|Size / longer|1 / b|2")]
    [InlineData("Name  Size\na 1\nlonger\t2", "Name|Size / a|1 / longer|2")]
    [InlineData("Name Size Note\na   1    x\nlonger  20 y", "Name|Size|Note / a|1|x / longer|20|y")]
    [InlineData("\"Full Name\" Size Note\n\"a \"\"b\"\"\" 1 \"\"", "Full Name|Size|Note / a \"b\"|1|")]
    [InlineData("ACCESS MODES   SIZE   AGE\nRWO            1      2 days", "ACCESS MODES|SIZE|AGE / RWO|1|2 days")]
    [InlineData("Name     Note  Size\nmy file        3\nb        x     4", "Name|Note|Size / my file||3 / b|x|4")]
    [InlineData("NAME   REASON   SIZE\na               1", "NAME|REASON|SIZE / a||1")]
    [InlineData("Name   Used Space  Size\na               5  1 GB", "Name|Used Space|Size / a|5|1 GB")]
    [InlineData("Volumes\n\nFull Name  Size\n東京 大阪  1\nb          2", "Full Name|Size / 東京 大阪|1 / b|2")]
    [InlineData(
        "Filesystem  Size  Used Avail Use% Mounted on\n/dev/sda1    20G   12G  7.4G  62% /\n"
            + "tmpfs       3.9G     0  3.9G   0% /run/my disk",
        "Filesystem|Size|Used|Avail|Use%|Mounted on / /dev/sda1|20G|12G|7.4G|62%|/ / tmpfs|3.9G|0|3.9G|0%|/run/my disk"
    )]
    public void Text_with_spaces_is_read_by_position_or_by_words(string text, string expected) =>
        AssertReads(expected, Open(text, ' '));

    [Theory]
    [InlineData("Full Name Size\nann 1", "line 2")]
    [InlineData("Name Note Size\na x 1\nlonger 2", "line 3")]
    [InlineData("Name  Size\na     1\na long name 2", "line 3")]
    [InlineData("Name\tAccess Modes\tSize\na\tRWO\t1", "line 2")]
    public void Text_with_spaces_that_fits_neither_is_refused(string text, string place) =>
        Input.Refuses("InvalidRow", () => Cells(Open(text, ' ')), place, "quotes");

    [Fact]
    public void Any_aligned_table_gives_back_its_cells() =>
        Gen.Select(
                Cases.Among("AGE", "ACCESS MODES", "NOMINATED NODE ID", "IP").Array[4],
                Cases.Among("", "x", "Bound", "2 days ago", "shop/orders-and-more").Array[4].Array[0, 5],
                Gen.Bool.Array[6]
            )
            .Holds(500, choice =>
            {
                var (headings, body, rightAligned) = choice;
                string[] fullRow = ["a", .. headings.Select(heading => new string('x', heading.Length)), "1"];
                string[][] rows =
                [
                    ["NAME", .. headings, "SIZE"],
                    .. body.Select(cells => (string[])["b c", .. cells, "2"]),
                    fullRow,
                ];
                string Padded(string cell, int column)
                {
                    int width = rows.Max(row => row[column].Length);
                    return rightAligned[column] ? cell.PadLeft(width) : cell.PadRight(width);
                }

                string text = string.Join("\n", rows.Select(row => string.Join("   ", row.Select(Padded))));
                AssertReads(string.Join(" / ", rows.Select(row => string.Join("|", row))), Open(text, ' '));
            });

    [Theory]
    [InlineData(
        " name | acl | size\n------+-----+------\n a    | x  +|    1\n      | y  +|\n      | z   |",
        "a|x\ny\nz|1"
    )]
    [InlineData(" name | size | acl\n------+------+-----\n a    |    1 | x  +\n      |      | y", "a|1|x\ny")]
    [InlineData(" name | size | acl\n------+------+-----\n a    |    1 | x  +\n      |      |\n(1 row)", "a|1|x")]
    [InlineData(" name | size | acl\n------+------+-----\n long.|    1 | x\n.er   |      |", "longer|1|x")]
    [InlineData(" name | size | acl\n------+------+-----\n a    |    1 | C++\n b    |    2 |", "a|1|C++ / b|2|")]
    [InlineData(" name | size | acl\n------+------+-----\n a|b  |    1 |\n \"c   |    2 |", "a|b|1| / \"c|2|")]
    [InlineData("+----+----+\n|name|size|\n+----+----+\n| C++|   1|\n|etc.|   2|\n+----+----+", "C++|1 / etc.|2")]
    [InlineData("+------+------+\n| name | size |\n+------+------+\n| a   +|    1 |\n| b    |      |", "a\nb|1")]
    public void A_value_between_aligned_bars_may_be_continued(string text, string expected)
    {
        var table = Open(text);

        Assert.Equal(expected, Cells(table).Split(" / ", 2)[1]);
        Assert.Empty(table.Source.Warnings.Take());
    }

    [Fact]
    public void A_nested_value_is_never_a_name()
    {
        Assert.Equal("J1=1", Input.File("""[{"server": {"id": 1}, "size": 1}]""").Pairs());
        Assert.Equal("x=1", Input.File("""[{"name": ["a"], "host": "x", "size": 1}]""").Pairs());
        Input.Refuses(
            "InvalidName",
            () => Input.File("""[{"name": "a", "size": 1}, {"name": {}, "size": 2}]"""),
            "-JobNameProperty"
        );
    }

    [Theory]
    [InlineData("<all n='2'><job id='a' size='1'/><job id='b' size='2'/></all>", "('job')", "-WorkProperty 'size'")]
    [InlineData("<?xml version='1.0'?><a xmlns='u'><b><id>7</id><size>1</size></b></a>", "('b')", "'size'")]
    [InlineData("<?xml version='1.0'?><a><b", "is XML", "GetElementsByTagName")]
    public void Other_xml_is_refused_with_an_example(string text, params string[] words) =>
        Input.Refuses("InvalidFile", () => Open(text, named: []), words);

    [Fact]
    public void Headings_in_angle_brackets_are_not_xml() =>
        AssertReads("<ID>|Size|<NOTE> / a|1|<none>", Open("<ID>,Size,<NOTE>\na,1,<none>"));

    /// <summary>With names, even none, a script computes the work.</summary>
    private static Source SourceOf(char? delimiter, string[]? named)
    {
        var layout = new ItemLayout(ItemKind.Job, new ColumnChoice(Computed: named is not null));
        return new Source("list.txt", layout, delimiter) { Named = layout.Naming(named ?? []) };
    }

    private static Table Open(string text, char? delimiter = null, string[]? named = null) =>
        TableFile.Open(SourceOf(delimiter, named), Encoding.UTF8.GetBytes(text));

    private static string Cells(Table table) =>
        string.Join(
            " / ",
            table.Rows.Select(row => row.Texts).Prepend(table.Headers).Select(row => string.Join("|", row))
        );

    private static void AssertReads(string expected, Table table)
    {
        Assert.Equal(expected, Cells(table));
        Assert.Empty(table.Source.Warnings.Take());
    }
}
