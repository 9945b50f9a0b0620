"""The formats and layouts by name. Listing a folder or checking an option imports no reader."""

from typing import NamedTuple


class Format(NamedTuple):
    """`module` is in `formats/`. It has `read(context)`, and may have a SIGNATURE of its first lines."""

    module: str
    extensions: tuple[str, ...]
    tabular: bool = True


# Where a file's name does not tell, the signatures are tried in this order.
FORMATS: dict[str, Format] = {
    "preflib": Format("preflib", (".soc", ".soi", ".toc", ".toi"), tabular=False),
    "debian": Format("debian", (), tabular=False),
    "cvotes": Format("cvotes", (".cvotes",), tabular=False),
    "pgn": Format("pgn", (".pgn",)),
    "blt": Format("blt", (".blt", ".hil"), tabular=False),
    "abif": Format("abif", (".abif",), tabular=False),
    "json": Format("json_records", (".json",)),
    "jsonl": Format("json_records", (".jsonl", ".ndjson")),
    "csv": Format("delimited", (".csv", ".psv")),
    "tsv": Format("delimited", (".tsv", ".tab")),
    "parquet": Format("parquet", (".parquet", ".pq")),
    "xlsx": Format("workbook", (".xlsx", ".xlsm", ".xlsb")),
    "xls": Format("workbook", (".xls",)),
    "ods": Format("workbook", (".ods",)),
}
FORMAT_OF = {extension: name for name, kind in FORMATS.items() for extension in kind.extensions}

# Each layout's module in `ingest/tables/`. Their order decides nothing.
LAYOUTS: dict[str, str] = {
    "grid": "games.square",
    "matrix": "games.square",
    "crosstable": "games.crosstable",
    "game-rows": "games.game_rows",
    "team-rows": "games.team_rows",
    "mark-rows": "ballots.mark_rows",
    "entrant-rows": "ballots.entrant_rows",
    "rank-columns": "ballots.ballot_rows",
    "ranking-text": "ballots.ballot_rows",
    "candidate-columns": "ballots.ballot_rows",
}
