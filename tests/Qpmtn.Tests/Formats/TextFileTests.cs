using System.Text;
using System.Text.RegularExpressions;
using Qpmtn.Formats.Items;
using Qpmtn.Formats.Tables;

namespace Qpmtn.Tests.Formats;

public class TextFileTests
{
    [Theory]
    [InlineData("Name,Work\na,1.5\nb,2\n")]
    [InlineData("Name;Work\r\na;1,5\r\nb;2")]
    [InlineData("Name\tWork\ra\t1,5\rb\t2\r")]
    [InlineData("Name|Work\r\na|1.5\nb|2\r")]
    [InlineData("sep=;\nName;Work\na;1,5\nb;2")]
    [InlineData("\"sep=^\"\nName^Work\na^1,5\nb^2")]
    [InlineData("#TYPE System.Management.Automation.PSCustomObject\n\"Name\",\"Work\"\n\"a\",\"1,5\"\n\"b\",\"2\"")]
    [InlineData("Backups, by \"size\n\nPrinted;2026\n;;\nName;Work\na;1,5\nb;2")]
    [InlineData("Size\nDuration;5h\nTask;Size\na;1,5\nb;2")]
    [InlineData("\n\nName,Work\n\na,1.5\n,\n  \nb,2\n\n\n")]
    [InlineData("Name,Work,,\na,1.5,,\nb,2,,,,")]
    [InlineData(" NAME , work \n a , 1.5\n\"b\", \"2\"")]
    [InlineData("Note,Job,Work\n\"two\nlines, \"\"quoted\"\"\",a,1.5\n5\" disk,b,2")]
    [InlineData("\"A\nnote\";Job;Work\nx;a;1,5\ny;b;2")]
    [InlineData("Size,Work,Name\n9,1.5,a\n9,2,b")]
    [InlineData("Host,Task,Length\nx,a,1.5\nx,b,2")]
    [InlineData("[Name],[Work],Name,Work\nx,y,a,1.5\nx,y,b,2")]
    [InlineData("a,1.5\nb,2")]
    [InlineData("1,5\ta\n2\tb")]
    [InlineData("Name,Work\na,1.5\nb,2\nTotal,3.5")]
    [InlineData("Id,Name,Work\n1,a,1.5\n2,b,2\nTOTAL:,,3.5\n")]
    [InlineData("[{\"Name\": \"a\", \"Work\": 1.5},\n {\"work\": \"2\", \"name\": \"\\u0062\", \"Tags\": [1]},]")]
    [InlineData("{\"a\": 1.5, /* the rest */ \"b\": 2e0} // end")]
    [InlineData("{\"a\": {\"Size\": 1.5}, \"b\": {\"Size\": 2}}")]
    [InlineData("{\"7\": {\"name\": \"a\", \"Size\": 1.5}, \"9\": {\"name\": \"b\", \"Size\": 2}}")]
    [InlineData("{\"value\": [{\"Name\": \"a\", \"Work\": 1.5}, {\"Name\": \"b\", \"Work\": 2}], \"Count\": 2}")]
    [InlineData("{\"machines\": [3], \"jobs\": {\"a\": 1.5, \"b\": 2}}")]
    [InlineData("{\"Name\": \"a\", \"Work\": 1.5}\n{\"Name\": \"b\", \"Work\": 2}")]
    public void An_ordinary_file_reads_as_a_clean_one(string text) =>
        Assert.Equal("a=1.5 b=2", Input.File(text).Pairs());

    [Theory]
    [InlineData("1.5\n2\n", "J1=1.5 J2=2")]
    [InlineData("1,5\n2,5", "J1=1.5 J2=2.5")]
    [InlineData("# sizes\n1,234.5\n2", "J1=1234.5 J2=2")]
    [InlineData("Work\n1,5\n2", "J1=1.5 J2=2")]
    [InlineData("16,15,10", "J1=16 J2=15 J3=10")]
    [InlineData("[1.234, 2]", "J1=1.234 J2=2")]
    [InlineData("{\"Name\": \"only\", \"Work\": 3}", "only=3")]
    [InlineData("{\"Work\": 3, \"Home\": 4}", "Work=3 Home=4")]
    [InlineData("[{\"Name\": \"a\", \"Work\": {\"Ticks\": 15000000, \"TotalSeconds\": 1.5}}]", "a=1.5")]
    [InlineData("Name,Work\na,1.125\nb,2", "a=1.125 b=2")]
    [InlineData("Name,Work\n\" a \",1\n007,2", " a =1 007=2")]
    [InlineData("Name,Size (KB)\na,1.5\nb,1MB", "a=1536 b=1048576")]
    [InlineData("Name,size_kb\na,2", "a=2048")]
    [InlineData("Name,runtimeInMinutes\na,2", "a=120")]
    [InlineData("Name,Hours\na,2", "a=7200")]
    [InlineData("Name,Work\na,1\nTotal,5", "a=1 Total=5")]
    [InlineData("PSIsContainer,Size,Name,Length,FullName\nFalse,9,f,3,/x/f", "/x/f=3")]
    [InlineData("", "")]
    [InlineData("[]", "")]
    [InlineData("Name,Work\n", "")]
    public void Other_shapes_give_their_right_values(string text, string expected) =>
        Assert.Equal(expected, Input.File(text).Pairs());

    [Theory]
    [InlineData("Server;Bandwidth [Mbit/s]\nx;8", "x=1000000")]
    [InlineData("Host,Throughput MB/s\nx,1", "x=1048576")]
    [InlineData("Machine,Rate,Speed\nx,1,2", "x=2")]
    public void Machines_have_their_own_headings(string text, string expected) =>
        Assert.Equal(expected, Input.File(text, ItemKind.Machine).Pairs());

    [Fact]
    public void Every_usual_encoding_gives_the_same_names()
    {
        const string Text = "Name;Work\r\nZürich €;1\r\n";
        Encoding[] encodings = [Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode, Input.Windows1252];

        Assert.All(encodings, encoding => Assert.Equal("Zürich €=1", Input.File(encoding.GetBytes(Text)).Pairs()));
        Assert.All([.. encodings, Encoding.UTF32], encoding =>
            Assert.Equal("Zürich €=1", Input.File([.. encoding.GetPreamble(), .. encoding.GetBytes(Text)]).Pairs())
        );
    }

    [Fact]
    public void Bytes_that_are_no_text_are_refused()
    {
        Input.Refuses("InvalidFile", () => Input.File([.. "Name,Work\nü,1\n"u8, 0xFC, .. ",2"u8]), "-Encoding");
        Input.Refuses("InvalidFile", () => Input.File([0xFF, 0xFE, (byte)'1', 0, (byte)'2']), "-Encoding");
        Input.Refuses("InvalidFile", () => Input.File("Name,Work\nlong\0name,1\nother,2"), "-Encoding");
    }

    [Theory]
    [InlineData("Title\n\nName,Note,Size\na,\"x\ny\",1\n\nb,,\n", "InvalidWork", "'b'", "list.csv", "line 7", "'Size'")]
    [InlineData("Name;Size\na;1,234\nb;7", "AmbiguousNumber", "line 2", "'Size'", "'1,234'", "-Culture")]
    [InlineData("Name;Size\na;1.234\nb;7", "AmbiguousNumber", "'1.234'")]
    [InlineData("3,2", "AmbiguousNumber", "-Delimiter")]
    [InlineData("Name,Work\na,1,5", "InvalidRow", "line 2", "'5'")]
    [InlineData("Name,Work\na,1\n\"b,2\nc,3\n", "InvalidRow", "line 3")]
    [InlineData("Name,Work\na,1\n\"b\"x,2\n", "InvalidRow", "line 3")]
    [InlineData("Work,Name\n1,a\n2,\"b\n3,c", "InvalidRow", "line 3")]
    [InlineData("Name,Work\na", "InvalidWork", "line 2")]
    [InlineData("Name,Work\n,1", "InvalidName", "line 2")]
    [InlineData("Name,Size,Duration\na,1,2", "AmbiguousColumn", "'Size', 'Duration'", "-WorkProperty")]
    [InlineData("Name,Work,work\na,1,2", "AmbiguousColumn", "'Work', 'work'")]
    [InlineData("Name,Cost\na,1", "ColumnNotFound", "'Name', 'Cost'", "-WorkProperty")]
    [InlineData("first 1\nsecond 2", "ColumnNotFound", "-Delimiter ' '")]
    [InlineData("1;2;3\n4;5;6", "ColumnNotFound", "header")]
    [InlineData("a,\nb,2\nc,3", "ColumnNotFound", "'a'")]
    [InlineData("Name,Size (sacks)\na,1", "InvalidWork", "Size (sacks)", "-WorkProperty")]
    [InlineData("PSIsContainer,FullName\nTrue,/x", "InvalidWork", "'/x'", "folder")]
    [InlineData("[1,\n2,\nnull]", "InvalidWork", "line 3")]
    [InlineData("[{\"Work\": 1}, {}]", "InvalidWork", "'J2'")]
    [InlineData("[1,\n2", "InvalidFile", "line 2", "its end")]
    [InlineData("[{\"Work\": 1, \"Work\": 2}]", "InvalidFile", "twice")]
    [InlineData("{\"a\": true}", "InvalidWork", "'a'")]
    public void A_bad_file_gets_an_error_that_points_at_the_place(string text, string id, params string[] words) =>
        Input.Refuses(id, () => Input.File(text), words);

    [Fact]
    public void The_user_can_override_what_is_detected()
    {
        Assert.Equal("a=2", Input.File("Name,Size,Duration\na,1,2"u8.ToArray(), value: "duration").Pairs());
        Assert.Equal("a=2048", Input.File("Name,Cost (KB),Size\na,2,1"u8.ToArray(), value: "Cost").Pairs());
        Assert.Equal("a=1", Input.File("Name,Size (sacks)\na,1"u8.ToArray(), value: "Size").Pairs());
        Assert.Equal("J1=3 J2=2", Input.File("3,2"u8.ToArray(), delimiter: ',').Pairs());
        Assert.Equal("a=1 b=20", Input.File(" a   1\n b  20 "u8.ToArray(), delimiter: ' ').Pairs());
        Assert.Equal("J1=3.2", Input.File("3,2"u8.ToArray(), culture: "de-DE").Pairs());
    }

    [Fact]
    public void Every_allowed_delimiter_splits() =>
        Assert.All(
            Enumerable
                .Range(0, 128)
                .Select(code => (char)code)
                .Where(letter => Regex.IsMatch($"{letter}", DelimitedTable.Allowed)),
            delimiter =>
                Assert.Equal("a b=1", Input.File($"sep={delimiter}\nName{delimiter}Work\n\"a b\"{delimiter}1").Pairs())
        );

    [Fact]
    public void An_error_names_the_line_that_an_editor_shows() =>
        Gen.Select(Cases.Among("", "", " ", ",", "a,1", "\"x\n\ny\",2").Array[0, 12], Cases.Among("\n", "\r\n", "\r"))
            .Holds(300, choice =>
            {
                string above = string.Join("\n", ["", "Name,Work", .. choice.Item1, ""]);

                Input.Refuses(
                    "InvalidWork",
                    () => Input.File($"{above}bad,x\n".Replace("\n", choice.Item2, StringComparison.Ordinal)),
                    $"line {above.Count(letter => letter == '\n') + 1},"
                );
            });

    [Fact]
    public void A_total_row_is_told_of_whether_it_is_left_out_or_kept()
    {
        Assert.Contains("left out", Input.File("Name,Work\na,1\nb,2\nTotal,3").Warning(), StringComparison.Ordinal);
        Assert.Contains("kept", Input.File("Name,Work\na,1\nb,2\nTotal,4").Warning(), StringComparison.Ordinal);
        Assert.Null(Input.File("Name,Work\na,1\nb,2\nc,3").Warning());
    }

    [Fact]
    public void Oversized_parts_of_a_file_are_refused()
    {
        Input.Refuses("LimitExceeded", () => Input.File(new string('[', 100_000)), "64");
        Input.Refuses("LimitExceeded", () => Input.File($"Name,Work\na,1\n{new string('x', 200_000)},1"), "line 3");
        Input.Refuses("LimitExceeded", () => Input.File($"Name,Work\na,1\n\"{new string('x', 5_000_000)}"), "line 3");
        Input.Refuses(
            "LimitExceeded",
            () => Input.File($"Name,Work{string.Concat(Enumerable.Repeat(",x", 1000))}\na,1"),
            "columns"
        );
    }
}
