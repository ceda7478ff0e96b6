using System.Net;
using System.Net.Http.Headers;
using System.Text;
using System.Text.RegularExpressions;
using Qpmtn.Formats.Messages;

namespace Qpmtn.Formats.Copying;

/// <summary>
/// A URL with the caller's headers. Any header, the user information and the query may be secrets. They go only to
/// the URL's own origin, so redirects are followed here, and they are in no message.
/// </summary>
internal sealed class WebResource
{
    private const int MaxRedirects = 20;

    private static readonly string[] OwnHeaders = ["Range", "If-Range", "Accept-Encoding"];

    private readonly Uri _url;
    private readonly List<(string Name, string Value)> _headers;
    private readonly TimeSpan _timeout;

    /// <param name="url">The URL, as typed.</param>
    /// <param name="headers">The caller's headers.</param>
    /// <param name="timeout">How long the server may be silent.</param>
    public WebResource(string url, IEnumerable<(string Name, string Value)> headers, TimeSpan timeout)
    {
        _url =
            Uri.TryCreate(url, UriKind.Absolute, out var parsed) && IsHttp(parsed) ? parsed : throw CopyErrors.BadUrl();
        _timeout = timeout;
        _headers = [.. headers];
        _headers.ForEach(CheckHeader);
        if (_url.UserInfo.Length > 0 && !_headers.Exists(header => IsNamed(header.Name, "Authorization")))
        {
            _headers.Add(("Authorization", BasicCredentials(_url.UserInfo)));
        }
    }

    /// <summary>The URL without what may be secret.</summary>
    public string Name => _url.GetComponents(UriComponents.SchemeAndServer | UriComponents.Path, UriFormat.UriEscaped);

    /// <summary>One for the process, so that calls reuse connections.</summary>
    private static HttpClient Client => LazyClient.Value;

    private static Lazy<HttpClient> LazyClient { get; } = new(NewClient);

    /// <summary>Whether a source is meant as a URL. A drive's name before "://" is a single letter.</summary>
    public static bool IsUrl(string source) =>
        source.Contains("://") && Regex.IsMatch(source, @"^\s*[A-Za-z][A-Za-z0-9+.-]+://");

    /// <summary>Asks for the bytes from one position to another, inclusive, and returns after the headers.</summary>
    public HttpResponseMessage Get(long first, long? last, CancellationToken stop)
    {
        var url = _url;
        bool isTrusted = true;
        for (int redirects = 0; redirects <= MaxRedirects; redirects++)
        {
            isTrusted &= url.Scheme == _url.Scheme && url.Authority == _url.Authority;
            var response = Send(NewRequest(url, first, last, isTrusted), stop);
            if ((int)response.StatusCode is not (301 or 302 or 303 or 307 or 308))
            {
                return response;
            }

            using (response)
            {
                url = RedirectTarget(url, response);
            }
        }

        throw CopyErrors.DownloadFailed(Name, $"It was redirected over {MaxRedirects} times.");
    }

    /// <summary>Waits for the network. In .NET Framework a read does not heed a cancellation token.</summary>
    public TResult Wait<TResult>(Task<TResult> task, CancellationToken stop)
    {
        if (!task.IsCompleted && Task.WaitAny([task], (int)_timeout.TotalMilliseconds, stop) < 0)
        {
            throw CopyErrors.NoAnswer(Name, _timeout);
        }

        return task.GetAwaiter().GetResult();
    }

    public static bool IsNetworkFailure(Exception failure) =>
        failure is HttpRequestException or IOException or WebException;

    /// <summary>The cause is left out, since its message may quote what was sent, or a proxy's password.</summary>
    public InputException Explain(Exception failure)
    {
        string message = Regex.Replace(failure.GetBaseException().Message, @"//[^/\s]*@", "//");
        var secrets = _headers.Select(header => header.Value).Append(_url.Query.TrimStart('?'));
        foreach (string secret in secrets.Where(secret => secret.Length > 0))
        {
            message = message.Replace(secret, "***");
        }

        return CopyErrors.DownloadFailed(Name, $"{Printable.Clean(message).TrimEnd('.')}.");
    }

    private static HttpClient NewClient()
    {
        var handler = new HttpClientHandler
        {
            AllowAutoRedirect = false,
            UseCookies = false,

            // .NET Framework allows two by default.
            MaxConnectionsPerServer = int.MaxValue,
        };
        return new HttpClient(handler) { Timeout = Timeout.InfiniteTimeSpan };
    }

    private static bool IsHttp(Uri url) => url.Scheme is "http" or "https";

    private static bool IsNamed(string name, string wanted) => name.Equals(wanted, StringComparison.OrdinalIgnoreCase);

    private static void CheckHeader((string Name, string Value) header)
    {
        if (Array.Exists(OwnHeaders, own => IsNamed(header.Name, own)))
        {
            throw CopyErrors.BadHeader(header.Name, "is set by Copy-QpmtnRange itself");
        }

        using var trial = new HttpRequestMessage();
        if (!trial.Headers.TryAddWithoutValidation(header.Name, ""))
        {
            // A whole header line may have been given as the name.
            throw CopyErrors.BadHeader(Regex.Match(header.Name, @"^[\w-]*").Value, "has no name of a request header");
        }

        if (header.Value.Any(letter => letter is (< ' ' or > '~') and not '\t'))
        {
            throw CopyErrors.BadHeader(header.Name, "has a line break, or another character that is not plain ASCII");
        }
    }

    private static string BasicCredentials(string userInfo)
    {
        string pair = Uri.UnescapeDataString(userInfo.Contains(':') ? userInfo : userInfo + ":");
        return "Basic " + Convert.ToBase64String(Encoding.UTF8.GetBytes(pair));
    }

    private HttpRequestMessage NewRequest(Uri url, long first, long? last, bool isTrusted)
    {
        var request = new HttpRequestMessage(HttpMethod.Get, url);
        request.Headers.Range = new RangeHeaderValue(first, last);
        request.Headers.AcceptEncoding.ParseAdd("identity");
        foreach (var (name, value) in isTrusted ? _headers : [])
        {
            request.Headers.TryAddWithoutValidation(name, value);
        }

        if (!request.Headers.Contains("User-Agent"))
        {
            request.Headers.UserAgent.ParseAdd("Qpmtn");
        }

        return request;
    }

    private HttpResponseMessage Send(HttpRequestMessage request, CancellationToken stop)
    {
        using var abort = new CancellationTokenSource();
        var sending = Client.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, abort.Token);
        try
        {
            return Wait(sending, stop);
        }
        catch (Exception failure) when (IsNetworkFailure(failure))
        {
            throw Explain(failure);
        }
        finally
        {
            if (!sending.IsCompleted)
            {
                abort.Cancel();
            }
        }
    }

    private Uri RedirectTarget(Uri from, HttpResponseMessage response)
    {
        if (response.Headers.Location is not { } location || !Uri.TryCreate(from, location, out var to) || !IsHttp(to))
        {
            throw CopyErrors.DownloadFailed(Name, "It was redirected to no http or https URL.");
        }

        if (from.Scheme == "https" && to.Scheme == "http")
        {
            throw CopyErrors.DownloadFailed(Name, "It was redirected from https to http, which is not secure.");
        }

        return to;
    }
}
