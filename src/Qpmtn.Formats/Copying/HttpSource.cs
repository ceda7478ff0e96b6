using System.Net;

namespace Qpmtn.Formats.Copying;

/// <summary>
/// Reads a range by HTTP range requests (RFC 9110, sections 14 and 15.3.7). After a reply that is shorter than asked
/// for, or is cut off, it asks for the rest. All replies must agree in the complete length and the validators.
/// </summary>
internal sealed class HttpSource(WebResource resource, RangeRequest range, CancellationToken stop) : IRangeSource
{
    private HttpResponseMessage? _response;
    private Stream _body = Stream.Null;
    private Representation? _first;
    private long _position = range.Offset;
    private long _bodyStart;
    private long _bodyEnd;

    public long Length => _first!.Length;

    public static HttpSource Open(WebResource resource, RangeRequest range, CancellationToken stop)
    {
        var source = new HttpSource(resource, range, stop);
        try
        {
            source.RequestRest();
            return source;
        }
        catch
        {
            source.Dispose();
            throw;
        }
    }

    public int Read(byte[] buffer, int count)
    {
        while (true)
        {
            if (_position == _bodyEnd)
            {
                Complete();
                RequestRest();
            }

            int read = ReadBody(buffer, (int)Math.Min(count, _bodyEnd - _position), out var failure);
            if (read > 0)
            {
                _position += read;
                return read;
            }

            if (_position == _bodyStart)
            {
                throw resource.Explain(failure ?? new IOException("The reply ended before its first byte."));
            }

            RequestRest();
        }
    }

    /// <summary>Reading a body to its end also frees the connection for the next call.</summary>
    public void Complete()
    {
        if (_position == _bodyEnd && ReadBody(new byte[1], 1, out _) > 0)
        {
            throw CopyErrors.DownloadFailed(resource.Name, "The reply has more bytes than it should.");
        }
    }

    public void Dispose()
    {
        _body.Dispose();
        _response?.Dispose();
    }

    private int ReadBody(byte[] buffer, int count, out Exception? failure)
    {
        failure = null;
        try
        {
            return resource.Wait(_body.ReadAsync(buffer, 0, count, stop), stop);
        }
        catch (Exception cut) when (WebResource.IsNetworkFailure(cut))
        {
            failure = cut;
            return 0;
        }
    }

    private void RequestRest()
    {
        Dispose();
        _body = Stream.Null;

        // No request names an empty range. One for the first byte shows that the source is there, and its length.
        (long first, long? last) = range.Length == 0 ? (0, 0) : (_position, range.Offset + range.Length - 1);
        _response = resource.Get(first, last, stop);
        long length = CompleteLength(_response, first);
        range.CheckLength(resource.Name, length);
        if (_response.IsSuccessStatusCode)
        {
            CheckRepresentation(_response, length);
        }

        _first ??= new Representation(length, null, null);
        _bodyStart = _bodyEnd = _position;
        if (_position < range.EndIn(length))
        {
            _bodyEnd = EndOfBody(_response, length);
            _body = resource.Wait(_response.Content.ReadAsStreamAsync(), stop);
        }
        else if (length != Length)
        {
            throw CopyErrors.ChangedWhileRead(resource.Name);
        }
    }

    private long CompleteLength(HttpResponseMessage response, long first)
    {
        var headers = response.Content.Headers;
        if (response.IsSuccessStatusCode && headers.ContentEncoding.Any(coding => !IsToken(coding, "identity")))
        {
            throw CopyErrors.RangeNotSupported(resource.Name, "compresses its reply, though it was asked not to");
        }

        long? length = response.StatusCode switch
        {
            HttpStatusCode.OK => headers.ContentLength,
            HttpStatusCode.PartialContent => headers.ContentRange?.Length,
            HttpStatusCode.RequestedRangeNotSatisfiable => headers.ContentRange?.Length
                ?? (first == 0 ? 0 : throw CopyErrors.SourceTooShort(resource.Name, null, first + 1)),
            var status => throw CopyErrors.BadStatus(resource.Name, status),
        };
        if ((length ?? range.ExpectedLength) is { } known)
        {
            return known;
        }

        throw response.StatusCode == HttpStatusCode.OK ? CopyErrors.RangesIgnored(resource.Name)
        : headers.ContentRange is null ? CopyErrors.OtherRange(resource.Name, _position)
        : CopyErrors.LengthUnknown(resource.Name);
    }

    private void CheckRepresentation(HttpResponseMessage response, long length)
    {
        // The typed property is null for an ETag without quotes, which some servers send.
        string? eTag = response.Headers.TryGetValues("ETag", out var values) ? values.First() : null;
        var current = new Representation(length, eTag, response.Content.Headers.LastModified?.UtcDateTime);
        range.CheckETag(resource.Name, current.ETag);
        range.CheckLastModified(resource.Name, current.LastModifiedUtc);
        _first ??= current;
        if (current != _first)
        {
            throw CopyErrors.ChangedWhileRead(resource.Name);
        }
    }

    /// <summary>Where the body ends in the source, if it begins at the position that was asked for.</summary>
    private long EndOfBody(HttpResponseMessage response, long length)
    {
        if (response.StatusCode == HttpStatusCode.OK)
        {
            bool wantsAll = _position == 0 && range.EndIn(length) == length;
            return wantsAll ? length : throw CopyErrors.RangesIgnored(resource.Name);
        }

        var headers = response.Content.Headers;
        if (
            response.StatusCode != HttpStatusCode.PartialContent
            || headers.ContentRange is not { From: { } first, To: { } last } sent
            || !IsToken(sent.Unit, "bytes")
            || first != _position
            || last >= length
        )
        {
            throw CopyErrors.OtherRange(resource.Name, _position);
        }

        if (headers.ContentLength is { } bodyLength && bodyLength != last - first + 1)
        {
            throw CopyErrors.DownloadFailed(resource.Name, "The reply's Content-Length and Content-Range disagree.");
        }

        return last + 1;
    }

    private static bool IsToken(string text, string token) => text.Equals(token, StringComparison.OrdinalIgnoreCase);

    private sealed record Representation(long Length, string? ETag, DateTime? LastModifiedUtc);
}
