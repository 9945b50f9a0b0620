"""Decide which spellings are one entrant, and spot the ones that probably should be."""

import itertools
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator

from beatpath.pipeline.core.text import fold, quoted, suggestion, tidy
from beatpath.pipeline.ingest.context import Context
from beatpath.pipeline.ingest.vocabulary.words import words_of

_CLUB_WORDS = {"fc", "afc", "cf", "sc", "sv", "the"}
_ASIDE = re.compile(r"\s*(\([^()]*\)|\[[^\[\]]*\]|[*†]+)$")  # an id, a party or a footnote after a name
_MOST_ALIKE = 30  # a larger family of similar names is a naming scheme, not a slip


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
        self._aliases = {fold(old): tidy(new) for old, new in (context.options.aliases or {}).items()}
        self._targets = {fold(new): new for new in self._aliases.values()}
        self._excluded = {fold(name) for name in context.options.exclude or ()}
        self._seen: dict[str, str] = {}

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
        for option, names in (("aliases", options.aliases), ("exclude", options.exclude)):
            for name in names or ():
                if fold(name) not in self._seen:
                    hint = suggestion(name, self._seen.values())
                    self._context.warn(f"{option} names {quoted(name)}, who is not in this source.{hint}")


def distinct_names(names: list[str], ids: Iterable[object]) -> list[str]:
    """Keep declared entrants apart: an empty name becomes the id, and a shared one gains it."""
    if all(names) and len(set(names)) == len(names):
        return names
    times = Counter(names)
    distinct: dict[str, None] = {}
    for name, number in zip(names, ids, strict=False):
        label = name if name and times[name] == 1 else f"{name} ({number})" if name else str(number)
        while label in distinct or (label != name and label in times):
            label += "'"
        distinct[label] = None
    return list(distinct)


def _abbreviates(short: str, long: str) -> bool:
    letters = iter(long)
    return short == long or (len(short) > 1 and long.isalpha() and all(c in letters for c in short))


def _similarity_keys(parts: list[str]) -> Iterator[object]:
    """Yield keys that two names share if they are a slip of the finger apart."""
    yield "".join(parts)
    if all(map(str.isalpha, parts)):
        yield frozenset(parts)  # `Ray, Jo` and `Jo Ray`
    for i, word in enumerate(parts):
        if len(word) >= 3 and word.isalpha():
            before, after = tuple(parts[:i]), tuple(parts[i + 1 :])
            yield before, word, after
            if len(word) >= 4:
                yield from ((before, word[:k] + word[k + 1 :], after) for k in range(len(word)))


def near_misses(names: Iterable[str]) -> list[tuple[str, str]]:
    """List the pairs that differ by a letter, an accent, punctuation, `FC`, an aside or an abbreviation."""
    parts = {name: [w for w in words_of(re.sub("['.]", "", name.lower())) if w not in _CLUB_WORDS] for name in names}
    alike: dict[object, set[str]] = defaultdict(set)
    by_start: dict[str, list[str]] = defaultdict(list)
    for name, words in parts.items():
        if words and len(name) <= 100:
            for key in _similarity_keys(words):
                alike[key].add(name)
            by_start[words[0][:3]].append(name)
        if (bare := _ASIDE.sub("", name)) != name and bare in parts:
            alike[name] = {name, bare}
    pairs = {
        pair
        for family in alike.values()
        if 1 < len(family) <= _MOST_ALIKE
        for pair in itertools.combinations(sorted(family), 2)
    }
    for family in (family for family in by_start.values() if len(family) <= _MOST_ALIKE):
        for short, long in itertools.permutations(family, 2):
            a, b = parts[short], parts[long]
            same_start = all(x[0] == y[0] and _abbreviates(x, y) for x, y in zip(a, b, strict=False))
            if same_start and (1 < len(a) == len(b) or (a == b[: len(a)] and b[-1].isalpha() and len(b[-1]) > 2)):
                pairs.add((min(short, long), max(short, long)))
    return sorted(pairs)


def warn_near_miss(context: Context, one: str, other: str) -> None:
    context.warn(
        f"{quoted(one)} and {quoted(other)} look alike but count as two entrants. "
        f"If they are one, add --aliases {quoted(f'{one}={other}')}"
    )
