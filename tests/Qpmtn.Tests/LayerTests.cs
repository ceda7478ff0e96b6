using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;

namespace Qpmtn.Tests;

/// <summary>Keeps the source in the layers that docs/architecture.md shows.</summary>
public class LayerTests
{
    /// <summary>The released public types keep the namespace Qpmtn, which every folder of that project sees.</summary>
    private const string PublicTypesFolder = "Qpmtn.Output";

    /// <summary>From the bottom up. A folder may use the lines above its own, and no neighbour on its line.</summary>
    private static readonly string[][] Layers =
    [
        ["Qpmtn.Core.Numbers"],
        ["Qpmtn.Core.Model"],
        ["Qpmtn.Core.Placement", "Qpmtn.Core.Checking"],
        [
            "Qpmtn.Core.Solvers.Plain",
            "Qpmtn.Core.Solvers.Level",
            "Qpmtn.Core.Solvers.TimeWindows",
            "Qpmtn.Core.Solvers.WholeUnits",
            "Qpmtn.Core.Solvers.SetupTimes",
            "Qpmtn.Core.Solvers.Restricted",
        ],
        ["Qpmtn.Core.Planning"],
        ["Qpmtn.Core.Running"],
        ["Qpmtn.Core.Adapting"],
        ["Qpmtn.Formats.Messages"],
        ["Qpmtn.Formats.Quantities"],
        ["Qpmtn.Formats.Time"],
        ["Qpmtn.Formats.Tables"],
        ["Qpmtn.Formats.Items"],
        ["Qpmtn.Formats.Plans"],
        ["Qpmtn.Formats.Journals", "Qpmtn.Formats.Charts", "Qpmtn.Formats.Copying"],
        ["Qpmtn.Engine"],
        [PublicTypesFolder],
        ["Qpmtn.Input"],
        ["Qpmtn.Scripting"],
        ["Qpmtn.Running"],
        ["Qpmtn.Commands"],
    ];

    private static readonly SourceFile[] Files = ReadSource();

    [Fact]
    public void Namespaces_follow_folders()
    {
        static string Expected(SourceFile file) => file.Folder == PublicTypesFolder ? "Qpmtn" : file.Folder;

        Assert.NotEmpty(Files);
        Assert.All(Files, file => Assert.Contains($"namespace {Expected(file)};", file.Text));
    }

    /// <summary>The formatter breaks neither comments nor strings.</summary>
    [Fact]
    public void No_line_passes_120_columns() =>
        Assert.DoesNotContain(Files, file => file.Text.Split('\n').Any(line => line.Length > 120));

    [Fact]
    public void Every_folder_has_a_layer() => Assert.DoesNotContain(Files, file => LayerOf(file.Folder) < 0);

    [Fact]
    public void Folders_use_only_lower_layers_so_none_form_a_circle()
    {
        var upward =
            from file in Files
            from used in FoldersUsedBy(file)
            where LayerOf(used) >= LayerOf(file.Folder)
            select $"{file.Folder}/{file.Name} uses {used}";

        Assert.Empty(upward);
    }

    [Theory]
    [InlineData("using Qpmtn.Core.Planning;")]
    [InlineData("using static Qpmtn.Core.Planning.Planner;")]
    [InlineData("var bound = Planning.Planner.Bound(problem, stop);")]
    public void A_use_is_seen_however_it_is_written(string code)
    {
        var file = new SourceFile("Qpmtn.Core.Model", "Example.cs", code);

        Assert.Equal(["Qpmtn.Core.Planning"], FoldersUsedBy(file));
    }

    private static int LayerOf(string folder) => Array.FindIndex(Layers, layer => layer.Contains(folder));

    private static IEnumerable<string> FoldersUsedBy(SourceFile file) =>
        Files
            .Where(other => other.Folder != file.Folder)
            .Where(other => file.Text.Contains($"using {other.Folder};") || NamesWithFolder(file, other))
            .Select(other => other.Folder)
            .Distinct();

    private static bool NamesWithFolder(SourceFile file, SourceFile other)
    {
        string lastPart = other.Folder.Split('.')[^1];
        return other.Types.Any(type =>
            file.Text.Contains($"{lastPart}.{type}.") || file.Text.Contains($"{lastPart}.{type};")
        );
    }

    private static SourceFile[] ReadSource([CallerFilePath] string thisFile = "")
    {
        string source = Path.GetFullPath("../../../src", thisFile);
        return
        [
            .. from path in Directory.EnumerateFiles(source, "*.cs", SearchOption.AllDirectories)
            let folders = Path.GetRelativePath(source, Path.GetDirectoryName(path)).Split(Path.DirectorySeparatorChar)
            where !folders.Contains("obj")
            select new SourceFile(string.Join('.', folders), Path.GetFileName(path), File.ReadAllText(path)),
        ];
    }

    private sealed record SourceFile(string Folder, string Name, string Text)
    {
        private const string Declaration = @"^(?:internal|public) [a-z ]+ ([A-Z]\w+)";

        public string[] Types { get; } =
        [.. Regex.Matches(Text, Declaration, RegexOptions.Multiline).Select(match => match.Groups[1].Value)];

        public override string ToString() => $"{Folder}/{Name}";
    }
}
