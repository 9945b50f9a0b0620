"""What is special to a warehouse, and to a report, in a bucket."""

import datetime
import subprocess
import zipfile
from pathlib import Path

import pytest

import beatpath
from beatpath.pipeline.run.job import make_job
from beatpath.pipeline.run.runner import open_run
from beatpath.pipeline.warehouse import compaction, directory
from support import BEATPATH, GAMES, LOSS, ROOT, SAMPLES, WIN, contents, counts, query, write

WINNERS = "select contest_id, entrant from winners order by all"


@pytest.fixture
def url(bucket):
    return f"{bucket.url}/warehouse"


def requests_of(bucket, work):
    """Return the method and the key of each request that some work makes. A listing has no key."""
    bucket.requests.clear()
    work()
    return [(method, path.removeprefix(f"/{bucket.name}").lstrip("/")) for method, path in bucket.requests]


def parts_in(bucket):
    return {key.split("/")[2] for key in bucket.objects() if key.startswith("warehouse/parts/")}


def opened(source, url):
    return open_run(make_job(source, url, None, False, {}))


def test_it_holds_what_a_folder_holds_and_every_command_reads_it(url, cli):
    for place in (url, "warehouse"):
        beatpath.run(SAMPLES, place, history=True, compare=True)
    assert contents(url) == contents()
    calls = ["show tennessee", "explain tennessee", "query method_agreement", "ballots tennessee --output t.abif"]
    for call in [*calls, "report", "export out.duckdb"]:
        assert cli(*call.split(), "--warehouse", url)[:2] == cli(*call.split())[:2] != (1, "")
    assert [cli(call, "--warehouse", url)[0] for call in ("check", "changes")] == [0, 0]
    assert not Path("s3:").exists()


def test_an_unchanged_run_downloads_the_catalog_alone(bucket, url):
    for name in "abc":
        bucket.put(f"in/{name}.csv", WIN)
    beatpath.run(f"{bucket.url}/in/", url)
    requests = requests_of(bucket, lambda: beatpath.run(f"{bucket.url}/in/", url))
    assert [key for method, key in requests if method == "GET" and key] == ["warehouse/results.duckdb"]
    assert query("select n_unchanged from runs order by run_id", url) == [(0,), (3,)]


def test_a_reader_fetches_only_what_its_query_needs(bucket, url):
    def tables_read(text):
        keys = [key for _, key in requests_of(bucket, lambda: query(text, url))]
        return {Path(key).name.partition("-")[0] for key in keys if "/parts/" in key}

    beatpath.run(SAMPLES, url)
    assert (tables_read("from winners"), tables_read("from games")) == (set(), {"games"})


def test_a_copy_opens_and_runs_in_the_other_kind_of_place(bucket, url):
    beatpath.run(write("a.csv", WIN))
    for path in filter(Path.is_file, Path("warehouse").rglob("*")):
        bucket.put(path.as_posix(), path.read_bytes())
    assert contents(url) == contents()
    assert counts(beatpath.run(["a.csv", write("b.csv", LOSS)], url)) == (1, 1, 0, 0)
    for key, content in bucket.objects().items():
        write(key.replace("warehouse", "back"), content)
    assert contents("back") == contents(url)
    assert counts(beatpath.run(["a.csv", "b.csv"], "back")) == (0, 2, 0, 0)


@pytest.mark.parametrize("is_first_run", [True, False])
def test_a_run_that_is_overtaken_catches_up(url, is_first_run):
    if not is_first_run:
        beatpath.run(write("a.csv", LOSS), url)
    with opened([write("a.csv", WIN), write("b.csv", WIN)], url) as run:
        counted = list(run.count(run.plan()))
        beatpath.run([write("b.csv", LOSS), write("c.csv", WIN)], url)
        run.publish(counted)
    assert query(WINNERS, url) == [("a.csv", "A"), ("b.csv", "B"), ("c.csv", "A")]
    assert query("select count(*) from publications", url) == [(3 if is_first_run else 4,)]


def test_runs_that_race_lose_nothing(url):
    names = [write(f"{name}.csv", WIN).name for name in "abcd"]
    runs = [subprocess.Popen([*BEATPATH, "run", name, "--direct", "--warehouse", url]) for name in names]
    assert [run.wait(300) for run in runs] == [0] * 4
    assert query("select contest_id from games order by all", url) == [(name,) for name in names]


def test_a_commit_whose_answer_is_lost_counts_once(bucket, url):
    def losing(request, respond, store):
        if request["REQUEST_METHOD"] != "PUT" or not request["PATH_INFO"].endswith("results.duckdb"):
            return store(request, respond)
        bucket.filters.clear()
        list(store(request, lambda *_: None))
        respond("503 Slow Down", [])
        return [b""]

    bucket.filters.append(losing)
    beatpath.run(write("a.csv", WIN), url)
    assert query("select n_processed from runs", url) == [(1,)]


def test_clearing_up_spares_a_live_run_and_a_recent_reader(bucket, url, monkeypatch):
    beatpath.run(write("a.csv", WIN), url)
    with beatpath.connect(url) as reader, opened(write("b.csv", WIN), url) as run:
        counted = list(run.count(run.plan()))
        for score in (2, 3, 4):
            beatpath.run(write("a.csv", GAMES + f"A,B,{score},0\n"), url)
        assert reader.sql("select home_score from games").fetchall() == [(1,)]
        run.publish(counted)
    with opened(write("c.csv", WIN), url) as abandoned:
        list(abandoned.count(abandoned.plan()))
    monkeypatch.setattr(directory, "_LONGEST_RUN", datetime.timedelta(days=-1))
    beatpath.run("b.csv", url)
    assert parts_in(bucket) == {part for (part,) in query("select part from store.parts", url)}


def test_a_missing_part_is_counted_again(bucket, url, cli):
    beatpath.run(write("a.csv", WIN), url)
    before = contents(url)
    bucket.delete(next(key for key in bucket.objects() if "/games-" in key))
    assert cli("check", "--warehouse", url)[0] == 1
    assert (counts(beatpath.run("a.csv", url)), contents(url)) == ((1, 0, 0, 0), before)


@pytest.mark.parametrize("fault", ["ignores conditions", "ignores tags", "refuses conditions"])
def test_a_store_without_conditional_writes_is_refused(bucket, url, fault):
    def lacking(request, respond, store):
        if fault == "refuses conditions" and "HTTP_IF_NONE_MATCH" in request:
            respond("501 Not Implemented", [])
            return [b"<Error><Code>NotImplemented</Code></Error>"]
        request.pop("HTTP_IF_MATCH", None)
        if fault == "ignores conditions":
            request.pop("HTTP_IF_NONE_MATCH", None)
        return store(request, respond)

    bucket.filters.append(lacking)
    with pytest.raises(beatpath.WarehouseError, match="lacks conditional writes"):
        beatpath.run(write("a.csv", WIN), url)
    assert not parts_in(bucket)


def test_a_prefix_that_holds_other_things_is_refused_untouched(bucket, url):
    bucket.put("warehouse/thesis.txt", "precious")
    with pytest.raises(beatpath.WarehouseError, match="not a beatpath warehouse"):
        beatpath.run(write("a.csv", WIN), url)
    with pytest.raises(beatpath.WarehouseError, match="the key of an object"):
        beatpath.run("a.csv", f"{url}/thesis.txt")
    assert bucket.objects() == {"warehouse/thesis.txt": b"precious"}


def test_a_report_has_content_types_and_gets_its_index_last(bucket, url):
    def pages():
        return {key: content for key, content in bucket.objects().items() if key.endswith(".html")}

    write("in/a.csv", WIN), write("in/b.csv", WIN)
    write("beatpath.toml", f'warehouse = "{url}"\nreport = "{bucket.url}/site"\nsources = ["in"]\n')
    written = [key for method, key in requests_of(bucket, beatpath.run) if method == "PUT" and key.endswith(".html")]
    assert (len(written), written[-1]) == (3, "site/index.html")
    types = {bucket.client.head_object(Bucket=bucket.name, Key=key)["ContentType"] for key in written}
    assert types == {"text/html; charset=utf-8"}
    Path("in/b.csv").unlink()
    requests = requests_of(bucket, lambda: beatpath.run(prune=True))
    assert [key for method, key in requests if method == "PUT" and key.endswith(".html")] == ["site/index.html"]
    assert len(pages()) == 2


@pytest.mark.parametrize("release", ["format-1", "format-2", "release-0.2.0"])
def test_an_earlier_releases_warehouse_opens_whole_and_takes_a_run(bucket, url, release):
    zipfile.ZipFile(ROOT / f"tests/fixtures/{release}.zip").extractall()
    for path in filter(Path.is_file, Path("warehouse").rglob("*")):
        bucket.put(path.as_posix(), path.read_bytes())
    assert contents(url) == contents()
    for place in (url, "warehouse"):
        beatpath.run(write("new.csv", WIN), place)
    assert contents(url) == contents()


def test_new_rules_are_counted_from_the_stored_parts_and_small_parts_are_merged(url, monkeypatch):
    monkeypatch.setattr(compaction, "_MOST_SMALL", 1)
    names = [write(f"{name}.csv", GAMES + "A,B,5,0\nB,A,1,0\nB,A,1,0\n") for name in "abc"]
    for name in names:
        beatpath.run(name, url)
    assert query("select count(*) from store.parts where age = 0", url) == [(2,)]
    assert beatpath.run(names, url, cap=1).n_from_stored == 3
    beatpath.run(names, cap=1)
    assert contents(url) == contents()
