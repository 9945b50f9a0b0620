"""What the environment sets, and what the command line sets in it."""

import os
import subprocess
import sys


def test_the_thread_limit_of_polars_holds_for_duckdb():
    script = (
        "from beatpath.pipeline.core import sql_engine;"
        "print(sql_engine.execute(\"select current_setting('threads')\").item())"
    )
    environment = os.environ | {"POLARS_MAX_THREADS": "7"}
    assert subprocess.check_output([sys.executable, "-c", script], env=environment, text=True) == "7\n"


def test_analytics_are_off_unless_the_user_has_set_them(monkeypatch, cli):
    monkeypatch.setattr(os, "environ", {"DO_NOT_TRACK": "yes"})
    cli("query", "--list")
    assert (os.environ["PREFECT_SERVER_ANALYTICS_ENABLED"], os.environ["DO_NOT_TRACK"]) == ("false", "yes")
