namespace Qpmtn.Core.Running;

/// <summary>A job's work from the start up to, not including, the end. Both count from 0.</summary>
internal readonly record struct WorkRange(double Start, double End);
