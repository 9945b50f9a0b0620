"""Connect as the environment's proxy and certificate settings say, reading only those that a request needs."""

import os
import ssl
import urllib.request
from pathlib import Path

import httpx

_PORTS = {"http": 80, "https": 443}


class UnreachableError(Exception):
    """A failure that another attempt would not mend. Its text holds no credentials."""


def _has_address(url: httpx.URL) -> bool:
    is_ipv6 = ":" in url.host
    if not url.host or ("%" in url.host and not is_ipv6):  # httpx escapes what no host name may hold
        return False
    return 0 <= (url.port or 0) < 2**16  # the resolver would wrap a larger port around


def _bypasses_proxy(url: httpx.URL, no_proxy: str) -> bool:
    entries = [entry.strip().removeprefix(f"{url.scheme}://") for entry in no_proxy.split(",")]
    if "*" in entries:
        return True
    address = f"{url.host}:{url.port or _PORTS[url.scheme]}"
    return bool(urllib.request.proxy_bypass_environment(address, {"no": ",".join(entries)}))  # type: ignore[attr-defined]


def _proxy_setting(url: httpx.URL) -> tuple[str, str] | None:
    """Return the name and the value of the proxy variable that applies to a URL."""
    settings = urllib.request.getproxies()
    if _bypasses_proxy(url, settings.get("no", "")):
        return None
    for scheme in (url.scheme, "all"):
        if settings.get(scheme):
            return f"{scheme.upper()}_PROXY", settings[scheme]
    return None


def _proxy(variable: str, value: str) -> httpx.Proxy:
    malformed = UnreachableError(f"{variable} is not the URL of an HTTP or SOCKS5 proxy")  # it may hold a password
    try:
        proxy = httpx.Proxy(value if "://" in value else f"http://{value}")
    except (ValueError, httpx.InvalidURL):
        raise malformed from None
    if not _has_address(proxy.url):
        raise malformed
    return proxy


def _ssl_context(url: httpx.URL) -> ssl.SSLContext:
    if url.scheme == "http":
        return ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)  # httpx wants one; this one loads nothing and trusts nobody
    file = os.environ.get("SSL_CERT_FILE")
    folders = os.environ.get("SSL_CERT_DIR")
    if folders and not file and not any(Path(folder).is_dir() for folder in folders.split(os.pathsep)):
        raise UnreachableError(f"SSL_CERT_DIR names {folders}, which is not a folder")
    try:
        return httpx.create_ssl_context()
    except OSError as error:
        culprit = error.filename or (f"SSL_CERT_FILE ({file})" if file else "the certificates")
        raise UnreachableError(f"{culprit} cannot be used: {error.strerror}") from None


def _open_transport(url: httpx.URL, proxy_setting: tuple[str, str] | None) -> httpx.HTTPTransport:
    if proxy_setting is None:
        return httpx.HTTPTransport(verify=_ssl_context(url))
    variable, value = proxy_setting
    try:
        return httpx.HTTPTransport(proxy=_proxy(variable, value), verify=_ssl_context(url))
    except ImportError:
        raise UnreachableError(f"{variable} names a SOCKS proxy, which needs `pip install socksio`") from None


class EnvironmentTransport(httpx.BaseTransport):
    """Sets up each connection when it is needed. A plain httpx client fails on any broken setting, needed or not."""

    def __init__(self) -> None:
        self._opened: list[httpx.HTTPTransport] = []

    def handle_request(self, request: httpx.Request) -> httpx.Response:
        url = request.url
        if url.scheme not in _PORTS or not _has_address(url):
            raise UnreachableError("it leads to an address that is not a valid http:// or https:// URL")
        proxy_setting = _proxy_setting(url)
        transport = _open_transport(url, proxy_setting)
        self._opened.append(transport)
        try:
            return transport.handle_request(request)
        except (httpx.ConnectError, httpx.ConnectTimeout, httpx.ProxyError) as error:
            if proxy_setting is None:
                raise
            variable, _ = proxy_setting
            raise type(error)(f"{error} (through the proxy in {variable})") from None

    def close(self) -> None:
        for transport in self._opened:
            transport.close()
