namespace Qpmtn.Formats.Copying;

/// <summary>An open source that has been checked against a <see cref="RangeRequest"/>, and is at its offset.</summary>
internal interface IRangeSource : IDisposable
{
    /// <summary>The length of the whole source.</summary>
    long Length { get; }

    /// <summary>Reads from 1 to <paramref name="count"/> bytes of the range, or throws.</summary>
    int Read(byte[] buffer, int count);

    /// <summary>Throws unless the bytes that were read are all of one version of the source.</summary>
    void Complete();
}
