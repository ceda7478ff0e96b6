namespace Qpmtn.Core.Numbers;

/// <summary>Every relative tolerance used with doubles. Exact numbers have none.</summary>
internal static class Tolerance
{
    /// <summary>What users are promised, for the makespan and for each job's work.</summary>
    public const double Promised = 1e-9;

    /// <summary>What a solver may spend of that promise to move a cut onto an edge and so avoid a sliver.</summary>
    public const double Snap = 1e-10;

    /// <summary>Two computed values this close are taken to be one value.</summary>
    public const double Noise = 1e-13;

    /// <summary>What is lost when Windows PowerShell saves a double with 15 digits.</summary>
    public const double Saved = 1e-14;

    /// <summary>What is left of an amount in a flow counts as nothing below this.</summary>
    public const double Residual = 1e-15;

    /// <summary>The most that one rounding changes a double: 2^-53.</summary>
    public const double Rounding = 1.1102230246251565e-16;
}
