"""Proxy and certificate settings. Every address is a port on loopback that the test has opened."""

import socket
import ssl
import sys
from datetime import UTC, datetime
from ipaddress import ip_address

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from sources.answers import LOSS, WIN, answer, failure, fetch

import beatpath
from support import query, write

BROKEN_PROXIES = [
    ("socks5://ann:hunter2@{address}", "socksio"),
    ("socks4://ann:hunter2@{address}", "not the URL"),
    ("http://ann:hunter2/x@{address}", "not the URL"),
    ("http://[{address}", "not the URL"),
    ("http://127.0.0.1:{wrapped_port}", "not the URL"),
]


@pytest.fixture
def proxy(serve, site, monkeypatch):
    """A proxy that answers LOSS where the site answers WIN."""
    monkeypatch.delenv("no_proxy")
    monkeypatch.setitem(sys.modules, "socksio", None)
    server = serve()
    site.answers = [answer(body=WIN)]
    server.answers = [answer(body=LOSS)]
    return server


@pytest.fixture
def secure_site(serve):
    """An HTTPS server, whose certificate is in `trusted.pem`."""
    key = ec.generate_private_key(ec.SECP256R1())
    name = x509.Name.from_rfc4514_string("CN=test")
    builder = x509.CertificateBuilder(
        name, name, key.public_key(), 1, datetime(2020, 1, 1, tzinfo=UTC), datetime(2120, 1, 1, tzinfo=UTC)
    )
    builder = builder.add_extension(x509.SubjectAlternativeName([x509.IPAddress(ip_address("127.0.0.1"))]), False)
    pem = serialization.Encoding.PEM
    write("trusted.pem", builder.sign(key, hashes.SHA256()).public_bytes(pem))
    write("key.pem", key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()))
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain("trusted.pem", "key.pem")
    server = serve(tls)
    server.answers = [answer(body=WIN)]
    return server


@pytest.mark.parametrize("variable", ["ALL_PROXY", "http_proxy"])
@pytest.mark.parametrize(("value", "cause"), BROKEN_PROXIES)
def test_a_broken_proxy_is_named_where_it_is_needed(site, proxy, monkeypatch, variable, value, cause):
    monkeypatch.setenv(variable, value.format(address=proxy.address, wrapped_port=proxy.server_port + 2**16))
    message = failure(site.url)
    assert (variable.upper() in message, cause in message, "hunter" in message) == (True, True, False)
    assert site.requests == []
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    assert fetch(site.url) == WIN


def test_a_broken_proxy_costs_only_its_url(site, proxy, monkeypatch):
    monkeypatch.setenv("ALL_PROXY", f"socks5://{proxy.address}")
    summary = beatpath.run([site.url, write("local.csv", WIN)])
    assert (summary.n_processed, summary.n_refused) == (1, 1)
    assert query("select source, code from problems where severity = 'error'") == [(site.url, "unreachable")]


def test_only_the_proxy_for_the_scheme_is_used(site, proxy, monkeypatch):
    monkeypatch.setenv("HTTPS_PROXY", f"socks4://{proxy.address}")
    assert fetch(site.url) == WIN
    monkeypatch.setenv("ALL_PROXY", f"socks5://{proxy.address}")
    monkeypatch.setenv("HTTP_PROXY", f"ann:hunter2@{proxy.address}")
    assert fetch(site.url) == LOSS
    assert (proxy.requests[0]["path"], proxy.requests[0]["proxy-authorization"]) == (site.url, "Basic YW5uOmh1bnRlcjI=")


@pytest.mark.parametrize("no_proxy", ["*", "a.test, *", "http://127.0.0.1", "[::1, a:b:c, 127.0.0.1"])
def test_the_forms_of_no_proxy(site, proxy, monkeypatch, no_proxy):
    monkeypatch.setenv("HTTP_PROXY", proxy.origin)
    monkeypatch.setenv("NO_PROXY", no_proxy)
    assert fetch(site.url) == WIN


def test_the_proxy_is_chosen_anew_after_a_redirect(site, proxy, serve, monkeypatch):
    monkeypatch.setenv("HTTP_PROXY", proxy.origin)
    monkeypatch.setenv("NO_PROXY", site.address)
    site.answers = [answer(302, Location=serve().url)]
    assert (fetch(site.url), len(site.requests)) == (LOSS, 1)


def test_a_proxy_that_is_down_is_named(site, proxy, monkeypatch):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        monkeypatch.setenv("HTTP_PROXY", f"http://127.0.0.1:{deaf.getsockname()[1]}")
        assert "through the proxy in HTTP_PROXY" in failure(site.url)


def test_a_refused_tunnel_is_named(secure_site, proxy, monkeypatch):
    monkeypatch.setenv("HTTPS_PROXY", proxy.origin)
    message = failure(secure_site.url)
    assert ("501" in message, "HTTPS_PROXY" in message) == (True, True)


@pytest.mark.parametrize(
    ("variable", "value"), [("SSL_CERT_FILE", "missing"), ("SSL_CERT_FILE", "key.pem"), ("SSL_CERT_DIR", "missing")]
)
def test_broken_certificates_matter_only_to_https(site, secure_site, monkeypatch, variable, value):
    monkeypatch.setenv(variable, value)
    site.answers = [answer(body=WIN), answer(302, Location=secure_site.url)]
    assert fetch(site.url) == WIN
    assert variable in failure(site.url)
    assert variable in failure(secure_site.url)


def test_certificates_are_verified(secure_site, monkeypatch):
    assert "CERTIFICATE_VERIFY_FAILED" in failure(secure_site.url)
    monkeypatch.setenv("SSL_CERT_FILE", "trusted.pem")
    monkeypatch.setenv("SSL_CERT_DIR", "missing")
    assert fetch(secure_site.url) == WIN
