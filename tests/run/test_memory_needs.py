import pickle
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import psutil
import pytest

import beatpath
from beatpath.pipeline.ingest.read_source import read_source, with_rules
from beatpath.pipeline.run import memory_needs
from beatpath.pipeline.run.inputs import make_inputs
from beatpath.pipeline.run.memory_needs import check_memory, memory_needed
from support import GAMES, write

MB = 10**6
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")


def season(teams, days=1, **options):
    """Return a ring of teams, each of which beats the next."""
    games = range(max(teams, days))
    rows = (f"{1900 + g % days}-01-01,T{g % teams},T{(g + 1) % teams},1,0\n" for g in games)
    path = write("ring.csv", f"date,{GAMES}{''.join(rows)}")
    listing = make_inputs(path, None, {"by": ["none"], **options}).listing(Path.cwd(), Path.cwd())
    (source,) = listing.sources.values()
    (contest,) = with_rules(read_source(source), source).contests
    return contest


def refusal(contest):
    with pytest.raises(beatpath.InputError) as caught:
        check_memory(contest)
    assert (caught.value.source, caught.value.code) == ("ring.csv", "too-large")
    return caught.value.message


def in_new_process(script, *contests):
    write("contests.pickle", pickle.dumps(contests))
    start = "import pickle, pathlib; contests = pickle.loads(pathlib.Path('contests.pickle').read_bytes())"
    return subprocess.run([sys.executable, "-c", start + script], capture_output=True, text=True)


@pytest.fixture
def machine(monkeypatch):
    """Stand in for the system's memory, and for its cgroups under the current folder."""
    memory = SimpleNamespace(available=10**12, free=0)
    monkeypatch.setattr(psutil, "virtual_memory", lambda: memory)
    monkeypatch.setattr(psutil, "swap_memory", lambda: memory)
    monkeypatch.setattr(memory_needs, "_OWN_CGROUPS", Path("own"))
    monkeypatch.setattr(memory_needs, "_CGROUP_ROOT", Path("cgroup"))
    return memory


def test_only_a_contest_that_cannot_fit_is_refused(machine):
    contest = season(2000)
    machine.available = memory_needed(contest)
    check_memory(contest)
    machine.available = 20 * MB
    assert refusal(contest) == "'ring' has 2,000 entrants and needs at least 32 MB of memory, but 20 MB is free"
    machine.free = 12 * MB  # of swap
    check_memory(contest)


@pytest.mark.parametrize(
    ("options", "advice"),
    [
        ({"pair_limit": 2000}, "--pair-limit 0"),
        ({"score": "mean", "strength": "ratio"}, "--score total --strength margin"),
        ({"compare": True, "tally": "kernel", "history": True}, "--no-compare --tally auto"),
    ],
)
def test_the_refusal_names_the_options_that_lower_the_need(machine, options, advice):
    machine.available = 40 * MB
    assert refusal(season(2000, **options)).endswith(f"is free. With `{advice}` it needs at least 32 MB")


def test_a_history_needs_memory_by_its_steps(machine):
    machine.available = MB
    check_memory(season(1000, days=5, history=True))
    assert "`--no-history`" in refusal(season(1000, days=190, history=True))


@pytest.mark.parametrize(
    ("own", "folder", "limit", "usage", "prefix", "unlimited"),
    [
        ("0::/jobs/one", "cgroup", "memory.max", "memory.current", "", "max"),
        ("4:memory:/jobs/one", "cgroup/memory", "memory.limit_in_bytes", "memory.usage_in_bytes", "total_", 2**63),
    ],
)
def test_a_limit_on_a_cgroup_above_counts(machine, own, folder, limit, usage, prefix, unlimited):
    write("own", f"1:cpu:/\n{own}\n")
    for group, most in (("jobs", 100 * MB), ("jobs/one", unlimited)):
        write(f"{folder}/{group}/{limit}", f"{most}\n")
        write(f"{folder}/{group}/{usage}", f"{90 * MB}\n")
        write(f"{folder}/{group}/memory.stat", f"{prefix}active_file {MB}\n{prefix}inactive_file {4 * MB}\n")
    assert "but 15 MB is free" in refusal(season(2000))


def test_the_system_is_not_asked_about_a_small_contest(monkeypatch):
    monkeypatch.setattr(memory_needs, "_memory_free", lambda: pytest.fail("asked"))
    check_memory(season(200, history=True, compare=True))


@on_linux
def test_a_limit_on_address_space_counts():
    script = """
import psutil
from beatpath.pipeline.run.memory_needs import check_memory
process = psutil.Process()
process.rlimit(psutil.RLIMIT_AS, (process.memory_info().vms + 100 * 10**6, psutil.RLIM_INFINITY))
for contest in contests:
    check_memory(contest)
"""
    assert "5,000 entrants and needs at least 200 MB" in in_new_process(script, season(2000), season(5000)).stderr


@pytest.mark.slow
@on_linux
@pytest.mark.parametrize(
    ("teams", "options"),
    [
        (4000, {}),
        (4000, {"compare": True}),
        (3000, {"strength": "winning-votes"}),
        (3000, {"tally": "kernel"}),
        (2000, {"score": "mean"}),
        (1000, {"pair_limit": 1000}),
    ],
    ids=str,
)
def test_the_estimate_is_below_the_measured_peak_but_near_it(teams, options):
    script = """
import re
from beatpath.pipeline.run import stages
def count(contest):
    stages.rank([contest], stages.tally([contest]), None)
def memory(field):
    return 1024 * int(re.search(field + r":\\s+(\\d+)", pathlib.Path("/proc/self/status").read_text())[1])
count(contests[0])  # loads the kernels
pathlib.Path("/proc/self/clear_refs").write_text("5")  # forgets the peak so far
before = memory("VmRSS")
count(contests[1])
print(memory("VmHWM") - before)
"""
    contest = season(teams, **options)
    peak = int(in_new_process(script, season(210, **options), contest).stdout)
    assert peak / 2.5 < memory_needed(contest) < peak
