using System.IO.Compression;
using ClosedXML.Excel;
using Qpmtn.Formats.Items;

namespace Qpmtn.Tests.Formats;

public class WorkbookTests
{
    private static readonly XLCellValue[][] Jobs =
    [
        ["Name", "Size (KB)"],
        ["a", 1.234],
        [7, "2,5"],
    ];
    private static readonly XLCellValue[][] Hosts =
    [
        ["Host", "Speed"],
        ["x", 3],
    ];

    [Fact]
    public void A_table_is_found_below_a_title_and_away_from_the_first_column() =>
        Assert.Equal(
            "a=1.5 b=2",
            Input
                .File(
                    Book(
                        (
                            "Plan",
                            [
                                ["Backups"],
                                [],
                                [Blank.Value, "Task", "Work"],
                                [Blank.Value, "a", 1.5],
                                [],
                                [Blank.Value, "b", 2],
                                [Blank.Value, "Total", 3.5],
                            ]
                        )
                    )
                )
                .Pairs()
        );

    [Fact]
    public void The_sheet_whose_header_fits_is_read()
    {
        byte[] book = Book(
            (
                "Notes",
                [
                    ["Read me"],
                ]
            ),
            ("Hosts", Hosts),
            ("Jobs", Jobs)
        );

        Assert.Equal("a=1263.616 7=2560", Input.File(book).Pairs());
        Assert.Equal("x=3", Input.File(book, ItemKind.Machine).Pairs());
    }

    [Fact]
    public void Two_sheets_that_fit_need_a_name()
    {
        byte[] book = Book(
            ("Monday", Jobs),
            (
                "Tuesday",
                [
                    [4],
                    [5],
                ]
            ),
            ("Friday", Jobs)
        );

        Input.Refuses("AmbiguousWorksheet", () => Input.File(book), "'Monday', 'Friday'", "-WorksheetName");
        Input.Refuses("WorksheetNotFound", () => Input.File(book, sheet: "Sunday"), "'Sunday'", "'Tuesday'");
        Assert.Equal("J1=4 J2=5", Input.File(book, sheet: "tuesday").Pairs());
    }

    [Fact]
    public void Cells_formatted_as_times_and_dates_keep_their_meaning()
    {
        var due = new DateTime(2026, 3, 4, 18, 0, 0);
        var file = Input.File(
            Book(
                (
                    "Jobs",
                    [
                        ["Name", "Duration", "Deadline"],
                        ["a", TimeSpan.FromHours(26), due],
                        ["b", 1.5 / 24],
                    ]
                ),
                sheet => sheet.Cell(3, 2).Style.NumberFormat.Format = "h:mm"
            )
        );

        Assert.Equal("a=93600 b=5400", file.Pairs());
        Assert.Equal([due, null], file.Times.Single().Moments.Select(moment => moment.Date));
    }

    [Fact]
    public void An_error_cell_is_not_taken_for_an_empty_one() =>
        Input.Refuses(
            "InvalidTime",
            () =>
                Input.File(
                    Book(
                        (
                            "Jobs",
                            [
                                ["Name", "Work", "Deadline"],
                                ["a", 1, XLError.NoValueAvailable],
                            ]
                        )
                    )
                ),
            "'#N/A'",
            "sheet 'Jobs', row 2"
        );

    [Theory]
    [InlineData("0.0 \"KB\"", 2048)]
    [InlineData("#,##0\\ \\M\\B;\\-0", 2_097_152)]
    [InlineData("0\" min\"", 120)]
    [InlineData("0.0,,\" MB\"", 2)]
    [InlineData("0.0,\" MB\"", 2048)]
    [InlineData("[<1000000]0.00,\" KB\";0.00,,\" MB\"", 2)]
    [InlineData("0,\"K\"", 2)]
    [InlineData("0 \"pcs\"", 2)]
    [InlineData("0.00E+00", 2)]
    public void A_number_format_gives_the_unit_of_the_stored_number(string format, double expected)
    {
        var file = Timed(sheet => sheet.Cell("B3").Style.NumberFormat.Format = format);

        Assert.Equal(expected, file.Items.Values[1].Value);
    }

    [Theory]
    [InlineData("h:mm", "06:00")]
    [InlineData("[h]:mm", null)]
    public void A_deadline_shown_as_a_time_of_day_is_read_as_that_text(string format, string? text)
    {
        var file = Timed(sheet => sheet.Cell("C2").SetValue(0.25).Style.NumberFormat.Format = format);
        var deadline = file.Times.Single().Moments[0];

        Assert.Equal((text, 21_600), (deadline.ClockText, deadline.Elapsed.Value.Value));
    }

    [Fact]
    public void A_cell_that_lacks_the_unit_of_its_neighbours_format_warns() =>
        Assert.Contains(
            "without a unit",
            Timed(sheet => sheet.Cell("B3").Style.NumberFormat.Format = "0 \"GB\"").Warning(),
            StringComparison.Ordinal
        );

    [Fact]
    public void Merged_cells_that_have_no_one_reading_are_refused()
    {
        Input.Refuses("InvalidWork", () => Timed(sheet => sheet.Range("B2:B3").Merge()), "row 3", "merged");
        Input.Refuses("InvalidTime", () => Timed(sheet => sheet.Range("B2:C2").Merge()), "row 2", "merged with B2");
    }

    [Fact]
    public void Hidden_rows_are_read_with_a_warning()
    {
        var file = Timed(sheet => sheet.Row(3).Hide());

        Assert.Equal("a=1 b=2", file.Pairs());
        Assert.Contains("1 hidden row, from row 3", file.Warning(), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("D2")]
    [InlineData("E1,E2,E6")]
    public void Notes_beside_the_table_are_left_out_with_a_warning(string cells)
    {
        var file = Timed(sheet => Array.ForEach(cells.Split(','), cell => sheet.Cell(cell).Value = "Ask first"));

        Assert.Equal("a=1 b=2", file.Pairs());
        Assert.Contains("'Ask first'", file.Warning(), StringComparison.Ordinal);
    }

    [Fact]
    public void A_formula_without_a_saved_value_is_refused_as_work_and_as_a_name()
    {
        Input.Refuses("InvalidWork", () => Timed(sheet => sheet.Cell("B3").FormulaA1 = "B2*2"), "'=B2*2'");
        Input.Refuses("InvalidName", () => Timed(sheet => sheet.Cell("A3").FormulaA1 = "A2&1"), "'=A2&1'");
    }

    [Theory]
    [InlineData("xl/workbook.bin", ".xlsb")]
    [InlineData("jobs.csv", "ZIP archive")]
    public void Another_kind_of_archive_is_named(string part, string words)
    {
        using var stream = new MemoryStream();
        using (var archive = new ZipArchive(stream, ZipArchiveMode.Create))
        {
            archive.CreateEntry(part);
        }

        Input.Refuses("InvalidFile", () => Input.File(stream.ToArray()), words);
    }

    [Fact]
    public void A_damaged_workbook_is_refused() =>
        Input.Refuses("InvalidFile", () => Input.File(Book(("Jobs", Jobs))[..900]), "damaged");

    [Fact]
    public void A_workbook_that_says_it_unpacks_past_the_limit_is_refused()
    {
        using var stream = new MemoryStream();
        using (var archive = new ZipArchive(stream, ZipArchiveMode.Create))
        {
            using var part = archive.CreateEntry("xl/sharedStrings.xml").Open();
            part.Write(new byte[100]);
        }

        byte[] bytes = stream.ToArray();
        const int SizeInDirectoryEntry = 24;
        BitConverter
            .GetBytes(1_500_000_000)
            .CopyTo(bytes, bytes.AsSpan().IndexOf("PK\u0001\u0002"u8) + SizeInDirectoryEntry);

        Input.Refuses("LimitExceeded", () => Input.File(bytes), "unpacked workbook");
    }

    internal static byte[] Book(params (string Name, XLCellValue[][] Rows)[] sheets) => Book(sheets, _ => { });

    /// <summary>Reads two jobs, of which the first has a deadline, after a change to their sheet.</summary>
    private static ItemFile Timed(Action<IXLWorksheet> change)
    {
        XLCellValue[][] rows =
        [
            ["Name", "Work", "Deadline"],
            ["a", 1, 100],
            ["b", 2],
        ];
        return Input.File(Book(("Jobs", rows), change));
    }

    private static byte[] Book((string, XLCellValue[][]) sheet, Action<IXLWorksheet> style) => Book([sheet], style);

    private static byte[] Book((string Name, XLCellValue[][] Rows)[] sheets, Action<IXLWorksheet> style)
    {
        using var book = new XLWorkbook();
        foreach (var (name, rows) in sheets)
        {
            var sheet = book.AddWorksheet(name);
            foreach (
                var (row, column, value) in rows.SelectMany(
                    (cells, row) => cells.Select((value, column) => (row, column, value))
                )
            )
            {
                sheet.Cell(row + 1, column + 1).Value = value;
            }

            style(sheet);
        }

        using var stream = new MemoryStream();
        book.SaveAs(stream);
        return stream.ToArray();
    }
}
