"""Start a real PostgreSQL, and moto's S3, on 127.0.0.1."""

import contextlib
import logging
import os
import secrets
import shutil
import socket
import subprocess
import tempfile
import threading
import time
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote

PASSWORD = "s3same@/:%#?x"


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def postgres_programs():
    found = shutil.which("initdb") or max(Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=None)
    return found and Path(found).resolve().parent


class Database(NamedTuple):
    port: int
    name: str = "postgres"

    def address(self, password=None):
        return f"postgresql://club:{password or quote(PASSWORD, safe='')}@127.0.0.1:{self.port}/{self.name}"

    def psql(self, *arguments):
        return [postgres_programs() / "psql", self.address(), "-XAtq", "-v", "ON_ERROR_STOP=1", *arguments]

    def sql(self, statements):
        """Return what psql prints, a line for each row."""
        done = subprocess.run(self.psql("-c", statements), capture_output=True, text=True)
        assert not done.returncode, done.stderr
        return done.stdout.splitlines()


@contextlib.contextmanager
def postgres():
    programs, database = postgres_programs(), Database(free_port())
    account = {"user": "nobody"} if os.geteuid() == 0 else {}  # it refuses to run as root
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "password").write_text(PASSWORD)
        for path in (folder, f"{folder}/password") if account else ():
            shutil.chown(path, **account)
        create = [programs / "initdb", "data", "-U", "club", "--pwfile", "password", "-A", "md5", "-E", "UTF8", "-N"]
        subprocess.run([*create, "--no-locale"], cwd=folder, check=True, stdout=subprocess.DEVNULL, **account)
        start = [programs / "postgres", "-D", "data", "-h", "127.0.0.1", "-p", str(database.port), "-k", "", "-F"]
        with subprocess.Popen(start, cwd=folder, stderr=subprocess.DEVNULL, **account) as server:
            try:
                while subprocess.run(database.psql("-c", "select"), capture_output=True).returncode:
                    assert server.poll() is None, "PostgreSQL did not start"
                    time.sleep(0.1)
                yield database
            finally:
                server.send_signal(3)  # at once, whoever is connected


class Bucket(NamedTuple):
    client: object
    name: str
    requests: list
    filters: list

    @property
    def url(self):
        return f"s3://{self.name}"

    def put(self, key, content):
        self.client.put_object(Bucket=self.name, Key=key, Body=content)

    def delete(self, key):
        self.client.delete_object(Bucket=self.name, Key=key)

    def objects(self):
        keys = [each["Key"] for each in self.client.list_objects_v2(Bucket=self.name).get("Contents", [])]
        return {key: self.client.get_object(Bucket=self.name, Key=key)["Body"].read() for key in keys}


class S3(NamedTuple):
    endpoint: str
    requests: list  # each one's method and path
    filters: list  # the first, if any, answers each request. It also gets the store's application

    def new_bucket(self):
        import boto3

        keys = {"aws_access_key_id": "made-up", "aws_secret_access_key": "made-up-too", "region_name": "us-east-1"}
        client, name = boto3.client("s3", endpoint_url=self.endpoint, **keys), f"club-{secrets.token_hex(4)}"
        client.create_bucket(Bucket=name)
        return Bucket(client, name, self.requests, self.filters)


@contextlib.contextmanager
def s3():
    from moto.server import ThreadedMotoServer

    logging.getLogger("werkzeug").setLevel(logging.ERROR)
    server, requests = ThreadedMotoServer("127.0.0.1", port := free_port(), verbose=False), []
    server.start()
    application, filters, writing = server._server.app, [], threading.Lock()

    def recording(request, respond):
        requests.append((request["REQUEST_METHOD"], request["PATH_INFO"]))
        is_write = request["REQUEST_METHOD"] == "PUT"
        with writing if is_write else contextlib.nullcontext():  # moto tests a condition and writes in two steps
            return filters[0](request, respond, application) if filters else application(request, respond)

    server._server.app = recording
    try:
        yield S3(f"http://127.0.0.1:{port}", requests, filters)
    finally:
        server.stop()
