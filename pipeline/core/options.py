"""Every option, declared once. Keywords, flags, `beatpath.toml` keys, Prefect's form and the docs come from here."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, fields
from typing import Any, TypeAlias

from . import option_parsers as parsers
from .errors import UsageError
from .registry import FORMATS, LAYOUTS
from .text import quoted, suggestion

# The options that a user or a format set, checked. What is absent falls to the next in line.
Given: TypeAlias = dict[str, Any]


@dataclass(frozen=True, kw_only=True)
class Spec:
    """How an option is checked and described. A switch has no `metavar`."""

    group: str
    help: str
    parse: Callable[[Any], Any]
    default: Any = None
    metavar: str | None = None
    choices: tuple[str, ...] = ()
    repeats: bool = False

    @property
    def help_with_default(self) -> str:
        return self.help if self.default is None or not self.metavar else f"{self.help} Default: {self.default}."


def _field(spec: Spec) -> Any:
    return field(default=spec.default, metadata={"spec": spec})


def _value(group: str, parse: Callable[[Any], Any], metavar: str, text: str, *, default: Any = None) -> Any:
    return _field(Spec(group=group, help=text, parse=parse, default=default, metavar=metavar))


def _values(group: str, parse: Callable[[Any], Any], metavar: str, text: str) -> Any:
    return _field(Spec(group=group, help=text, parse=parse, metavar=metavar, repeats=True))


def _switch(group: str, text: str) -> Any:
    return _field(Spec(group=group, help=text, parse=parsers.flag, default=False))


def _choice(group: str, choices: Iterable[str], text: str, *, default: str | None = None, metavar: str = "") -> Any:
    words = tuple(choices)
    metavar = metavar or "|".join(words)
    return _field(
        Spec(group=group, help=text, parse=parsers.choice(*words), default=default, metavar=metavar, choices=words)
    )


def _season_rules(value: Any) -> dict[str, Given]:
    own = {name: spec.parse for name, spec in SPECS.items() if spec.group == "seasons" and name != "season_rules"}
    return parsers.season_rules(value, own)


@dataclass(frozen=True)
class Options:
    """The options in force: the user's, over what the format implies, over these defaults."""

    strength: str = _choice(
        "counting",
        ["margin", "winning-votes", "support-then-opposition", "ratio"],
        "How a defeat is measured. The third is Debian's and CIVS's: more support, then less "
        "opposition. Under ratio, x:0 outranks every finite ratio and grows with x.",
        default="margin",
    )
    tie_break: str | None = _choice(
        "counting",
        ["none", "standings", "random-ballot", "perturb"],
        "Orders equal ranks in `position`; never changes `rank` or `is_winner`. Default: none for "
        "elections, standings for seasons.",
    )
    seed: int = _value("counting", parsers.whole, "N", "Seed for tie-breaks and resampling.", default=0)
    winners_only: bool = _switch("counting", "Find the winners alone: no full ranking and no `pairs`.")
    pair_limit: int = _value(
        "counting", parsers.whole, "N", "Keep `pairs` for contests of up to this many entrants.", default=200
    )
    tally: str = _choice(
        "counting",
        ["auto", "sql", "kernel"],
        "Add up pairs in DuckDB or in a compiled loop. The result is the same.",
        default="auto",
    )

    unranked: str = _choice(
        "elections",
        ["last", "ignore"],
        "Whether a ranked candidate beats an unranked one. `No opinion` is never compared.",
        default="last",
    )
    overvote: str = _choice(
        "elections",
        ["skip", "truncate"],
        "Whether an `overvote` cell is passed over or ends the ballot.",
        default="skip",
    )
    ratings: bool = _switch("elections", "The numbers in a ballot table are ratings: higher is better.")
    default_option: str | None = _value(
        "elections", parsers.text, "NAME", "The option that all others must defeat to stay in the count."
    )
    quorum: float | None = _value(
        "elections", parsers.non_negative, "N", "The support an option needs against the default option."
    )
    majority: dict[str, str] | None = _values(
        "elections",
        parsers.majority,
        "NAME=RATIO",
        "The ratio, such as 3:1, by which an option must defeat the default option.",
    )

    score: str = _choice(
        "seasons",
        ["total", "mean", "wins", parsers.COMMON_OPPONENTS],
        "A pair's margin: summed score difference, that per meeting, wins minus losses, or the teams that each "
        "did better against, which suits a league best. Logs without scores use wins for the first two.",
        default="total",
    )
    cap: float | None = _value("seasons", parsers.positive, "N", "The most that one game's difference can count.")
    points: str | None = _value(
        "seasons",
        parsers.points,
        "W,D,L",
        "Points for `standings`, or win-percentage. With overtime: W,OTW,OTL,L or W,OTW,D,OTL,L. "
        "Default: 3,1,0; 1,0.5,0 for chess; win-percentage where the sport has no points.",
    )
    shootouts: str | None = _choice(
        "seasons",
        ["draw", "win"],
        "Whether a level game with a stated winner is a win in `standings` and under score = wins. "
        "Default: draw; win where there are points for overtime.",
    )
    forfeit_score: str | None = _value(
        "seasons",
        parsers.forfeit_score,
        "3-0",
        "The score of a forfeit that has none. Default: a win by 1 that adds no goals to the table.",
    )
    deductions: dict[str, float] | None = _values(
        "seasons", parsers.deductions, "TEAM=POINTS", "Points taken off in `standings`; negative for a bonus."
    )
    table_order: list[str] | None = _values(
        "seasons",
        parsers.table_order,
        "CRITERIA",
        f"What orders `standings`, in turn: {', '.join(parsers.TABLE_CRITERIA)}. "
        f"Default: {','.join(parsers.USUAL_TABLE_ORDER)}.",
    )
    season_rules: dict[str, dict[str, Any]] | None = _values(
        "seasons",
        _season_rules,
        "SEASON:OPTION=VALUE",
        "Set one of the options for seasons for one season of a source, or for a range: "
        "2023:deductions=Oak=8, 1963..1994:points=2,1,0.",
    )

    seats: int | None = _value(
        "seats", parsers.whole, "N", "Fill this many seats, into `seats`. BLT and .cvotes files imply it; 0 fills none."
    )
    seat_method: str = _choice(
        "seats",
        ["top", *parsers.PROPORTIONAL],
        "The first in the ranking, the committee of Schulze STV, or the first in the proportional ranking.",
        default="top",
    )
    groups: dict[str, str] | str | None = _values(
        "seats",
        parsers.groups,
        "NAME=GROUP|FILE",
        "An entrant's employer, party or region; or a file with two columns.",
    )
    group_limit: int | None = _value("seats", parsers.whole, "N", "The most seats that one group may hold.")
    sitting: dict[str, int] | None = _values(
        "seats", parsers.sitting, "GROUP=N", "The seats that a group holds already."
    )
    withdrawn: list[str] | None = _values("seats", parsers.names, "NAME", "Pass over an entrant, without a recount.")
    cutoff: str | None = _value("seats", parsers.text, "NAME", "Seat nobody who is not above this option.")

    history: bool = _switch("analysis", "Rank each season after each match date, or round, into `history`.")
    bootstrap: int = _value(
        "analysis", parsers.whole, "N", "Resample the ballots or games this many times, into `confidence`.", default=0
    )
    compare: bool = _switch("analysis", "Find the winners of other methods, into `method_winners`.")
    victory_margin: bool = _switch("analysis", "Find how many ballots would change the winner, into `victory_margins`.")

    input_format: str | None = _choice(
        "reading", FORMATS, f"Read files as this format, whatever their names: {', '.join(FORMATS)}.", metavar="FORMAT"
    )
    layout: str | None = _choice(
        "reading", LAYOUTS, f"Read tables in this layout: {', '.join(LAYOUTS)}.", metavar="LAYOUT"
    )
    columns: dict[str, list[str]] | None = _values(
        "reading",
        parsers.columns,
        "ROLE=COLUMN",
        "Give a column its role, by name or by number from 1: home=Host, candidates=A,B,C, ignore=Age.",
    )
    markers: dict[str, str] | None = _values(
        "reading",
        parsers.markers,
        "CELL=MEANING",
        f"Say what a cell such as 0, -99 or ov stands for: {', '.join(parsers.MARKERS)}. "
        "literal takes it as the number or name that it is.",
    )
    select: str | None = _value(
        "reading",
        parsers.text,
        "SQL",
        "Reshape a table before it is read. The query sees it as `source`, with every column as text.",
    )
    separator: str | None = _value(
        "reading",
        parsers.separator,
        "TEXT",
        "What stands between the cells of a text file: any characters, or tab, space or none.",
    )
    decimal_mark: str | None = _choice(
        "reading", ["point", "comma"], "How to read 12,500 when no number in the column settles it."
    )
    score_order: str | None = _choice(
        "reading",
        ["columns", "home-first"],
        "Whether a score like 2-1 is in the order of the team columns, or has the home side first wherever it stands.",
    )
    encoding: str | None = _value("reading", parsers.encoding, "NAME", "The text encoding, such as cp1250.")
    sheet: str | None = _value(
        "reading", parsers.text, "NAME", "The workbook sheet to read, by name or by number from 1."
    )
    date_order: str | None = _choice(
        "reading", ["dmy", "mdy"], "How to read 03/04/2026 when no date in the column settles it."
    )
    by: list[str] | None = _values(
        "reading",
        parsers.column_list,
        "COLUMN",
        "Split a table into contests by these columns, by year(date), or by none. Default: its "
        "election, league, division and season columns.",
    )
    where: str | None = _value(
        "reading", parsers.text, "SQL", "Keep the rows of a table for which this SQL condition holds."
    )
    combine: str | None = _value("reading", parsers.text, "NAME", "Read all the files as one source of this name.")
    races: list[str] | None = _values(
        "reading", parsers.names, "NAME", "Rank only these races of an election: by name, or by a part of it."
    )
    aliases: dict[str, str] | str | None = _values(
        "reading",
        parsers.aliases,
        "FROM=TO|FILE",
        "Rename an entrant, or merge two; or a file with two columns, such as ids and names.",
    )
    exclude: list[str] | None = _values("reading", parsers.names, "NAME", "Remove an entrant before counting.")
    on_bad_row: str = _choice(
        "reading", ["fail", "skip"], "Refuse the source, or drop the row and record it in `problems`.", default="fail"
    )
    strict: bool = _switch("reading", "Refuse a source that has a warning. It keeps its last good results.")


SPECS: dict[str, Spec] = {option.name: option.metadata["spec"] for option in fields(Options)}

# The options that only bear on what is done with ballots and games, once they have been read.
COUNTING_OPTIONS = frozenset(
    {name for name, spec in SPECS.items() if spec.group in ("counting", "seats", "analysis")}
    | {"unranked", "default_option", "quorum", "majority", "score", "cap", "table_order", "strict"}
)


def check_options(options: Mapping[str, Any]) -> Given:
    """Return the options in their checked form, or raise UsageError. None means not given."""
    given = {}
    for name, value in options.items():
        if name not in SPECS:
            raise UsageError(f"{quoted(name)} is not an option.{suggestion(name, SPECS)}")
        if value is not None:
            try:
                given[name] = SPECS[name].parse(value)
            except ValueError as error:
                raise UsageError(f"{name}: {error}") from None
    return given
