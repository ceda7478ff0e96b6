using System.Globalization;
using Qpmtn.Benchmarks;
using Qpmtn.Tests.Simulation;

CultureInfo.DefaultThreadCurrentCulture = CultureInfo.InvariantCulture;
switch (args)
{
    case []:
        SpeedTable.Print(filter: "");
        WholeJobsTable.Print(optimaPath: null);
        SimulationTable.Print(Console.Out);
        return 0;
    case ["speed", var filter]:
        SpeedTable.Print(filter);
        return 0;
    case ["whole", var optimaPath]:
        WholeJobsTable.Print(optimaPath);
        return 0;
    case ["simulation", var cases]:
        SimulationTable.Print(Console.Out, int.Parse(cases, CultureInfo.InvariantCulture));
        return 0;
    case [Timing.Argument, var name]:
        Timing.PrintOwn(name);
        return 0;
    default:
        Console.Error.WriteLine("Give nothing, 'speed <pattern>', 'whole <file of optima>' or 'simulation <cases>'.");
        return 2;
}
