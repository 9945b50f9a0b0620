"""Whatever happens to the sources and the parts between runs, nothing is lost unnoticed, and all can be made good."""

import random
import shutil
from collections import Counter
from pathlib import Path

import pytest

import beatpath
from beatpath.pipeline.run import batches
from beatpath.pipeline.warehouse import compaction
from support import BAD, DAMAGES, GAMES, LOSS, WIN, contents, query, seeds, write

LOGS = [WIN, LOSS, WIN + "B,C,2,1\nC,A,0,0\n", GAMES + "A,B,,\n", GAMES, BAD]
OTHERS = ["ranking\nA>B\nC>A\n", "ranking\nA>B\n", "season," + GAMES + "1,A,B,1,0\n1,C,D,2,0\n2,A,B,,\n"]
FILES = ["in/a.csv", "in/b.csv", "in/disk/c.csv", "days/1.csv", "days/2.csv", "days/3.csv"]
UNLISTED = ["z.csv", "days/1.csv"]  # as sources of their own
CONFIG = """
sources = [{path = "in"}, {path = "days", combine = "League"}]
options = {history = true, bootstrap = 3, compare = true}
"""
RECORDS = """
select source, contest_id, sum(n) from contests join (
    select contest_id, 1 as n from games
    union all select contest_id, any_value(count) from ballots group by contest_id, ballot_id
) using (contest_id) group by all
"""


def records():
    return Counter({(source, contest): n for source, contest, n in query(RECORDS)})


def edit(rng):
    name = rng.choice(FILES)
    write(name, rng.choice(LOGS + OTHERS * name.startswith("in")))


def delete(rng):
    Path(rng.choice(FILES)).unlink(missing_ok=True)


def hide(rng):
    """Unmount a folder, or mount it again."""
    folder = Path(rng.choice(["in", "in/disk", "days"]))
    away = Path(f".{folder.name}")
    if away.exists():
        shutil.rmtree(folder, ignore_errors=True)
        folder.parent.mkdir(exist_ok=True)
        away.rename(folder)
    elif folder.exists():
        folder.rename(away)
        folder.mkdir()


def damage(rng):
    # Parts have random names, so they are chosen by their sources.
    parts = query("select part, files from store.parts join store.sources using (part) order by source")
    part, files = rng.choice(parts)
    if files and (path := Path("warehouse/parts", part, rng.choice(files))).is_file() and path.stat().st_size:
        rng.choice(list(DAMAGES.values()))(path)


def was_deleted(source, before):
    """Tell whether a file of a source has gone from a folder that is still in reach."""
    paths = [Path(origin) for origin in before[source]]
    return any(not path.exists() and any(Path(path.parts[0]).iterdir()) for path in paths)


def run_and_check(rng, before, origins):
    paths, prune = rng.choice([None, None, None, *UNLISTED]), rng.random() < 0.4
    summary = beatpath.run(paths, config="beatpath.toml", prune=prune)
    findings = query("select source, code from problems")
    reported = {source for source, code in findings if code in ("shrunk", "vanished", "damaged")}
    for source, _ in before - records():
        is_unlisted = paths is None and source in UNLISTED
        assert source in reported or (prune and (is_unlisted or was_deleted(source, origins))), source
    assert summary.n_refused or "damaged" not in dict(findings).values()


@pytest.mark.parametrize("seed", seeds(quick=1, in_all=8))
def test_any_history_of_runs_loses_nothing_unnoticed_and_ends_like_a_fresh_run(seed, monkeypatch):
    rng = random.Random(seed)
    monkeypatch.setattr(batches, "BATCH_BYTES", rng.choice([1, 10_000, 2**20]))
    monkeypatch.setattr(compaction, "_MOST_SMALL", 2)
    write("beatpath.toml", CONFIG)
    write("z.csv", WIN)
    for name in FILES:
        write(name, rng.choice(LOGS[:3]))
    beatpath.run()
    origins = dict(query("select source, origins from store.sources"))
    for _ in range(7):
        before = records()
        for source, held in query("select source, origins from store.sources"):
            origins[source] = {*held, *origins.get(source, ())}
        for event in rng.choices([edit, delete, hide, damage], [3, 1, 1, 2], k=rng.randint(1, 3)):
            event(rng)
        run_and_check(rng, before, origins)

    for name in FILES:  # a bad file would keep its last good results, which a fresh run never had
        if name.endswith(("a.csv", "1.csv")) or (Path(name).exists() and Path(name).read_text() == BAD):
            write(name, LOSS)
    beatpath.run(prune=True, force=True)
    beatpath.run(warehouse="fresh")
    assert contents() == contents("fresh")
