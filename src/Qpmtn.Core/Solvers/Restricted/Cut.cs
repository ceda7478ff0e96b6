namespace Qpmtn.Core.Solvers.Restricted;

/// <summary>A constraint on one class in the <see cref="AllocationProgram{T}"/>, stated without its numbers.</summary>
internal abstract record Cut(int Class);

/// <summary>So many of the largest jobs get their work. For each period, a group gives the speed L.</summary>
internal sealed record WorkCut(int Class, int Count, int[] Levels) : Cut(Class)
{
    /// <summary>In place of a group: the speed L is zero.</summary>
    public const int NoLevel = -1;
}

/// <summary>The class has no more time in a period than its jobs can use.</summary>
internal sealed record TimeCut(int Class, int Period) : Cut(Class);
