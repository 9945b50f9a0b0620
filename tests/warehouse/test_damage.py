"""A damaged part is noticed, and mended from the sources or else saved as far as it is intact."""

import shutil
import zipfile
from pathlib import Path

import pytest

import beatpath
from support import DAMAGES, LOSS, ROOT, WIN, contents, counts, query, standing, thinned, winners, write


def part_file(table):
    ((part,),) = query("select part from store.parts where age = 0")
    return next(Path("warehouse/parts", part).glob(f"{table}-*"))


@pytest.mark.parametrize("damage", thinned(DAMAGES, 4))
@pytest.mark.parametrize("table", ["games", "rankings"])
def test_its_sources_are_counted_again_though_the_run_names_none(damage, table, cli):
    with zipfile.ZipFile("all.zip", "w") as archive:
        archive.writestr("a.csv", WIN)
    write("days/1.csv", WIN)
    write("beatpath.toml", 'sources = [{path = "all.zip", cap = 2}, {path = "days", combine = "L", history = true}]')
    beatpath.run()
    Path("beatpath.toml").unlink()
    before = contents()
    DAMAGES[damage](part_file(table))
    status, output, _ = cli("check")
    assert (status, "damaged: parts/" in output) == (1, True)
    summary = beatpath.run(write("empty.csv", "home,away,score\n"))
    assert (counts(summary), "damaged" in [problem.code for problem in summary.problems]) == ((3, 0, 0, 0), True)
    assert contents() | {"problems": []} == before | {"problems": []}
    assert cli("check")[0] == 0


def test_without_its_sources_a_small_table_is_restored_whole():
    beatpath.run([write("a.csv", WIN + "A,B,,\n"), write("bad.csv", "?")])
    Path("a.csv").rename(".a")
    beatpath.run(write("b.csv", LOSS))
    before = contents()
    for path in Path("warehouse/parts").glob("*/*"):
        if path.name.startswith(("contests", "rankings", "problems")):
            path.unlink()
    assert (counts(beatpath.run("b.csv")), contents()) == ((1, 0, 0, 0), before)


def test_without_its_source_the_rest_is_kept_with_an_error(cli):
    beatpath.run([write("a.csv", WIN), write("b.csv", LOSS), write("c.csv", "ranking\nA>B\n")])
    before = contents()
    Path("a.csv").rename(".a")
    Path("c.csv").unlink()
    part_file("games").unlink()
    for _ in range(2):
        assert cli("run", "b.csv", "--direct")[0] == 1
        assert standing("error") == [("a.csv", "damaged"), ("c.csv", "damaged")]
    assert contents() | {"problems": []} == before | {"problems": [], "games": before["games"][1:]}
    assert [cli(*call)[0] for call in (["check"], ["report"], ["explain", "a.csv"], ["explain", "c.csv"])] == [
        1,
        0,
        1,
        0,
    ]
    assert "may be lost" in Path("report/index.html").read_text()
    Path(".a").rename("a.csv")
    assert counts(beatpath.run("b.csv", prune=True)) == (1, 1, 0, 1)
    assert (winners(), query("from problems"), cli("check")[0]) == ({"a.csv": "A", "b.csv": "B"}, [], 0)


def test_a_source_that_has_gone_bad_too_keeps_its_ranking():
    beatpath.run(write("a.csv", WIN))
    write("a.csv", "?")
    shutil.rmtree(part_file("games").parent)
    assert (counts(beatpath.run("a.csv")), winners()) == ((0, 0, 1, 0), {"a.csv": "A"})
    assert standing("error") == [("a.csv", "damaged"), ("a.csv", "no-layout")]


def test_a_part_of_format_1_is_verified_by_reading_it(cli):
    zipfile.ZipFile(ROOT / "tests/fixtures/format-1.zip").extractall()
    before = contents()
    assert "damaged" not in cli("check")[1]
    for path in Path("warehouse/parts").glob("*/history-*"):
        path.write_bytes(path.read_bytes()[:-8] + b"\xff" * 8)
    assert "damaged: parts/" in cli("check")[1]
    assert beatpath.run(write("new.csv", WIN)).n_refused
    after = contents()
    assert (after["history"], after["ballots"]) == ([], before["ballots"])
    assert query("from store.parts where digests is null and age = 0") == []
