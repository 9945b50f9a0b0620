import datetime
import gc
import os
import secrets

os.environ["PREFECT_SERVER_ANALYTICS_ENABLED"] = "false"
os.environ["DO_NOT_TRACK"] = "1"
for name in ("PREFECT_API_URL", "PREFECT_API_KEY", "PREFECT_PROFILE"):  # never a developer's own server
    os.environ.pop(name, None)
for name in [name for name in os.environ if name.startswith(("AWS_", "PG"))]:  # nor their cloud or database
    del os.environ[name]
os.environ |= {
    "AWS_ENDPOINT_URL": "http://127.0.0.1:9",  # the `bucket` fixture has a server
    "AWS_ACCESS_KEY_ID": "made-up",
    "AWS_SECRET_ACCESS_KEY": "made-up-too",
    "AWS_REGION": "us-east-1",
    "AWS_EC2_METADATA_DISABLED": "true",
}

from pathlib import Path  # noqa: E402

import pytest  # noqa: E402
from hypothesis import HealthCheck, settings  # noqa: E402

import servers  # noqa: E402
from support import ROOT  # noqa: E402

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, max_examples=100, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Mark as slow each test that needs a server, which it asks for as a fixture or names in a parameter."""
    for item in items:
        parameters = item.callspec.params.values() if hasattr(item, "callspec") else []
        if any(name in ("postgres", "bucket") for name in [*item.fixturenames, *map(str, parameters)]):
            item.add_marker(pytest.mark.slow)


def pytest_collection_finish():
    gc.freeze()  # or each collection walks through all that Prefect, pandas and moto have imported


@pytest.fixture(autouse=True)
def _in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session", autouse=True)
def prefect_home(tmp_path_factory):
    home = tmp_path_factory.mktemp("prefect")
    os.environ["PREFECT_HOME"] = str(home)
    return home


@pytest.fixture(scope="session")
def published() -> Path:
    """Real ballots and score logs, which are not part of the project."""
    folder = ROOT.parent / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the folder of published data is not here")
    return folder


@pytest.fixture(scope="session")
def postgres_server():
    if not servers.postgres_programs() and not os.environ.get("CI"):
        pytest.skip("PostgreSQL is not installed")
    with servers.postgres() as database:
        yield database


@pytest.fixture
def postgres(postgres_server):
    """A new database on a real server."""
    name = f"club_{secrets.token_hex(4)}"
    postgres_server.sql(f"create database {name}")
    return postgres_server._replace(name=name)


@pytest.fixture(scope="session")
def s3_server():
    with servers.s3() as server:
        yield server


@pytest.fixture
def bucket(s3_server, monkeypatch):
    """A new bucket on moto's server."""
    monkeypatch.setenv("AWS_ENDPOINT_URL", s3_server.endpoint)
    yield s3_server.new_bucket()
    s3_server.filters.clear()


@pytest.fixture(params=["folder", "bucket"])
def place(request):
    """Where a warehouse can be, of each kind."""
    return "warehouse" if request.param == "folder" else f"{request.getfixturevalue('bucket').url}/warehouse"


@pytest.fixture(scope="session", autouse=True)
def _short_pauses():
    """A store that is down would otherwise be tried for half a minute."""
    from beatpath.pipeline.sources.bucket_settings import PATIENCE

    PATIENCE["retry_config"]["backoff"]["init_backoff"] = datetime.timedelta(milliseconds=20)


@pytest.fixture
def cli(capsys):
    """Call the command line in this process. Returns its status, output and errors."""
    from beatpath.cli import main

    def call(*arguments):
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return call
