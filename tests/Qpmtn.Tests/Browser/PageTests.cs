using PuppeteerSharp;
using Qpmtn.Core.Model;
using Qpmtn.Formats.Charts;
using Qpmtn.Formats.Plans;
using Qpmtn.Formats.Time;
using Qpmtn.Tests.Formats;

namespace Qpmtn.Tests.Browser;

/// <summary>
/// Drives the HTML chart in headless Chromium. Every test also fails on a console error, a dialog or a request.
/// </summary>
[Trait("Category", "Browser")]
public sealed class PageTests : IAsyncLifetime
{
    private static readonly Segment[] Swap = new Case([3, 3, 2], [2, 1]).Plan();

    private readonly string _file = Path.Combine(Path.GetTempPath(), $"{Guid.NewGuid()}.html");
    private readonly List<string> _complaints = [];
    private IBrowser _browser;
    private IPage _page;

    public async Task InitializeAsync()
    {
        string[] quiet = ["--disable-gpu", "--disable-quic", "--disable-component-update"];
        _browser = await Puppeteer.LaunchAsync(
            new LaunchOptions
            {
                ExecutablePath = BrowserFactAttribute.Browser,
                Args = Environment.IsPrivilegedProcess ? [.. quiet, "--no-sandbox"] : quiet,
                DefaultViewport = new ViewPortOptions { Width = 1250, Height = 800 },
            }
        );
        _page = await _browser.NewPageAsync();
        _page.Console += (_, entry) => _complaints.Add(entry.Message.Text);
        _page.PageError += (_, error) => _complaints.Add(error.Message);
        _page.Dialog += (_, dialog) => _complaints.Add(dialog.Dialog.Message);
        _page.Request += (_, sent) =>
            _complaints.AddRange(
                sent.Request.Url == new Uri(_file).AbsoluteUri || sent.Request.Url == "data:," ? [] : [sent.Request.Url]
            );
    }

    public async Task DisposeAsync()
    {
        await _browser.DisposeAsync();
        File.Delete(_file);
        Assert.Empty(_complaints);
    }

    [BrowserFact]
    public async Task Hover_shows_details_and_lights_every_part_of_the_job()
    {
        await Open(Swap.ToPlan());
        await _page.HoverAsync(".bar[aria-label^='J1']");

        Assert.StartsWith("J1Part 1 of 2, on M1", await Text("#tip"), StringComparison.Ordinal);
        Assert.Equal(["J1", "J1"], await Jobs(".bar.lit"));

        await _page.HoverAsync("h1");
        Assert.Empty(await Jobs(".bar.lit, #tip:not([hidden])"));
    }

    [BrowserFact]
    public async Task The_keyboard_reaches_the_same_details()
    {
        await Open(Swap.ToPlan());
        await _page.FocusAsync("#zoom-in");
        await _page.Keyboard.PressAsync("Tab");

        Assert.StartsWith("J1Part 1 of 2", await Text("#tip:not([hidden])"), StringComparison.Ordinal);
    }

    [BrowserFact]
    public async Task Zoom_and_drag_move_the_axis_and_reset_brings_it_back()
    {
        await Open(new Case([8], [1]).Plan().ToPlan());
        await _page.ClickAsync("#zoom-in");
        Assert.Equal("2 2.5 3 3.5 4 4.5 5 5.5 6", await Text(".tick"));

        var bar = await (await _page.QuerySelectorAsync(".bar")).BoundingBoxAsync();
        await _page.Mouse.MoveAsync(bar.X + 5, bar.Y + 5);
        await _page.Mouse.DownAsync();
        await _page.Mouse.MoveAsync(bar.X + 900, bar.Y + 5);
        await _page.Mouse.UpAsync();
        Assert.Equal("0 0.5 1 1.5 2 2.5 3 3.5 4", await Text(".tick"));

        await _page.ClickAsync("#zoom-reset");
        Assert.Equal("0 1 2 3 4 5 6 7 8", await Text(".tick"));
    }

    [BrowserFact]
    public async Task Search_finds_one_job_among_a_hundred_thousand()
    {
        var random = new Random(1);
        await Open(
            new Case([.. Enumerable.Range(0, 100_000).Select(_ => 1 + random.NextDouble())], [4, 3, 2, 1])
                .Plan()
                .ToPlan(job => $"/srv/backup/file-{job}.bak")
        );
        Assert.Contains("merged", await Text("#note"), StringComparison.Ordinal);

        await _page.TypeAsync("#search", "FILE-77777.");
        Assert.StartsWith("1 job matches", await Text("#found"), StringComparison.Ordinal);
        Assert.Single(await Jobs(".bar:not(.dim)"));

        await _page.Keyboard.PressAsync("Enter");
        Assert.Equal(["/srv/backup/file-77777.bak"], await Jobs(".bar:not(.dim)"));
        Assert.Empty(await Text("#note"));
    }

    [BrowserFact]
    public async Task Names_stay_text()
    {
        await Open(Swap.ToPlan(job => $"</script><img src=x>{ChartTests.Hostile}{job}"), title: "</title><img src=y>");
        await _page.HoverAsync(".bar");

        Assert.StartsWith(
            "</script><img src=x><b onclick='x'>&\"?[31m",
            await Text("#tip b"),
            StringComparison.Ordinal
        );
        Assert.Equal("</title><img src=y>", await _page.GetTitleAsync());
        Assert.Empty(await Jobs("img, [onclick]"));
    }

    [BrowserFact]
    public async Task The_axis_keeps_the_plans_clock_across_a_change_in_any_time_zone()
    {
        await _page.EmulateTimezoneAsync("Asia/Tokyo");
        await Open(new Case([6], [1]).Plan().ToPlan(), TimeTests.InHours("2026-10-25 00:00"));

        Assert.Equal("00:00 01:00 02:00 02:00 03:00 04:00 05:00", await Text(".tick"));
    }

    [BrowserFact]
    public async Task Dark_mode_has_light_text_on_a_dark_page()
    {
        await _page.EmulateMediaFeaturesAsync([
            new MediaFeatureValue { MediaFeature = MediaFeature.PrefersColorScheme, Value = "dark" },
        ]);
        await Open(Swap.ToPlan());

        Assert.Equal(
            "rgb(230, 234, 240) on rgb(20, 24, 31)",
            await _page.EvaluateExpressionAsync<string>(
                "`${getComputedStyle(document.querySelector('.ink')).fill} on `"
                    + " + `${getComputedStyle(document.body).backgroundColor}`"
            )
        );
    }

    private async Task Open(Plan plan, Clock? clock = null, string title = "Plan")
    {
        WholeFile.Write(_file, ChartFile.Of(Gantt.Of(plan, clock, default), title, asPage: true), replace: false);
        await _page.GoToAsync(new Uri(_file).AbsoluteUri);
        await _page.WaitForSelectorAsync("#tools:not([hidden])");
    }

    private Task<string> Text(string selector) =>
        _page.EvaluateFunctionAsync<string>(
            "selector => [...document.querySelectorAll(selector)].map(element => element.textContent).join(' ')",
            selector
        );

    private Task<string[]> Jobs(string selector) =>
        _page.EvaluateFunctionAsync<string[]>(
            "selector => [...document.querySelectorAll(selector)].map(element => "
                + "element.getAttribute('aria-label')?.split('. ')[0] ?? '')",
            selector
        );
}

public sealed class BrowserFactAttribute : FactAttribute
{
    public BrowserFactAttribute() => Skip = Browser is null ? "Run these with build.ps1 Browser." : null;

    public static string? Browser { get; } = Environment.GetEnvironmentVariable("QPMTN_BROWSER");
}
