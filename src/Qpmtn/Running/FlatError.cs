using System.Runtime.InteropServices;
using Newtonsoft.Json;

namespace Qpmtn.Running;

/// <summary>
/// An error record that ConvertTo-Json can write whole. A plain one goes many levels deep, and brings a warning that
/// the JSON is cut short. This one has all the same properties, and keeps the deep ones out of JSON only.
/// </summary>
internal sealed class FlatError(ErrorRecord error) : ErrorRecord(error, null)
{
    public string Message => ToString();

    [JsonIgnore]
    public new Exception Exception => base.Exception;

    [JsonIgnore]
    public new object TargetObject => base.TargetObject;

    [JsonIgnore]
    public new ErrorCategoryInfo CategoryInfo => base.CategoryInfo;

    [JsonIgnore]
    public new ErrorDetails ErrorDetails
    {
        get => base.ErrorDetails;
        set => base.ErrorDetails = value;
    }

    [JsonIgnore]
    public new InvocationInfo InvocationInfo => base.InvocationInfo;

    [JsonIgnore]
    public new System.Collections.ObjectModel.ReadOnlyCollection<int> PipelineIterationInfo =>
        base.PipelineIterationInfo;

    /// <summary>Windows PowerShell has neither the attribute nor the warning.</summary>
    private static bool IsWanted { get; } =
        !RuntimeInformation.FrameworkDescription.StartsWith(".NET Framework", StringComparison.Ordinal);

    public static ErrorRecord? Of(ErrorRecord? error) => error is not null && IsWanted ? new FlatError(error) : error;
}
