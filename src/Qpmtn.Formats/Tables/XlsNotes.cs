namespace Qpmtn.Formats.Tables;

/// <summary>Takes the notes on one sheet from the records of an .xls file ([MS-XLS]).</summary>
internal static class XlsNotes
{
    private const int HeadBytes = 4;

    private const int Formula = 0x0006;
    private const int EndOfPart = 0x000A;
    private const int Date1904 = 0x0022;
    private const int Password = 0x002F;
    private const int SheetEntry = 0x0085;
    private const int BooleanOrError = 0x0205;
    private const int RowEntry = 0x0208;

    private const int HiddenFlag = 0x20;

    public static SheetNotes Read(byte[] bytes, int sheetIndex)
    {
        byte[] stream = new CompoundFile(bytes).Stream("Workbook", "Book");
        var notes = new SheetNotes();
        List<int> sheetStarts = [];
        foreach (var (type, data) in Records(stream, 0).TakeWhile(record => record.Type != Password))
        {
            notes.CountsFrom1904 |= type == Date1904 && data is [1, ..];

            // The sixth byte is 0 for a worksheet.
            if (type == SheetEntry && data is [_, _, _, _, _, 0, ..])
            {
                sheetStarts.Add(BitConverter.ToInt32(data, 0));
            }
        }

        if (sheetIndex < sheetStarts.Count)
        {
            foreach (var (type, data) in Records(stream, sheetStarts[sheetIndex]))
            {
                Note(notes, type, data);
            }
        }

        return notes;
    }

    /// <summary>A cell's record begins with its row, its column and its format, of two bytes each.</summary>
    private static void Note(SheetNotes notes, int type, byte[] data)
    {
        int Row() => BitConverter.ToUInt16(data, 0) + 1;
        int Column() => BitConverter.ToUInt16(data, 2);

        switch (type, data)
        {
            case (BooleanOrError, [_, _, _, _, _, _, var code, 1, ..]):
                notes.Unread[(Row(), Column())] = ErrorText(code);
                break;
            case (Formula, [_, _, _, _, _, _, 2, _, var code, _, _, _, 0xFF, 0xFF, ..]):
                notes.Unread[(Row(), Column())] = ErrorText(code);
                break;
            case (RowEntry, [.., var flags, _, _, _]) when (flags & HiddenFlag) != 0:
                notes.HiddenRows.Add(Row());
                break;
        }
    }

    private static string ErrorText(byte code) =>
        code switch
        {
            0x00 => "#NULL!",
            0x07 => "#DIV/0!",
            0x0F => "#VALUE!",
            0x17 => "#REF!",
            0x1D => "#NAME?",
            0x24 => "#NUM!",
            _ => "#N/A",
        };

    private static IEnumerable<(int Type, byte[] Data)> Records(byte[] stream, int position)
    {
        while (position + HeadBytes <= stream.Length)
        {
            int type = BitConverter.ToUInt16(stream, position);
            if (type == EndOfPart)
            {
                yield break;
            }

            byte[] data = new byte[BitConverter.ToUInt16(stream, position + 2)];
            Array.Copy(stream, position + HeadBytes, data, 0, data.Length);
            position += HeadBytes + data.Length;
            yield return (type, data);
        }
    }
}
