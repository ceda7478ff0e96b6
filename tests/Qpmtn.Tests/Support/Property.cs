using System.Globalization;
using System.Runtime.CompilerServices;

namespace Qpmtn.Tests.Support;

internal static class Property
{
    /// <summary>
    /// QPMTN_CASES multiplies the number of cases: up for the long form of the tests, down for mutation testing.
    /// </summary>
    private static readonly double Scale = double.Parse(
        Environment.GetEnvironmentVariable("QPMTN_CASES") ?? "1",
        CultureInfo.InvariantCulture
    );

    /// <summary>For a test whose limits hold for at most so many cases: that many, or fewer in a short run.</summary>
    public static int AtMost(int cases) => (int)Math.Ceiling(cases * Math.Min(Scale, 1));

    /// <summary>Checks the same cases on every run: CsCheck's own sampling seeds only its first.</summary>
    public static void Holds<T>(this Gen<T> generator, int cases, Action<T> check, [CallerFilePath] string test = "")
    {
        var random = new PCG(7, 1977);
        cases = (int)Math.Ceiling(cases * Scale);
        for (int index = 0; index < cases; index++)
        {
            var value = generator.Generate(random, null, out _);
            try
            {
                check(value);
            }
            catch (Exception failure)
            {
                Assert.Fail($"Case {index}: {value}\n{failure}");
            }
        }

        if (Environment.GetEnvironmentVariable("QPMTN_CASE_LOG") is { } folder)
        {
            File.WriteAllText(
                Path.Combine(folder, $"{Path.GetFileName(Path.GetDirectoryName(test))}-{Guid.NewGuid()}"),
                cases.ToString(CultureInfo.InvariantCulture)
            );
        }
    }
}
