using System.Security.Cryptography;
using System.Text;
using Qpmtn.Core.Model;
using Qpmtn.Formats.Messages;

namespace Qpmtn.Formats.Charts;

/// <summary>The text of a chart file: an SVG alone, or in a page that needs nothing else.</summary>
internal static class ChartFile
{
    /// <summary>With the script and the style sheet, this keeps a page under five megabytes.</summary>
    private const int MaxBodyBytes = 4_600_000;

    public static string Of(Gantt gantt, string title, bool asPage)
    {
        var picture = GanttSvg.Of(gantt);
        var svg = picture.Draw(title, asPage);
        if (!asPage)
        {
            return $"{svg}\n";
        }

        Element[] parts = [.. Pictures(gantt, svg), MachineTable(gantt)];
        int room = MaxBodyBytes - parts.Sum(part => Encoding.UTF8.GetByteCount(part.ToString()));
        var script = Resource.Join("axis.js", "words.js", "gantt.js", "controls.js");

        var body = Heading(title, Facts(gantt));
        body.Add(Resource.Join("tools.html"));
        body.Add(parts);
        body.Add(
            new Element("script", PageData.Of(gantt, picture, room))
            {
                ["id"] = "data",
                ["type"] = "application/octet-stream",
            }
        );
        return Page(title, body, script);
    }

    public static string Of(LevelSvg levels, string title, bool asPage)
    {
        var svg = levels.Draw(title, asPage);
        if (!asPage)
        {
            return $"{svg}\n";
        }

        var body = Heading(title, levels.Facts);
        body.Add(new Element("figure", svg));
        return Page(title, body, script: Resource.Join());
    }

    private static IEnumerable<Element> Pictures(Gantt gantt, Element svg)
    {
        if (gantt.Planned is not { } planned)
        {
            return [new Element("figure", svg)];
        }

        bool sharesAxis = planned.From == gantt.From && planned.To == gantt.To;
        string axis = sharesAxis ? "on the same axis" : "on an axis of its own";
        var caption = new Element("figcaption", $"As planned, {axis}: makespan {planned.LengthText}");
        return
        [
            new Element("figure", new Element("figcaption", "As it ran"), svg),
            new Element("figure", caption, GanttSvg.Of(planned).DrawBeside("The plan")) { ["id"] = "planned" },
        ];
    }

    private static IEnumerable<(string Label, string Value)> Facts(Gantt gantt)
    {
        if (gantt.Outcomes is { } run)
        {
            yield return ("Jobs completed", $"{Figures.Count(run.CompletedJobs)} of {Figures.Count(run.JobCount)}");
        }

        yield return (gantt.LengthName, gantt.LengthText);
        if (gantt.Clock is not null)
        {
            yield return ("Starts", gantt.When(gantt.Span.Start));
            yield return ("Ends", gantt.When(gantt.Span.End));
        }

        if (gantt.Outcomes is null)
        {
            yield return ("Jobs", Figures.Count(gantt.Jobs.Count));
        }

        yield return ("Machines", Figures.Count(gantt.HostCount));
        if (gantt.HasSlots)
        {
            yield return ("Slots", Figures.Count(gantt.Machines.Count));
        }

        if (gantt.Outcomes is not { } outcomes)
        {
            yield return ("Segments", Figures.Count(gantt.Count));
            yield return ("Preemptions", Figures.Count(gantt.Preemptions));
            yield break;
        }

        foreach (var status in Outcomes.All.Where(status => status != Status.Skipped || outcomes.Count(status) > 0))
        {
            yield return (Outcomes.Heading(status), Figures.Count(outcomes.Count(status)));
        }
    }

    private static Element MachineTable(Gantt gantt)
    {
        var counts = gantt.Outcomes is null ? ["Segments"] : Array.ConvertAll(Outcomes.All, Outcomes.Heading);
        var header = new Element("tr");
        header.Add(new Element("th", "Machine"));
        header.Add(counts.Select(count => new Element("th", count)));
        header.Add(new Element("th", "Ends"));
        header.Add(new Element("th", "Utilization") { ["colspan"] = 2 });

        var table = new Element("table", new Element("caption", "Machines"));
        table.Add(header);
        table.Add(Enumerable.Range(0, gantt.Machines.Count).Select(machine => MachineRow(gantt, machine)));
        return table;
    }

    private static Element MachineRow(Gantt gantt, int machine)
    {
        var bars = gantt.Rows[machine];
        int[] counts = [bars.Count];
        if (gantt.Outcomes is { } outcomes)
        {
            counts = Array.ConvertAll(Outcomes.All, status => outcomes.Count(status, machine));
        }

        double share = gantt.Utilization(machine);
        var filled = new Element("div", "") { ["style"] = Element.Coordinates($"width:{Math.Min(100 * share, 100)}%") };
        var row = new Element("tr");
        row.Add(new Element("th", gantt.Machines[machine]));
        row.Add(counts.Select(count => new Element("td", Figures.Count(count))));
        row.Add(new Element("td", bars.Count == 0 ? "" : gantt.When(bars.Max(bar => bar.End))));
        row.Add(new Element("td", Figures.Percent(share)));
        row.Add(new Element("td", new Element("div", filled) { ["class"] = "meter" }));
        return row;
    }

    /// <summary>A page's body, as far as the title and the main figures.</summary>
    private static Element Heading(string title, IEnumerable<(string Label, string Value)> facts)
    {
        var list = new Element("dl");
        foreach (var (label, value) in facts)
        {
            list.Add(new Element("div", new Element("dt", label), new Element("dd", value)));
        }

        var body = new Element("body");
        body.Add(new Element("h1", title));
        body.Add(list);
        return body;
    }

    private static string Page(string title, Element body, Resource script)
    {
        body.Add(new Element("script", script) { ["type"] = "module" });

        var head = new Element("head");
        head.Add(new Element("meta") { ["charset"] = "utf-8" });
        head.Add(new Element("meta") { ["name"] = "viewport", ["content"] = "width=device-width, initial-scale=1" });
        head.Add(new Element("meta") { ["http-equiv"] = "Content-Security-Policy", ["content"] = Policy(script) });
        head.Add(new Element("link") { ["rel"] = "icon", ["href"] = "data:," });
        head.Add(new Element("title", title));
        head.Add(new Element("style", Resource.Join("page.css")));

        var page = new Element("html") { ["lang"] = "en" };
        page.Add(head);
        page.Add(body);
        return $"<!DOCTYPE html>\n{page}\n";
    }

    /// <summary>The page's policy lets it run its own script and fetch nothing.</summary>
    private static string Policy(Resource script)
    {
        using var sha = SHA256.Create();
        string hash = Convert.ToBase64String(sha.ComputeHash(Encoding.UTF8.GetBytes(script.Text)));
        return $"default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'sha256-{hash}'";
    }
}
