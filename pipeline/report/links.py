"""Name the pages and the teams' views, and link each season to those around it."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

import xxhash

from ..core.contest import league_id
from ..core.text import natural_key, plain

Row = Mapping[str, Any]

_SEASONS_EACH_WAY = 3


def _safe_name(name: str, fallback: str, key: str) -> str:
    """Write a name in safe letters. The hash of `key` keeps apart the names that differ in others."""
    words = "-".join(re.findall(r"[a-z0-9]+", plain(name)))[:50].strip("-")
    return f"{words or fallback}-{xxhash.xxh3_64_hexdigest(key.encode())[:12]}"


def page_name(contest: Row) -> str:
    return _safe_name(contest["name"], "contest", contest["contest_id"]) + ".html"


def team_anchor(name: str) -> str:
    """Return the id of a team's view. It stays the same from week to week."""
    return "team-" + _safe_name(name, "name", name)


def season_links(contests: Sequence[Row]) -> dict[str, list[tuple[str, str]]]:
    """Return, by contest id, the names and pages of its league's nearest seasons and of the latest."""
    leagues = defaultdict(list)
    for row in (row for row in contests if row["kind"] == "season" and row["season"]):
        leagues[row["source"], league_id(row["contest_id"], row["season"])].append(row)
    links = {}
    for seasons in (each for each in leagues.values() if len(each) > 1):
        seasons.sort(key=lambda row: natural_key(row["season"]))
        pages = [(row["season"], page_name(row)) for row in seasons]
        for at, row in enumerate(seasons):
            near = pages[max(0, at - _SEASONS_EACH_WAY) : at + _SEASONS_EACH_WAY + 1]
            links[row["contest_id"]] = near if pages[-1] in near else [*near, pages[-1]]
    return links
