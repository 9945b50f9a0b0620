"""Check an option's value, given as a Python value or as command-line text.

Each function returns a plain value that survives JSON, or raises ValueError with the reason.
"""

import datetime
import json
import math
import numbers
import os
import re
from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from pathlib import Path
from typing import Any

from . import limits
from .text import fold, quoted, suggestion

WIN_PERCENTAGE = "win-percentage"
CHESS_POINTS, CHESS_FORFEIT = "1,0.5,0", "1-0"
COMMON_OPPONENTS, EXPECTED = "common-opponents", "expected"
PROPORTIONAL = ("stv", "proportional-ranking")
TABLE_CRITERIA = (
    *("points", "head-to-head", "head-to-head-goals", "difference", "scored", "away-scored", "wins"),
    *("regulation-wins", "sonneborn-berger", "buchholz"),
)
USUAL_TABLE_ORDER = ("points", "difference", "scored")
ROLES = (
    *("home", "away", "home_score", "away_score", "score", "result", "winner", "loser"),
    *("winner_score", "loser_score", "team", "opponent", "team_score", "opponent_score", "game"),
    *("venue", "status", "date", "round", "ballot", "candidate", "rank", "ranking", "count", "weight"),
    *("election", "league", "division", "season", "ranks", "candidates", "ignore"),
    *("batch", "ballots", "sets", "extra_time", "shootout", "decided", "forfeit", "awarded", "neutral"),
    *("home_bonus", "away_bonus", "voter"),
)
LIST_ROLES = (
    *("ranks", "candidates", "ballots", "ranking", "sets", "extra_time", "shootout", "decided", "forfeit", "ignore"),
    *("home_bonus", "away_bonus"),
)
RACE_ROLES = ("ranks", "candidates")  # they may name their race, as in `ranks:Chair`
FROM_FILE = ""  # among aliases that were read from a file, the key of its path. A file may serve many sources
MARKERS = ("unranked", "no-opinion", "overvote", "last", "literal", "home", "away", "draw", "forfeit")
NO_HEADER = "none"
NAMED_SEPARATORS = {
    "tab": "\t",
    "semicolon": ";",
    "comma": ",",
    "bar": "|",
    "space": " ",
    "none": "\0",
}  # no text holds a NUL


def choice(*choices: str) -> Callable[[Any], str]:
    def parse(value: Any) -> str:
        word = str(value).strip().lower().replace("_", "-")
        if word not in choices:
            raise ValueError(f"{quoted(str(value))} is not one of {', '.join(choices)}.{suggestion(word, choices)}")
        return word

    return parse


def flag(value: Any) -> bool:
    if not isinstance(value, bool):
        raise ValueError(f"expected true or false, not {value!r}")
    return value


def text(value: Any) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int) or not str(value).strip():
        raise ValueError(f"expected some text, not {value!r}")
    return str(value)


def encoding(value: Any) -> str:
    try:
        "a".encode(text(value))
    except LookupError:
        raise ValueError(f"{quoted(value)} is not a text encoding; try utf-8 or cp1252") from None
    return str(value)


def whole(value: Any) -> int:
    is_whole = isinstance(value, numbers.Integral | str) and str(value).strip().isdecimal()
    if not is_whole or int(value) >= 2**63:
        raise ValueError(f"expected a whole number from 0, not {value!r}")
    return int(value)


def number(value: Any) -> float:
    try:
        parsed = float(value)
    except (TypeError, ValueError):
        parsed = math.nan
    if isinstance(value, bool) or not math.isfinite(parsed):
        raise ValueError(f"expected a number, not {value!r}")
    return parsed


def non_negative(value: Any) -> float:
    if number(value) < 0:
        raise ValueError(f"expected a number from 0, not {value!r}")
    return number(value)


def positive(value: Any) -> float:
    if number(value) <= 0:
        raise ValueError(f"expected a number above 0, not {value!r}")
    return number(value)


def day_of_year(value: Any) -> str:
    """Check a month and a day that every year has."""
    try:
        return datetime.datetime.strptime(f"2001-{text(value).strip()}", "%Y-%m-%d").strftime("%m-%d")
    except ValueError:
        raise ValueError(f"expected a month and a day, such as 07-01 for 1 July, not {value!r}") from None


def points(value: Any) -> str:
    if value == WIN_PERCENTAGE:
        return WIN_PERCENTAGE
    parts = value.split(",") if isinstance(value, str) else value
    if not isinstance(parts, list | tuple) or not 3 <= len(parts) <= 5:
        raise ValueError(
            "expected points for a win, a draw and a loss, like 3,1,0; for a win, an overtime win, "
            f"an overtime loss and a loss, like 3,2,1,0; or {WIN_PERCENTAGE}"
        )
    return ",".join(f"{number(part):.15g}" for part in parts)


def has_overtime_points(scheme: str | None) -> bool:
    """Tell whether a checked value of `points` has parts for overtime."""
    return (scheme or "").count(",") > 2


def forfeit_score(value: Any) -> str:
    parts = re.split("[-–:]", value) if isinstance(value, str) else value
    if not isinstance(parts, list | tuple) or len(parts) != 2:
        raise ValueError(f"expected a score like 3-0, not {value!r}")
    winner, loser = map(non_negative, parts)
    if not loser < winner <= limits.NUMBER:
        raise ValueError(f"expected a score with the winner's number first, like 3-0, not {value!r}")
    return "-".join(f"{figure:.9f}".rstrip("0").rstrip(".") for figure in (winner, loser))


def names(value: Any) -> list[str]:
    if isinstance(value, Mapping):
        raise ValueError(f"expected a name or a list of names, not {value!r}")
    if isinstance(value, str) or not isinstance(value, Iterable):
        return [text(value)]
    items = sorted(value) if isinstance(value, set | frozenset) else value
    return [text(item) for item in items]


def column_list(value: Any) -> list[str]:
    if value in ("", "none", ["none"], [""]):
        return []
    return names(value)


def table_order(value: Any) -> list[str]:
    criterion = choice(*TABLE_CRITERIA)
    order = [criterion(part) for item in names(value) for part in item.split(",")]
    if not order:
        raise ValueError(f"expected some of {', '.join(TABLE_CRITERIA)}")
    return order


def _pairs(value: Any, split: Callable[[str], list[tuple[str, Any]]]) -> list[tuple[str, Any]]:
    if isinstance(value, Mapping):
        return [(text(key), item) for key, item in value.items()]
    found: list[tuple[str, Any]] = []
    for item in names(value):
        if item.lstrip().startswith("{") and (item.rstrip().endswith("}") or "=" not in item):
            found += _pairs(json.loads(item), split)
        elif "=" in item:
            found += split(item)
        else:
            raise ValueError(f"expected NAME=VALUE, not {quoted(item)}")
    return found


def _at_last_equals(item: str) -> list[tuple[str, Any]]:
    name, _, value = item.rpartition("=")
    return [(text(name), value)]


def _path(value: Any) -> str | None:
    """Return the path of a file of pairs, or None if the pairs themselves are given."""
    if isinstance(value, list) and len(value) == 1:
        value = value[0]
    if isinstance(value, os.PathLike):
        return str(os.fspath(value))
    if isinstance(value, str) and not value.lstrip().startswith("{") and ("=" not in value or Path(value).is_file()):
        return text(value)
    return None


def path(value: Any) -> str:
    if not isinstance(value, str | os.PathLike) or not os.fspath(value):
        raise ValueError("expected the path of a file")
    return str(os.fspath(value))


def aliases(value: Any) -> dict[str, str] | str:
    """Return each name's new one, or the path of a file that lists them."""
    return _path(value) or {name: text(target) for name, target in _pairs(value, _at_last_equals)}


def deductions(value: Any) -> dict[str, float]:
    totals: dict[str, float] = {}
    for team, taken in _pairs(value, _at_last_equals):
        totals[team] = totals.get(team, 0) + number(taken)
    return totals


def _season_rule(item: str) -> list[tuple[str, Any]]:
    """Split `2023-24:deductions=Oak=8`."""
    head, _, value = item.partition("=")
    season, colon, option = head.rpartition(":")
    if not colon:
        raise ValueError(f"expected SEASON:OPTION=VALUE, not {quoted(item)}")
    return [(text(season).strip(), {option.strip().replace("-", "_"): value})]


def season_rules(value: Any, parser_of: Mapping[str, Callable[[Any], Any]]) -> dict[str, dict[str, Any]]:
    """`parser_of` has the options that a season can have of its own."""
    seasons: dict[str, dict[str, Any]] = {}
    for season, options in _pairs(value, _season_rule):
        if not isinstance(options, Mapping):
            raise ValueError(f"expected a table of options for {quoted(season)}, not {options!r}")
        rules = seasons.setdefault(season, {})
        for name, given in options.items():
            if name not in parser_of:
                raise ValueError(f"{quoted(name)} is not one of {', '.join(parser_of)}.{suggestion(name, parser_of)}")
            parsed = parser_of[name](given)
            if isinstance(parsed, dict):  # each flag names one team
                earlier = rules.get(name, {})
                parsed = earlier | {team: earlier.get(team, 0) + taken for team, taken in parsed.items()}
            rules[name] = parsed
    return seasons


def groups(value: Any) -> dict[str, str] | str:
    """Return each entrant's group, or the path of a file that lists them."""
    if file := _path(value):
        return file
    known: dict[str, str] = {}
    for name, group in _pairs(value, _at_last_equals):
        if fold(known.setdefault(fold(name), text(group))) != fold(text(group)):
            raise ValueError(f"{quoted(name)} is in both {quoted(known[fold(name)])} and {quoted(text(group))}")
    return aliases(value)


def sitting(value: Any) -> dict[str, int]:
    return {group: whole(held) for group, held in _pairs(value, _at_last_equals)}


def _marker_meaning(value: Any) -> str:
    try:
        return f"{number(value):.15g}"
    except ValueError:
        return choice(*MARKERS)(value)


def markers(value: Any) -> dict[str, str]:
    return {cell: _marker_meaning(meaning) for cell, meaning in _pairs(value, _at_last_equals)}


def header(value: Any) -> str:
    if str(value).strip().lower() == NO_HEADER:
        return NO_HEADER
    parts = value if isinstance(value, list | tuple) else str(value).split(",")
    lines = [int(part) if str(part).strip().isdecimal() else 0 for part in parts]
    if len(lines) not in (1, 2) or min(lines) < 1 or sorted(set(lines)) != lines:
        raise ValueError(f"expected {NO_HEADER}, a line such as 3, or two such as 1,2, not {value!r}")
    return ",".join(map(str, lines))


def separator(value: Any) -> str:
    if not isinstance(value, str) or not value or set(value) & set('"\r\n'):
        raise ValueError(f"expected some characters other than quotes and line ends, not {value!r}")
    return value


def majority(value: Any) -> dict[str, str]:
    ratios = {}
    for name, ratio in _pairs(value, _at_last_equals):
        above, _, below = str(ratio).replace("/", ":").partition(":")
        exact = Fraction(repr(positive(above))) / Fraction(repr(positive(below or 1)))
        ratios[name] = f"{exact.numerator}:{exact.denominator}"
    return ratios


def _role(name: str) -> str:
    """Return the role in `home-score` or `ranks:Chair`."""
    role, colon, _ = name.partition(":")
    role = role.strip().replace("-", "_")
    return role if not colon or role in RACE_ROLES else name


def _roles(item: str) -> list[tuple[str, Any]]:
    """Split `home=H,away=A` or `candidates=A,B,C`: a comma ends a role only where another starts."""
    found: list[tuple[str, Any]] = []
    for piece in item.split(","):
        role, equals, column = piece.partition("=")
        if equals and (not found or _role(role) in ROLES):
            found.append((role, [column]))
        elif not found:
            raise ValueError(f"expected ROLE=COLUMN, not {quoted(item)}")
        elif _role(found[-1][0]) in LIST_ROLES:
            found[-1][1].append(piece)
        else:
            found[-1][1][0] += "," + piece
    return found


def columns(value: Any) -> dict[str, list[str]]:
    roles: dict[str, list[str]] = {}
    for name, given in _pairs(value, _roles):
        role, race = _role(name), name.partition(":")[2].strip()
        if role not in ROLES:
            raise ValueError(f"{quoted(name)} is not a column role.{suggestion(role, ROLES)}")
        own = roles.setdefault(f"{role}:{race}" if race else role, [])
        own.extend(names(given))
        if not own or (len(own) > 1 and role not in LIST_ROLES):
            raise ValueError(f"the role {role} takes one column")
    return roles
