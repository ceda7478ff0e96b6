using Qpmtn.Formats.Tables;

namespace Qpmtn.Tests.Formats;

public sealed class LinkTests : IDisposable
{
    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory();

    public void Dispose() => _folder.Delete(recursive: true);

    [Fact]
    public void A_chain_of_links_ends_at_one_path_before_and_after_its_file_is_made()
    {
        string file = Path.Combine(_folder.FullName, "file");
        string far = Path.Combine(_folder.FullName, "far");
        Assert.Equal(file, Links.Resolve(file));

        // Windows lets few users make links.
        if (OperatingSystem.IsWindows())
        {
            return;
        }

        File.CreateSymbolicLink(Path.Combine(_folder.FullName, "near"), "file");
        File.CreateSymbolicLink(far, "near");
        Assert.Equal(file, Links.Resolve(far));

        File.WriteAllText(file, "");
        Assert.Equal(file, Links.Resolve(far));
        Assert.Equal(file, Links.Resolve(file));
    }
}
