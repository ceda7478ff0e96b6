using System.Text;

namespace Qpmtn.Formats.Tables;

/// <summary>
/// Takes a stream out of the container in which .xls files come ([MS-CFB]). A stream is a chain of sectors, linked by a
/// table. Small streams are chains of small sectors inside the root's stream.
/// </summary>
internal sealed class CompoundFile(byte[] file)
{
    // Places in the header.
    private const int SectorShiftAt = 30;
    private const int DirectoryAt = 48;
    private const int SmallTableAt = 60;
    private const int MoreTableSectorsAt = 68;
    private const int TableSectorsAt = 76;
    private const int HeaderBytes = 512;

    // Places in an entry of the directory.
    private const int NameBytes = 64;
    private const int FirstSectorAt = 116;
    private const int LengthAt = 120;
    private const int EntryBytes = 128;

    private const int SmallSectorBytes = 64;
    private const int MinLargeStreamSize = 4096;

    private int SectorBytes => 1 << BitConverter.ToUInt16(file, SectorShiftAt);

    /// <summary>The stream with the first of these names that there is; empty if there is none.</summary>
    public byte[] Stream(params string[] names)
    {
        int[] table = Numbers(TableSectors().SelectMany(number => Sector(number)));
        byte[] Large(int first) => [.. Chain(first, table).SelectMany(number => Sector(number))];

        byte[] directory = Large(BitConverter.ToInt32(file, DirectoryAt));
        if (Entry(directory, names) is not { } entry)
        {
            return [];
        }

        int first = BitConverter.ToInt32(directory, entry + FirstSectorAt);
        if (BitConverter.ToUInt32(directory, entry + LengthAt) >= MinLargeStreamSize)
        {
            return Large(first);
        }

        byte[] root = Large(BitConverter.ToInt32(directory, FirstSectorAt));
        int[] smallTable = Numbers(Large(BitConverter.ToInt32(file, SmallTableAt)));
        return
        [
            .. Chain(first, smallTable).SelectMany(sector => Part(root, sector * SmallSectorBytes, SmallSectorBytes)),
        ];
    }

    private static int? Entry(byte[] directory, string[] names)
    {
        string NameAt(int entry) => Encoding.Unicode.GetString(directory, entry, NameBytes).Split('\0')[0];

        var entries = Enumerable.Range(0, directory.Length / EntryBytes).Select(index => index * EntryBytes);
        var named = from name in names from entry in entries where NameAt(entry) == name select (int?)entry;
        return named.FirstOrDefault();
    }

    /// <summary>No chain is longer than its table, unless it has a cycle.</summary>
    private static IEnumerable<int> Chain(int sector, int[] table)
    {
        for (int count = 0; sector >= 0 && count < table.Length; count++)
        {
            yield return sector;
            sector = table[sector];
        }
    }

    private static int[] Numbers(IEnumerable<byte> bytes)
    {
        byte[] all = [.. bytes];
        return
        [
            .. Enumerable
                .Range(0, all.Length / sizeof(int))
                .Select(index => BitConverter.ToInt32(all, index * sizeof(int))),
        ];
    }

    private static ArraySegment<byte> Part(byte[] bytes, int start, int length) =>
        new(bytes, start, Math.Min(length, bytes.Length - start));

    /// <summary>
    /// The header lists the table's first sectors. Further lists each end with the place of the next.
    /// </summary>
    private IEnumerable<int> TableSectors()
    {
        int maxNeeded = (file.Length / SectorBytes / (SectorBytes / sizeof(int))) + 1;
        List<int> sectors = [.. Numbers(Part(file, TableSectorsAt, HeaderBytes - TableSectorsAt))];
        int next = BitConverter.ToInt32(file, MoreTableSectorsAt);
        while (next >= 0 && sectors.Count < maxNeeded)
        {
            int[] more = Numbers(Sector(next));
            sectors.AddRange(more.Take(more.Length - 1));
            next = more[^1];
        }

        return sectors.Take(maxNeeded).Where(sector => sector >= 0);
    }

    private ArraySegment<byte> Sector(int number) => Part(file, (number + 1) * SectorBytes, SectorBytes);
}
