using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;

namespace Qpmtn.Core.Planning;

/// <summary>
/// The change to fractions. A problem is solved in the numbers that it came in. Where doubles cannot keep the
/// promised tolerance, the solver throws <see cref="PrecisionException"/>, and the problem is solved again in
/// fractions, whose answer is rounded. A caller that can do without the answer may catch the exception itself.
/// </summary>
internal static class Precision
{
    public static TResult Keep<T, TResult>(
        Problem<T> problem,
        Func<TResult> asGiven,
        Func<Problem<Rational>, TResult> inFractions
    )
        where T : struct, IScalar<T>
    {
        try
        {
            return asGiven();
        }
        catch (PrecisionException) when (!Scalar<T>.IsExact)
        {
            return inFractions(problem.ToExact());
        }
    }
}
