"""Objects as sources, on moto's S3 server."""

import sys
import time

import pytest

import beatpath
from ingest import vendor_writers as vendors
from support import LOSS, WIN, counts, findings, order, standing, winners, write


def downloads(bucket):
    found = [path for method, path in bucket.requests if method == "GET" and path.startswith(f"/{bucket.name}/")]
    bucket.requests.clear()
    return sorted(path.split("/", 2)[2] for path in found)


@pytest.mark.parametrize(
    ("key", "found"),
    [
        ("s/a.csv", ["s/a.csv"]),
        ("s", ["s/a.csv", "s/deep/zoë b.csv"]),
        ("s/*.csv", ["s/a.csv"]),
        ("**/[a-z]*b.csv", ["s/deep/zoë b.csv"]),
        ("s*/", ["s/a.csv", "s/deep/zoë b.csv", "s2/c.csv"]),
        ("", ["s/a.csv", "s/deep/zoë b.csv", "s2/c.csv"]),
    ],
)
def test_an_object_a_prefix_or_a_glob(bucket, key, found):
    for name in ("s/a.csv", "s/deep/zoë b.csv", "s2/c.csv", "s/.hidden.csv", "s/_SUCCESS", "s/README.md"):
        bucket.put(name, WIN)
    bucket.put("s/deep/", "")
    result = beatpath.rank(f"{bucket.url}/{key}")
    assert (result.contests["source"].to_list(), findings(result)) == ([f"{bucket.url}/{each}" for each in found], "")


def test_only_what_changed_is_downloaded_and_counted(bucket):
    for name in ("s/a.csv", "s/b.csv", "s/photo.png"):
        bucket.put(name, WIN)
    source = f"{bucket.url}/s/"
    assert (counts(beatpath.run(source)), downloads(bucket)) == ((2, 0, 0, 0), ["s/a.csv", "s/b.csv"])
    bucket.put("s/b.csv", LOSS)
    assert (counts(beatpath.run(source)), downloads(bucket)) == ((1, 1, 0, 0), ["s/b.csv"])
    assert (counts(beatpath.run(f"{source}a.csv")), downloads(bucket)) == ((0, 1, 0, 0), [])
    bucket.delete("s/a.csv")
    beatpath.run(source)
    assert (f"{source}a.csv", "vanished") in standing("warning")
    assert (counts(beatpath.run(source, prune=True)), winners()) == ((0, 1, 0, 1), {f"{source}b.csv": "B"})


@pytest.mark.slow
def test_a_listing_of_several_pages(bucket):
    for number in range(1001):
        bucket.put(f"s/.{number}", "")
    bucket.put("s/z.csv", WIN)
    assert order(beatpath.rank(f"{bucket.url}/s")) == "A > B"


@pytest.mark.parametrize("options", [{}, {"combine": "League"}], ids=str)
@pytest.mark.parametrize("key", ["s/", "s/*.csv", "s/a.csv"])
def test_a_store_that_is_out_of_reach_or_empty_keeps_its_results(bucket, monkeypatch, key, options):
    bucket.put("s/a.csv", WIN)
    write("beatpath.toml", f'[[sources]]\nurl = "{bucket.url}/{key}"\n')
    beatpath.run(**options)
    bucket.delete("s/a.csv")
    assert (counts(beatpath.run(prune=True, **options)), list(winners().values())) == ((0, 0, 1, 0), ["A"])
    monkeypatch.setenv("AWS_ENDPOINT_URL", "http://127.0.0.1:9")
    assert (counts(beatpath.run(prune=True, **options)), list(winners().values())) == ((0, 0, 1, 0), ["A"])


def test_an_export_of_several_files_and_a_zip_file(bucket):
    files = vendors.dominion(["Oak", "Elm"], [[(1, "Oak")], [(1, "Oak"), (2, "Elm")]])
    for name, content in files.items():
        bucket.put(f"e/2026/{name}", content)
    bucket.put("e/2025.zip", vendors.zipped(files))
    assert [counts(beatpath.run(f"{bucket.url}/e")) for _ in range(2)] == [(2, 0, 0, 0), (0, 2, 0, 0)]
    assert winners() == {f"{bucket.url}/e/{name}#Chair": "Oak" for name in ("2025.zip", "2026")}


def test_a_profile_gives_the_keys(bucket, monkeypatch):
    bucket.put("a.csv", WIN)
    for name in ("AWS_ACCESS_KEY_ID", "AWS_SECRET_ACCESS_KEY"):
        monkeypatch.delenv(name)
    path = write("credentials", "[club]\naws_access_key_id = made-up\naws_secret_access_key = made-up-too\n")
    monkeypatch.setenv("AWS_SHARED_CREDENTIALS_FILE", str(path))
    monkeypatch.setenv("AWS_PROFILE", "club")
    assert order(beatpath.rank(f"{bucket.url}/a.csv")) == "A > B"


def test_refusals_name_their_cause(bucket, monkeypatch):
    def cause(source):
        return str(beatpath.run(source).problems[0])

    assert "NoSuchBucket" in cause("s3://nowhere/s/")
    assert cause("s3://key:s3same@club/a.csv").startswith("s3://club/a.csv: the URL needs a bucket's name")
    monkeypatch.setitem(sys.modules, "obstore.store", None)
    assert "pip install 'beatpath[s3]'" in cause(f"{bucket.url}/a.csv")


def test_odd_keys_beside_the_sources_are_passed_over_in_silence(bucket):
    for key in ("s/", "s/old/", "s/logs//2026.log", "s/empty/"):
        bucket.put(key, "")
    bucket.put("s/a.csv", WIN)
    result = beatpath.rank(f"{bucket.url}/s/")
    assert (order(result), findings(result)) == ("A > B", "")


def test_a_busy_store_is_asked_again(bucket):
    bucket.put("a.csv", WIN)
    refusals = iter(range(4))

    def busy(request, respond, store):
        if next(refusals, None) is None:
            return store(request, respond)
        respond("503 Slow Down", [])
        return [b""]

    bucket.filters.append(busy)
    assert order(beatpath.rank(f"{bucket.url}/a.csv")) == "A > B"


def test_a_download_may_outlast_the_limit_while_bytes_flow(bucket, monkeypatch):
    bucket.put("a.csv", WIN + "A,B,1,0\n" * 2**17)

    def slow(request, respond, store):
        content = b"".join(store(request, respond))
        for start in range(0, len(content), 2**16):
            time.sleep(0.25 if start else 0)
            yield content[start : start + 2**16]

    bucket.filters.append(slow)
    monkeypatch.setenv("BEATPATH_TIMEOUT", "3s")
    assert counts(beatpath.run(f"{bucket.url}/a.csv")) == (1, 0, 0, 0)


def test_a_profile_gives_the_region(bucket, monkeypatch):
    bucket.put("a.csv", WIN)
    monkeypatch.delenv("AWS_REGION")
    monkeypatch.setenv("AWS_CONFIG_FILE", str(write("config", "[default]\nregion = eu-north-1\n").absolute()))
    signatures = []

    def signed(request, respond, store):
        signatures.append(request["HTTP_AUTHORIZATION"])
        return store(request, respond)

    bucket.filters.append(signed)
    beatpath.rank(f"{bucket.url}/a.csv")
    assert {signature.split("/")[2] for signature in signatures} == {"eu-north-1"}
