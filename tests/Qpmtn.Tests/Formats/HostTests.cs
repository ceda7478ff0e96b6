using Qpmtn.Core.Checking;
using Qpmtn.Core.Numbers;
using Qpmtn.Core.Planning;
using Qpmtn.Formats.Items;
using Qpmtn.Formats.Messages;
using Qpmtn.Formats.Plans;
using Qpmtn.Formats.Time;

namespace Qpmtn.Tests.Formats;

/// <summary>Slots and allowed machines, from names to a plan and back through the checker.</summary>
public class HostTests
{
    private const double Slack = 1e-9;

    private static readonly Gen<Site> Sites =
        from hosts in Gen.Select(Gen.Int[1, 5], Gen.Int[1, 3], (speed, slots) => new Host(speed, slots)).Array[1, 4]
        from masks in Gen.Int[0, (1 << hosts.Length) - 1].Array[1, 3]
        from jobs in Gen.Select(Gen.Int[1, 20], Cases.Among(masks), (work, mask) => new Job(work, mask)).Array[1, 10]
        from downUntil in Cases.Among(0, 0, 2)
        from wholeJobs in Cases.Among(false, false, true)
        select new Site(hosts, jobs, downUntil, wholeJobs);

    [Fact]
    public void Plans_keep_to_the_named_hosts_and_their_slots() => Sites.Holds(300, site =>
        {
            var rows = site.Solve();

            Assert.Empty(site.Check(rows));
            foreach (var row in rows)
            {
                Assert.True(site.Jobs[row.Job].Allows(row.Host));
                Assert.InRange(row.Slot, 1, site.Hosts[row.Host].Slots);
                Assert.True(row.Host != 0 || row.Start >= site.DownUntil);
            }
        });

    [Fact]
    public void Slots_are_as_good_as_separate_machines() => Sites.Holds(200, given =>
        {
            var site = given with { Jobs = [.. given.Jobs.Select(job => job with { Mask = 0 })], DownUntil = 0 };
            double[] speeds = [.. site.Hosts.SelectMany(host => Enumerable.Repeat((double)host.Speed, host.Slots))];
            double[] work = [.. site.Jobs.Select(job => (double)job.Work).OrderDescending()];
            double[] fastest = [.. speeds.OrderDescending()];
            double optimum = Enumerable
                .Range(1, speeds.Length)
                .Max(count => work.Take(count == speeds.Length ? work.Length : count).Sum() / fastest[..count].Sum());

            Assert.Equal(optimum, (site with { WholeJobs = false }).Solve().Max(row => row.End), Slack);
        });

    [Fact]
    public void The_checker_reports_exactly_the_segments_on_hosts_that_are_not_allowed() => Sites.Holds(300, site =>
        {
            var rows = (site with { Jobs = [.. site.Jobs.Select(job => job with { Mask = 0 })] }).Solve();
            var misplaced = rows.Where(row => !site.Jobs[row.Job].Allows(row.Host));

            Assert.Equal(
                misplaced.Select(row => (FaultKind.MachineNotAllowed, row.Job, row.Start)).Order(),
                site.Check(rows).Select(fault => (fault.Kind, fault.Job, fault.At!.Value.Start)).Order()
            );
        });

    [Fact]
    public void The_checker_reports_overlaps_when_a_hosts_slots_are_merged() => Sites.Holds(300, site =>
        {
            var rows = site.Solve();
            bool overlap = rows.Exists(one =>
                rows.Exists(other =>
                    (one.Host == other.Host && one.Slot != other.Slot)
                    && Math.Min(one.End, other.End) - Math.Max(one.Start, other.Start) > Slack
                )
            );

            var faults = site.Check(rows.ConvertAll(row => row with { Slot = 1 }));
            Assert.Equal(overlap, faults.Exists(fault => fault is { Kind: FaultKind.MachineOverlap, Amount: > Slack }));
        });

    [Fact]
    public void Segments_without_a_slot_are_valid_if_their_host_has_enough_slots() => Sites.Holds(300, site =>
        {
            var rows = site.Solve().ConvertAll(row => row with { Slot = 0 });
            Assert.Empty(site.Check(rows));

            int RunningAt(Row row) =>
                rows.Count(other =>
                    other.Host == row.Host && other.Start <= row.Start && other.End > row.Start + Slack
                );

            var smaller = site with
            {
                Hosts = [.. site.Hosts.Select(host => host with { Slots = Math.Min(host.Slots, 2) })],
            };
            Assert.Equal(
                rows.Exists(row => RunningAt(row) > 2),
                smaller.Check(rows).Exists(fault => fault.Kind == FaultKind.MachineOverlap)
            );
        });

    private static string HostName(int host) => "h" + Printable.Plain(host);

    private sealed record Host(int Speed, int Slots);

    /// <summary>Bit i of the mask allows host i, and no bit allows all.</summary>
    private sealed record Job(int Work, int Mask)
    {
        public bool Allows(int host) => Mask == 0 || (Mask & (1 << host)) != 0;
    }

    private sealed record Row(int Job, int Host, int Slot, double Start, double End);

    /// <summary>The first host is down until some time.</summary>
    private sealed record Site(Host[] Hosts, Job[] Jobs, int DownUntil, bool WholeJobs)
    {
        public List<Row> Solve()
        {
            var input = Read();
            var schedule = input.ToProblem<Real>().Schedule(new Method<Real>(WholeJobs: WholeJobs), default);
            return
            [
                .. schedule.Segments.Select(part => new Row(
                    part.Job,
                    input.HostOf(part.Machine),
                    input.SlotOf(part.Machine)!.Value,
                    part.Start,
                    part.End
                )),
            ];
        }

        public List<Fault> Check(List<Row> rows)
        {
            var input = Read();
            var plan = new Plan();
            foreach (var row in rows)
            {
                plan.Add(input.Jobs.NameOf(row.Job), HostName(row.Host), row.Start, row.End, null, null);
                plan.NoteSlot(row.Slot > 0 ? row.Slot : null, followsMachine: true);
            }

            plan.SeparateSlots();
            return Checker.Check(input.ToProblem<Real>().Problem, plan.Renumbered(input).Entries, default);
        }

        public override string ToString() =>
            string.Join<object>(" ", [.. Hosts, .. Jobs, $"down until {DownUntil}, whole jobs: {WholeJobs}"]);

        private ProblemInput Read()
        {
            var notation = Input.In(null);
            var jobs = new ItemList(ItemKind.Job, notation)
            {
                AllowedNames = new AllowedNames([.. Jobs.Select(NamesOf)], (_, _) => []),
            };
            Array.ForEach(Jobs, job => jobs.Add(job.Work));

            var hosts = new ItemList(ItemKind.Machine, notation)
            {
                SlotCounts = [.. Hosts.Select(host => Printable.Plain(host.Slots))],
            };
            foreach (var host in Hosts)
            {
                hosts.NameNext(HostName(hosts.Count));
                hosts.Add(host.Speed);
            }

            DowntimeRecord[] downtime = DownUntil == 0 ? [] : [new([HostName(0)], 0, DownUntil, null)];
            return ProblemInput.Read(jobs, hosts, downtime, new TimeFrame(1, null), notation, default);
        }

        private string? NamesOf(Job job) =>
            job.Mask == 0
                ? null
                : string.Join("; ", Enumerable.Range(0, Hosts.Length).Where(job.Allows).Select(HostName));
    }
}
