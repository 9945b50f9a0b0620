"""The formats and layouts by name. Listing a folder or checking an option imports no reader."""

import re
from typing import Literal, NamedTuple


class Piece(NamedTuple):
    """A kind of file in a format of several. Its whole `name` tells it; or an `unsure_name`, and how it `start`s."""

    name: str = ""
    unsure_name: str = ""
    start: str = ""


class Pieces(NamedTuple):
    """The files of a folder that belong together. `sources/bundles.py` gathers them."""

    records: Piece
    keys: Piece | None = None  # they say what the records' ids mean
    others: str = ""  # the names of files that belong to it, but are not read
    is_joint: bool = True  # otherwise each file of records is a source, with the key that its name matches
    are_tables: bool = False  # a file of records can also be read as any table is


class Format(NamedTuple):
    """`module` is in `formats/`. It has `read(context)`. `formats/signatures.py` may tell it by its first lines.

    `start` is a signature that is surer than a name such as .json or .xml.
    """

    module: str
    extensions: tuple[str, ...]
    tabular: bool = True
    start: str = ""
    pieces: Pieces | None = None
    has_games: bool = False  # and never ballots


_XML_ROOT = r"\A\s*(<\?[^>]*>\s*|<!--(?s:.*?)-->\s*|<!DOCTYPE[^>\[]*(\[[^\]]*\])?\s*>\s*)*+<([\w.-]+:)?"
_HART = _XML_ROOT + r"Cvr[\s>]"
_BALLOT_IMAGE = r"\A\s*\d{45}[ \t]*([\r\n]|\Z)"
_MASTER_LOOKUP = r"\A\s*(Candidate |Contest   |Precinct  |Tally Type)\d{7}"

# Each `start` is tried in this order.
FORMATS: dict[str, Format] = {
    "preflib": Format(
        "preflib", (".soc", ".soi", ".toc", ".toi", ".cat"), False, r"\A\s*#(?s:.*)(DATA TYPE: *cat|NUMBER CATEGORIES)"
    ),
    "debian": Format("debian", (), tabular=False),
    "gentoo": Format("gentoo", (), tabular=False),
    "cvotes": Format("cvotes", (".cvotes",), tabular=False),
    "pgn": Format("pgn", (".pgn",), has_games=True),
    "blt": Format("blt", (".blt", ".hil"), tabular=False),
    "abif": Format("abif", (".abif",), tabular=False),
    "pabulib": Format("pabulib", (".pb",), False, r"(?i)\A\s*META;*\s+key;value"),
    "trf": Format(
        "trf", (".trf", ".trfx"), False, r"\A\s*(012|001 [ \d]{3}\d) (?s:.*)(?m:^001 [ \d]{3}\d .{75})", has_games=True
    ),
    "openfootball": Format("openfootball", (), has_games=True),
    "dominion": Format(
        "vendors.dominion",
        (),
        False,
        r'"Sessions"\s*:\s*\[\s*\{\s*"(TabulatorId|Original)"|\A\s*\{\s*"Version"[^{]*"List"\s*:\s*\[\s*\{\s*"Description"',
        Pieces(
            Piece(r"CvrExport([_ -].*)?\.json(\.crdownload|\.part)?"),
            Piece(r"(Candidate|Contest|Party|PrecinctPortion|BallotType|ElectionEvent)Manifest\.json"),
            r"\w+Manifest\.json|Configuration\.json",
        ),
    ),
    "nist": Format(
        "vendors.nist",
        (),
        False,
        _XML_ROOT + r'CastVoteRecordReport[\s>]|\A\s*\{(?s:.*)"(CVR\.[A-Z]\w+"|(CVRSnapshot|ContestSelection)"\s*:)',
    ),
    "hart": Format(
        "vendors.hart",
        (),
        False,
        _HART,
        Pieces(Piece(r"(\w_)?[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}\.xml", r".*\.xml", _HART)),
    ),
    "ballot-image": Format(
        "vendors.ballot_image",
        (),
        False,
        f"{_BALLOT_IMAGE}|{_MASTER_LOOKUP}",
        Pieces(Piece("", r".*\.txt|[^.]*", _BALLOT_IMAGE), Piece("", r".*\.txt|[^.]*", _MASTER_LOOKUP), is_joint=False),
    ),
    "new-york": Format(
        "vendors.new_york",
        (),
        False,
        pieces=Pieces(Piece(r"\d{4}[A-Z]\d*V\d+_\w+\.xlsx"), Piece(r".*CandidacyID_To_Name.*\.xlsx"), are_tables=True),
    ),
    "json": Format("json_records", (".json",)),
    "jsonl": Format("json_records", (".jsonl", ".ndjson")),
    "csv": Format("delimited", (".csv", ".psv")),
    "tsv": Format("delimited", (".tsv", ".tab")),
    "parquet": Format("parquet", (".parquet", ".pq")),
    "arrow": Format("arrow", (".arrow", ".arrows", ".feather", ".ipc")),
    "sqlite": Format("database_file", ()),
    "duckdb": Format("database_file", ()),
    "xlsx": Format("workbook", (".xlsx", ".xlsm", ".xlsb")),
    "xls": Format("workbook", (".xls",)),
    "ods": Format("workbook", (".ods",)),
}
# Tables of a fixed form, in any container. Each module in `formats/` has `recognises(sheet)` and `read_sheet`.
FIXED_TABLES = {
    "dominion-table": "vendors.dominion_table",
    "clear-ballot": "vendors.clear_ballot",
    "australian-senate": "vendors.senate",
    "votekit": "votekit",
    "scottish": "scottish",
}
# Many other programs use these endings, so in a folder such a file is read only if it starts like a format.
SHARED_ENDINGS = (".xml", ".pb", ".cat")
# Files that only say what the ids in another mean: its name's ending, and theirs.
COMPANIONS = {".cvr.csv": (".choices.csv", ".contests.csv", ".parties.csv", ".precincts.csv")}
FORMAT_OF = {extension: name for name, kind in FORMATS.items() for extension in kind.extensions}


def format_starting(text: str) -> str | None:
    """Return the format whose `start` a text has."""
    return next((name for name, kind in FORMATS.items() if kind.start and re.search(kind.start, text)), None)


class Layout(NamedTuple):
    """`module` is in `ingest/tables/`, and has `propose` and `read`. `words` fit after "read it as"."""

    module: str
    kind: Literal["ballots", "games"]
    row: Literal["ballot", "mark", "game", "entrant"]  # what each row is about
    words: str
    race_role: str | None = None  # the role in `columns` that lists the columns of one race
    has_numbers: bool = False  # its marks are numbers, which may be ranks or ratings
    finds_columns: bool = False  # `layout` alone pins it, without `columns`
    needs_header: bool = False
    noun: str | None = None  # for its entrants, where no column's name tells
    has_totals: bool = False  # it has a sum for each pair, and no single games
    like_summary: Literal["always", "if-unnamed", "never"] = "never"  # a workbook's sheet of sums can look like it

    @property
    def implies_ranks(self) -> bool:
        """Whether giving this layout also says that lower numbers are better."""
        return self.has_numbers and self.row == "ballot"


# Their order decides nothing.
LAYOUTS: dict[str, Layout] = {
    "grid": Layout("games.square", "games", "entrant", "a grid of results", needs_header=True, noun="team"),
    "matrix": Layout(
        "games.square", "games", "entrant", "a matrix of pairwise counts", needs_header=True, has_totals=True
    ),
    "crosstable": Layout(
        "games.crosstable", "games", "entrant", "a chess cross-table", needs_header=True, noun="player"
    ),
    "game-rows": Layout("games.game_rows", "games", "game", "a row for each game"),
    "team-rows": Layout("games.team_rows", "games", "game", "a row for each team in each game", noun="team"),
    "mark-rows": Layout("ballots.mark_rows", "ballots", "mark", "a row for each mark", has_numbers=True),
    "entrant-rows": Layout(
        "ballots.entrant_rows",
        "ballots",
        "entrant",
        "a row for each entrant",
        has_numbers=True,
        finds_columns=True,
        needs_header=True,
        like_summary="always",
    ),
    "rank-columns": Layout(
        "ballots.ballot_rows",
        "ballots",
        "ballot",
        "a column for each rank",
        race_role="ranks",
        like_summary="if-unnamed",
    ),
    "ranking-text": Layout("ballots.ballot_rows", "ballots", "ballot", "a ranking in one cell", race_role="ranking"),
    "candidate-columns": Layout(
        "ballots.ballot_rows",
        "ballots",
        "ballot",
        "a column for each candidate",
        race_role="candidates",
        has_numbers=True,
        finds_columns=True,
        needs_header=True,
    ),
}


def has_totals(layout: str) -> bool:
    """Tell whether a contest's `layout`, which may also name a format, has a sum for each pair and no single games."""
    return layout in LAYOUTS and LAYOUTS[layout].has_totals
