using System.Security.Cryptography;
using System.Text;
using Qpmtn.Formats.Messages;

namespace Qpmtn.Formats.Charts;

/// <summary>The text of a chart file: an SVG alone, or in a page that needs nothing else.</summary>
internal static class ChartFile
{
    public static string Of(Gantt gantt, string title, bool asPage)
    {
        var picture = new GanttSvg(gantt);
        var svg = picture.Draw(title, asPage);
        if (!asPage)
        {
            return svg.ToString();
        }

        var body = new Markup();
        body.Add($"{Markup.Resource("tools.html")}<figure>{svg}</figure>");
        body.Add(
            $"""<table><caption>Machines</caption><tr><th>Machine</th><th>Segments</th><th>Ends</th><th colspan="2">Utilization</th></tr>"""
        );
        for (int machine = 0; machine < gantt.Machines.Count; machine++)
        {
            var (row, share) = (gantt.Rows[machine], gantt.Utilization[machine]);
            body.Add(
                $"""<tr><th>{Printable.Fit(gantt.Machines[machine], 80, "…")}</th><td>{Figures.Count(row.Count)}</td><td>{(row.Count == 0 ? "" : gantt.When(row.Max(bar => bar.End)))}</td><td>{Figures.Percent(share)}</td><td><div class="meter"><div style="width:{Math.Min(100 * share, 100)}%"></div></div></td></tr>"""
            );
        }

        body.Add(
            $"""</table><script id="data" type="application/octet-stream">{PageData.Of(gantt, picture, room: 4_600_000 - Encoding.UTF8.GetByteCount(body.ToString()))}</script>"""
        );
        (string, string)[] period = gantt.Clock is null
            ? []
            : [("Starts", gantt.When(0)), ("Ends", gantt.When(gantt.Makespan))];
        (string, string)[] counts =
        [
            ("Jobs", Figures.Count(gantt.Jobs.Count)),
            ("Machines", Figures.Count(gantt.Machines.Count)),
            ("Segments", Figures.Count(gantt.Count)),
            ("Preemptions", Figures.Count(gantt.Count - gantt.Jobs.Count)),
        ];
        var script = new Markup();
        script.Add($"{Markup.Resource("axis.js")}{Markup.Resource("gantt.js")}{Markup.Resource("controls.js")}");
        return Page(title, [("Makespan", gantt.MakespanText), .. period, .. counts], body, script);
    }

    public static string Of(LevelSvg levels, string title, bool asPage)
    {
        var (svg, body) = (levels.Draw(title, asPage), new Markup());
        body.Add($"<figure>{svg}</figure>");
        return asPage ? Page(title, levels.Facts, body, new Markup()) : svg.ToString();
    }

    /// <summary>The page's policy lets it run its own script and fetch nothing.</summary>
    private static string Page(string title, (string Label, string Value)[] facts, Markup body, Markup script)
    {
        using var sha = SHA256.Create();
        var page = new Markup();
        page.Add(
            $"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'sha256-{Convert.ToBase64String(
                sha.ComputeHash(Encoding.UTF8.GetBytes(script.ToString()))
            )}'">
            <link rel="icon" href="data:,">
            <title>{title}</title>
            <style>{Markup.Resource("page.css")}</style>
            </head>
            <body>
            <h1>{title}</h1>
            <dl>
            """
        );
        Array.ForEach(facts, fact => page.Add($"<div><dt>{fact.Label}</dt><dd>{fact.Value}</dd></div>"));
        page.Add($"</dl>\n{body}<script type=\"module\">{script}</script>\n</body>\n</html>");
        return page.ToString();
    }
}
