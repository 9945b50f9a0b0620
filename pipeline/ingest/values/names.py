"""Decide which spellings are one entrant."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable

from ...core.option_parsers import FROM_FILE
from ...core.text import fold, quoted, suggestion, tidy
from ..context import Context

_SEED = re.compile(r"^\(\d{1,2}\)\s+(?=\S)")


def common_spellings(uses: Iterable[tuple[str, float]]) -> dict[str, str]:
    """Map each spelling to the most used of those that differ only in case, spacing or Unicode form."""
    uses = list(uses)
    families: dict[str, dict[str, float]] = defaultdict(dict)
    for text, times in uses:
        family, spelling = families[fold(text)], tidy(text)
        family[spelling] = family.get(spelling, 0) + times
    best = {
        key: min(family, key=lambda name: (-family[name], name.isupper() or name.islower(), name))
        for key, family in families.items()
    }
    return {text: best[fold(text)] for text, _ in uses}


class Renaming:
    """The `aliases` and `exclude` options."""

    def __init__(self, context: Context) -> None:
        self._context = context
        given = context.given.get("aliases", {})
        self._aliases = {fold(old): tidy(new) for old, new in given.items() if old != FROM_FILE}
        self._targets = {fold(new): new for new in self._aliases.values()}
        self._excluded = {fold(name) for name in context.options.exclude or ()}
        self._seen = context.names_seen

    def __call__(self, name: str) -> str | None:
        """Return the name that an entrant goes by, or None if it is removed."""
        if not self._aliases and not self._excluded:
            return name
        trail = [fold(name)]
        name = self._targets.get(trail[0], name)
        while trail[-1] in self._aliases and fold(self._aliases[trail[-1]]) not in trail:
            name = self._aliases[trail[-1]]
            trail.append(fold(name))
        self._seen.update(dict.fromkeys(trail, name))
        return None if self._excluded.intersection(trail) else self._aliases.get(trail[-1], name)

    def report_unused(self) -> None:
        """Warn about each name in the options that no entrant has: it may be misspelt."""
        options = self._context.options
        typed = None if FROM_FILE in self._context.given.get("aliases", ()) else options.aliases
        for option, names in (("aliases", typed), ("exclude", options.exclude)):
            for name in names or ():
                if fold(name) not in self._seen:
                    hint = suggestion(name, self._seen.values())
                    self._context.warn("no-effect", f"{option} names {quoted(name)}, who is not in this source.{hint}")


def distinct_names(names: list[str], ids: Iterable[object]) -> list[str]:
    """Keep declared entrants apart: an empty name becomes the id, and a shared one gains it."""
    if all(names) and len(set(names)) == len(names):
        return names
    times = Counter(names)
    distinct: dict[str, None] = {}
    for name, number in zip(names, ids, strict=False):
        label = name or str(number)
        if name and times[name] > 1:
            label = f"{name} ({number})"
        while label in distinct or (label != name and label in times):
            label += "'"
        distinct[label] = None
    return list(distinct)


def pair_name(members: Iterable[str]) -> str:
    """Name a side of several players, the same in whichever order they stand."""
    return " & ".join(sorted(members, key=fold))


def without_seed(name: str) -> str:
    """Drop a team's place in that week's poll, as in `(13) Alabama`."""
    return _SEED.sub("", name)
