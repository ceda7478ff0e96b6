using Qpmtn.Formats.Charts;

namespace Qpmtn.Tests.Formats;

public class ShortNamesTests
{
    private static readonly string[] Pieces = ["a", "b", "backup", "/", "2026-03-0", ".bak", "_", "1"];

    private static readonly Gen<string> Name = Gen.Int[0, Pieces.Length - 1]
        .Array[1, 8]
        .Select(chosen => string.Concat(chosen.Select(index => Pieces[index])));

    [Theory]
    [InlineData(40, "/srv/east/orders-2026.bak", "/srv/west/stock-2026.bak")]
    [InlineData(15, "orders-2026.bak", "stock-2026.bak")]
    [InlineData(11, "orders-2026", "stock-2026")]
    [InlineData(4, "ord~", "sto~")]
    public void A_path_loses_its_folder_then_its_extension_and_then_what_tells_least(
        int width,
        string first,
        string second
    )
    {
        var names = new ShortNames(["/srv/east/orders-2026.bak", "/srv/west/stock-2026.bak"], arePaths: true);

        Assert.Equal((first, second), (names.Label(0, width, "~"), names.Label(1, width, "~")));
    }

    [Fact]
    public void No_two_names_get_one_label_whatever_room_each_has() =>
        Gen.Select(Name.Array[2, 8], Gen.Bool)
            .Holds(1000, input =>
            {
                string[] distinct = [.. input.Item1.Distinct()];
                var names = new ShortNames(distinct, input.Item2);
                Dictionary<string, int> owners = [];
                foreach (int width in Enumerable.Range(4, 30))
                {
                    for (int index = 0; index < distinct.Length; index++)
                    {
                        string label = names.Within(index, width, "~");
                        owners.TryAdd(label, index);
                        Assert.InRange(label.Length, 1, width);
                        Assert.True(owners[label] == index, $"'{label}' in {string.Join(' ', distinct)}");
                    }
                }
            });
}
