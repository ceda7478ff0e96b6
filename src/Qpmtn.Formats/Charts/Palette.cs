namespace Qpmtn.Formats.Charts;

/// <summary>
/// The colours of Okabe and Ito, which stay apart for colour-blind readers, each with the ink that reads on it.
/// </summary>
internal sealed record Palette(string Fill, string Ink, int Terminal)
{
    private const string Dark = "#111111";
    private const string Light = "#ffffff";
    private const int TerminalBlack = 16;
    private const int TerminalWhite = 231;

    public static Palette[] All { get; } =
    [
        new("#56b4e9", Dark, 74),
        new("#e69f00", Dark, 178),
        new("#009e73", Dark, 36),
        new("#cc79a7", Dark, 175),
        new("#0072b2", Light, 25),
        new("#d55e00", Dark, 166),
        new("#f0e442", Dark, 221),
    ];

    public static Palette Merged { get; } = new("#a3abb5", Dark, 248);

    public static Palette Failure { get; } = new(Marks.FailureColour, Light, 160);

    public int TerminalInk => Ink == Light ? TerminalWhite : TerminalBlack;

    /// <summary>A job's colours, or those of a block that has no one job.</summary>
    public static Palette Of(int? job) => job is null ? Merged : All[job.Value % All.Length];
}
