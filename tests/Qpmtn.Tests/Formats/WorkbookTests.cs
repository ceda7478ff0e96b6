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
