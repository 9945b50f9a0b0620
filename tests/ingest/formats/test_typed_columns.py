"""The types that Arrow can hold, in Parquet files and in memory."""

import datetime
import uuid
from decimal import Decimal

import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import beatpath
from support import cells, findings, order, query


@pytest.fixture(params=["memory", "parquet"])
def ranked(request):
    def call(**columns):
        if request.param == "memory":
            return beatpath.rank(pa.table(columns))
        pq.write_table(pa.table(columns), "a.parquet")
        return beatpath.rank("a.parquet")

    return call


@pytest.mark.parametrize("dtype", [pa.binary(), pa.large_binary(), pa.binary(4)])
def test_binary_names(ranked, dtype):
    result = ranked(rank1=pa.array(["Öak".encode()], dtype), rank2=pa.array([b"Elm\0"], dtype))
    assert order(result) == "Öak > Elm"


def test_bytes_that_are_no_text_stay_apart(ranked):
    assert order(ranked(rank1=[b"J\xf6"], rank2=[b"J\xe9"])) == "J\\xf6 > J\\xe9"
    ids = pa.array([uuid.UUID(int=2**127 + number).bytes for number in (1, 1, 2, 2)], pa.uuid())
    result = ranked(ballot=ids, candidate=["Oak", "Elm"] * 2, rank=[1, 2, 1, 2])
    assert cells(result)["Oak", "Elm"] == 2


@pytest.mark.parametrize("dtype", [pa.decimal128(9, 3), pa.decimal256(76, 38)])
def test_decimals(ranked, dtype):
    result = ranked(count=pa.array([Decimal(20), Decimal(1), Decimal(0)], dtype), ranking=["A > B", "B > A", "B > A"])
    assert cells(result) == {("A", "B"): 20, ("B", "A"): 1}


def test_a_map_is_read_as_a_record_is(ranked):
    scores = [[("home", 2), ("away", 1)], [("away", 3), ("home", 0)], None]
    sides = {"home": ["Oak", "Elm", "Oak"], "away": ["Elm", "Oak", "Elm"]}
    result = ranked(**sides, score=pa.array(scores, pa.map_(pa.string(), pa.int8())))
    assert cells(result) == cells(ranked(**sides, score=[score and dict(score) for score in scores]))
    assert result.standings.filter(entrant="Oak").select("scored", "conceded").row(0) == (5, 1)


@pytest.mark.parametrize(
    ("zone", "hour", "day"), [("America/New_York", 2, 1), ("Asia/Tokyo", 20, 3), ("+05:30", 20, 3), ("UTC", 23, 2)]
)
def test_a_zoned_timestamp_gives_the_local_day(zone, hour, day):
    moment = pa.array([datetime.datetime(2026, 3, 2, hour, tzinfo=datetime.UTC)], pa.timestamp("us", zone))
    pq.write_table(pa.table({"date": moment, "home": ["Oak"], "away": ["Elm"], "score": ["1-0"]}), "a.parquet")
    beatpath.run("a.parquet")
    assert query("select date from games") == [(datetime.date(2026, 3, day),)]


@pytest.mark.parametrize(
    ("ranking", "wanted"),
    [
        (pa.array([[b"Oak", b"Elm"]]), "Oak > Elm"),
        (pa.array([[2.0, 1.0]]), "2 > 1"),
        (pa.array([[{"name": "Oak"}, {"name": "Elm"}]]), "Oak > Elm"),
        (pa.array([["Oak", "Elm"]], pa.list_view(pa.string())), "Oak > Elm"),
        (pa.array([[["A", "B"], ["C", "D"]]], pa.list_(pa.list_(pa.string(), 2))), "A = B > C = D"),
    ],
)
def test_lists(ranked, ranking, wanted):
    assert order(ranked(ranking=ranking)) == wanted


@pytest.mark.parametrize(
    "unused",
    [
        pa.array([[[["deep"]]]]),
        pa.array([[datetime.timedelta(1)]]),
        pa.array([[{"minute": 3, "player": "Ann"}]]),
        pa.array([b"\xff" * 999]),
        pa.array(["{}"], pa.json_()),
        pa.array([[]], pa.map_(pa.string(), pa.string())),
    ],
)
def test_no_type_of_an_unused_column_is_in_the_way(ranked, unused):
    result = ranked(home=["Oak"], away=["Elm"], score=["1-0"], notes=unused)
    assert (order(result), findings(result)) == ("Oak > Elm", "")


def test_a_list_of_records_is_no_name(ranked):
    with pytest.raises(beatpath.InputError, match="in column 'rank1' holds records, not a name"):
        ranked(rank1=[[{"name": "Oak", "id": 1}]], rank2=["Elm"])


def test_types_that_only_memory_holds():
    runs = pa.RunEndEncodedArray.from_arrays([2], ["Oak"])
    assert order(beatpath.rank(pa.table({"rank1": runs, "rank2": ["Elm", "Elm"]}))) == "Oak > Elm"
    objects = pl.DataFrame({"rank1": pl.Series(["Oak"], dtype=pl.Object), "rank2": pl.Series(["Elm"], dtype=pl.Object)})
    assert order(beatpath.rank(objects)) == "Oak > Elm"


def test_the_point_of_a_typed_number_is_decimal():
    result = beatpath.rank(pl.DataFrame({"weight": [1.125, 100.0], "ranking": ["Oak > Elm", "Elm > Oak"]}))
    assert (order(result), findings(result)) == ("Elm > Oak", "")


@pytest.mark.parametrize("has_batches", [True, False])
def test_a_long_table_is_read_whole_with_or_without_polars_batches(ranked, monkeypatch, has_batches):
    monkeypatch.setattr("beatpath.pipeline.ingest.formats.sheet._CHUNK_CELLS", 4)
    if not has_batches:
        monkeypatch.delattr(pl.LazyFrame, "collect_batches")
    result = ranked(rank1=["Oak", "Oak", "Elm", "Elm", "Elm"], rank2=["Elm", "Elm", "Oak", "Oak", "Oak"])
    assert cells(result) == {("Oak", "Elm"): 2, ("Elm", "Oak"): 3}
