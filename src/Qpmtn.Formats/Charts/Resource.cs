namespace Qpmtn.Formats.Charts;

/// <summary>The text of our own embedded files: the only text that goes into a chart without being escaped.</summary>
internal sealed class Resource
{
    private Resource(string text) => Text = text;

    public string Text { get; }

    /// <summary>These files of the Page folder, one after the other.</summary>
    public static Resource Join(params string[] names) => new(string.Concat(names.Select(Read)));

    private static string Read(string name)
    {
        using var reader = new StreamReader(typeof(Resource).Assembly.GetManifestResourceStream(name));
        return reader.ReadToEnd().Replace("\r\n", "\n");
    }
}
