"""A signal that arrives while Python runs a finalizer, where exceptions are dropped."""

import signal
import time

import pytest

from beatpath.cli.commands import rank


@pytest.fixture(autouse=True)
def interruptible():
    """A shell has the commands that it starts in the background ignore SIGINT."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_during_a_finalizer_still_stops_the_command(cli, monkeypatch, stop):
    class Garbage:
        def __del__(self):
            signal.raise_signal(stop)

    def long_command(arguments):
        Garbage()
        time.sleep(20)
        return 0

    monkeypatch.setattr(rank, "main", long_command)
    assert cli("rank", "any.csv") == (128 + stop, "", "stopped\n")
