using System.Globalization;
using System.Runtime.CompilerServices;

namespace Qpmtn.Tests.Support;

internal static class Property
{
    /// <summary>The long form of the tests sets QPMTN_CASES to run this many times the cases.</summary>
    private static readonly int Scale = int.Parse(Environment.GetEnvironmentVariable("QPMTN_CASES") ?? "1", CultureInfo.InvariantCulture);

    /// <summary>Checks the same cases on every run: CsCheck's own sampling seeds only its first.</summary>
    public static void Holds<T>(this Gen<T> generator, int cases, Action<T> check, [CallerFilePath] string test = "")
    {
        var random = new PCG(7, 1977);
        for (int index = 0; index < cases * Scale; index++)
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
            File.WriteAllText(Path.Combine(folder, $"{Path.GetFileName(Path.GetDirectoryName(test))}-{Guid.NewGuid()}"), (cases * Scale).ToString(CultureInfo.InvariantCulture));
        }
    }
}
