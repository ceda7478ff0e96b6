using Xunit.Abstractions;

[assembly: TestCollectionOrderer("Qpmtn.Tests.Support.SlowTestsLast", "Qpmtn.Tests")]

namespace Qpmtn.Tests.Support;

/// <summary>Mutation testing stops at a mutant's first failed test, so the quick tests go first.</summary>
public sealed class SlowTestsLast : ITestCollectionOrderer
{
    /// <summary>How the name of a slow collection starts.</summary>
    public const string Slow = "Slow: ";

    public IEnumerable<ITestCollection> OrderTestCollections(IEnumerable<ITestCollection> testCollections) =>
        testCollections.OrderBy(collection => collection.DisplayName.StartsWith(Slow, StringComparison.Ordinal));
}
