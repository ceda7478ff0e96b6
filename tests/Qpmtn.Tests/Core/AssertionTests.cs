#if DEBUG
namespace Qpmtn.Tests.Core;

/// <summary>The solvers assert their invariants in debug builds only, so this test exists only there.</summary>
public class AssertionTests
{
    [Fact]
    public void A_broken_invariant_fails_a_test()
    {
        var restricted = new Case([2, 1], [2, 1]).On("01 0");

        var failure = Assert.ThrowsAny<Exception>(() => restricted.Plan(new(Level: true)));

        Assert.Contains("plain problems only", failure.Message, StringComparison.Ordinal);
    }
}
#endif
