"""The options as keyword arguments. `make docs` generates this from `options.py`; do not edit it."""

from collections.abc import Iterable, Mapping, Sequence
from os import PathLike
from typing import Any, Literal, TypedDict


class OptionKeywords(TypedDict, total=False):
    """None stands for an option that is not given."""

    strength: Literal["margin", "winning-votes", "support-then-opposition", "ratio"] | None
    """How the strength of a defeat is measured. Debian and CIVS use support-then-opposition."""

    tie_break: Literal["none", "standings", "random-ballot", "perturb"] | None
    """Orders equal ranks in `position`; never changes `rank` or `is_winner`. Default: none for elections, standings
    for seasons."""

    seed: int | None
    """Seed for tie-breaks and resampling."""

    winners_only: bool | None
    """Find the winners alone: no full ranking and no `pairs`."""

    pair_limit: int | None
    """Keep `pairs` for contests of up to this many entrants."""

    tally: Literal["auto", "sql", "kernel"] | None
    """Add up pairs in DuckDB or in a compiled loop. The result is the same."""

    unranked: Literal["last", "ignore"] | None
    """Whether a ranked candidate beats an unranked one. `No opinion` is never compared."""

    overvote: Literal["skip", "truncate"] | None
    """Whether an `overvote` cell is passed over or ends the ballot."""

    skipped_ranks: int | None
    """End a ballot at N skipped ranks in a row. Maine and Alaska use 2."""

    roll: list[list[str]] | str | None
    """A list of the eligible voters. Other ballots are rejected."""

    ratings: bool | None
    """The numbers in a ballot table are ratings: higher is better."""

    default_option: str | int | None
    """The option that all others must defeat to stay in the count."""

    quorum: float | None
    """The support an option needs against the default option."""

    majority: Mapping[str, str | float] | str | Iterable[str] | None
    """The ratio, such as 3:1, by which an option must defeat the default option."""

    score: Literal["total", "mean", "wins", "common-opponents", "expected"] | None
    """How two teams are compared. expected suits most leagues and comparisons: it rates the teams by all games.
    common-opponents goes by the teams that both have played. total, mean and wins use only their own games."""

    carry_over: bool | None
    """Under expected, start the ratings from the season before."""

    min_games: int | None
    """Rank those with fewer games after all others. Their games count."""

    cap: float | None
    """Count a win by more than N as a win by N."""

    points: str | Sequence[float] | None
    """Points for `standings`, or win-percentage. With overtime: W,OTW,OTL,L or W,OTW,D,OTL,L. Default: 3,1,0;
    1,0.5,0 for chess; win-percentage where the sport has no points."""

    shootouts: Literal["draw", "win"] | None
    """Whether a level game with a stated winner is a win in `standings` and under score = wins. Default: draw; win
    where there are points for overtime."""

    forfeit_score: str | Sequence[float] | None
    """The score of a forfeit that has none. Default: a win by 1 that adds no goals to the table."""

    deductions: Mapping[str, float] | str | Iterable[str] | None
    """Points taken off in `standings`; negative for a bonus."""

    table_order: str | Sequence[str] | None
    """What orders `standings`, in turn: points, head-to-head, head-to-head-goals, difference, scored, away-scored,
    wins, regulation-wins, sonneborn-berger, buchholz. Default: points,difference,scored."""

    season_rules: Mapping[Any, Mapping[str, Any]] | str | Iterable[str] | None
    """Set an option for just one season, or for a range of years: 2023:deductions=Oak=8, 1963..1994:points=2,1,0."""

    seats: int | None
    """Elect this many. BLT and .cvotes files state their own number, and 0 overrules it."""

    seat_method: Literal["top", "stv", "proportional-ranking"] | None
    """top elects the first in the ranking, stv a proportional committee, and proportional-ranking an ordered one."""

    groups: Mapping[str, str] | str | PathLike[str] | Iterable[str] | None
    """An entrant's employer, party or region, for `entrants` and `group_limit`; or a file with two columns."""

    group_limit: int | None
    """The most seats that one group may hold."""

    sitting: Mapping[str, int] | str | Iterable[str] | None
    """The seats that a group holds already."""

    withdrawn: str | Iterable[str] | None
    """Pass over an entrant, without a recount."""

    cutoff: str | int | None
    """Seat nobody who is not above this option."""

    history: bool | None
    """Rank each season after each match date, or round, into `history`."""

    bootstrap: int | None
    """Resample the ballots or games this many times, into `confidence`."""

    compare: bool | None
    """Find the winners of other methods, into `method_winners`."""

    spoilers: bool | None
    """Find whose absence would change the winner, into `spoilers`."""

    victory_margin: bool | None
    """Find how many ballots would change the winner, into `victory_margins`."""

    example: str | Iterable[str] | None
    """If a file is misread or refused, give its first game or ballot: 'Oak 3-1 Elm', 'Oak beat Elm' or 'Oak > Elm =
    Yew'."""

    input_format: (
        Literal[
            "preflib",
            "debian",
            "gentoo",
            "cvotes",
            "pgn",
            "blt",
            "abif",
            "pabulib",
            "trf",
            "openfootball",
            "dominion",
            "nist",
            "hart",
            "ballot-image",
            "new-york",
            "json",
            "jsonl",
            "csv",
            "tsv",
            "parquet",
            "arrow",
            "sqlite",
            "duckdb",
            "xlsx",
            "xls",
            "ods",
        ]
        | None
    )
    """Read files as this format, whatever their names: preflib, debian, gentoo, cvotes, pgn, blt, abif, pabulib,
    trf, openfootball, dominion, nist, hart, ballot-image, new-york, json, jsonl, csv, tsv, parquet, arrow,
    sqlite, duckdb, xlsx, xls, ods."""

    layout: (
        Literal[
            "grid",
            "matrix",
            "crosstable",
            "game-rows",
            "team-rows",
            "mark-rows",
            "entrant-rows",
            "rank-columns",
            "ranking-text",
            "candidate-columns",
        ]
        | None
    )
    """Read tables in this layout: grid, matrix, crosstable, game-rows, team-rows, mark-rows, entrant-rows, rank-
    columns, ranking-text, candidate-columns."""

    header: str | None
    """The line that has the column names; two as in 1,2, where the first names groups of columns; or none."""

    records: str | int | None
    """The list in a JSON file that holds the rows, such as data.sets.nodes. * stands for keys that are data."""

    columns: Mapping[str, str | int | Iterable[str | int]] | str | Iterable[str] | None
    """Give a column its role, by name or by number from 1: home=Host, candidates=A,B,C, ignore=Age. home=A+B is a
    pair, and ranks:Chair=A,B,C one of several races."""

    markers: Mapping[str, str] | Mapping[int, str] | str | Iterable[str] | None
    """Say what a cell such as 0, P1 or ov stands for: a number, unranked, no-opinion, overvote, last, literal, home,
    away, draw, forfeit. literal takes it as the number or name that it is."""

    select: str | int | None
    """Reshape a table before it is read. The query sees it as `source`, with every column as text."""

    separator: str | None
    """The separator between the cells of a text file: any characters, or tab, space or none."""

    decimal_mark: Literal["point", "comma"] | None
    """How to read 12,500 when no number in the column settles it."""

    score_order: Literal["columns", "home-first"] | None
    """Whether a score like 2-1 is in the order of the team columns, or always has the home side first."""

    encoding: str | None
    """The text encoding, such as cp1250."""

    sheet: str | int | None
    """The workbook sheet to read, by name or by number from 1."""

    date_order: Literal["dmy", "mdy"] | None
    """How to read 03/04/2026 when no date in the column settles it."""

    by: str | Iterable[str] | None
    """Split a table into contests by these columns, by year(date), or by none. Default: its election, league,
    division and season columns. Cast vote records take precinct and ballot-style."""

    season_start: str | None
    """Split dated games into seasons that start on this day of each year, such as 07-01."""

    repeats: Literal["count", "first", "last"] | None
    """Which row counts if a voter or a game appears more than once: all of them, the first or the last. The order is
    that of the ballots' timestamps, or else of file names and lines. Setting it ends the warning."""

    where: str | int | None
    """Keep the rows of a table for which this SQL condition holds."""

    combine: str | int | None
    """Read all the files as one source of this name."""

    races: str | Iterable[str] | None
    """Rank only these races of an election: by name, or by a part of it."""

    aliases: Mapping[str, str] | str | PathLike[str] | Iterable[str] | None
    """Rename an entrant, or merge two; or a file with two columns, such as ids and names."""

    exclude: str | Iterable[str] | None
    """Remove an entrant before counting."""

    on_bad_row: Literal["fail", "skip"] | None
    """Refuse the source, or drop the row and record it in `problems`."""

    strict: bool | None
    """Refuse a source that has a warning. It keeps its last good results."""
