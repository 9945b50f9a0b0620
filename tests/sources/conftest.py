import os
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from beatpath.pipeline.sources import downloading


@pytest.fixture
def serve(monkeypatch):
    """Start servers that give `answers` in turn, the last one for ever, and note each request's headers."""
    monkeypatch.setattr(downloading, "FIRST_PAUSE", 0.001)
    for name in list(os.environ):
        if name.lower().endswith("_proxy") or name.startswith("SSL_CERT_"):
            monkeypatch.delenv(name)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    finished = threading.Event()
    servers = []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            server = self.server
            server.requests.append({"path": self.path, **{name.lower(): value for name, value in self.headers.items()}})
            reply = server.answers.pop(0) if len(server.answers) > 1 else server.answers[0]
            if reply == "silence":
                finished.wait(30)
                return
            status, headers, body = reply
            self.send_response_only(status)
            for name, value in headers.items():
                if value is not None:
                    self.send_header(name, str(value))
            self.end_headers()
            self.wfile.write(body)

        def log_message(self, *arguments):
            """Keep the requests out of the test's output."""

    def start(tls=None):
        server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
        if tls:
            server.socket = tls.wrap_socket(server.socket, server_side=True)
        server.requests = []
        server.address = f"127.0.0.1:{server.server_port}"
        server.origin = f"{'https' if tls else 'http'}://{server.address}"
        server.url = f"{server.origin}/league.csv"
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        servers.append(server)
        return server

    yield start
    finished.set()
    for server in servers:
        server.shutdown()
        server.server_close()


@pytest.fixture
def site(serve):
    return serve()
