"""Spot the names that count as two entrants but are probably one."""

import itertools
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator

from ...core.text import counted, fold, quoted
from ..context import Context
from ..doubts import as_flags
from ..vocabulary.words import words_of

_CLUB_WORDS = {"fc", "afc", "cf", "sc", "sv", "the"}
_ASIDE = re.compile(r"\s*(\([^()]*\)|\[[^\[\]]*\]|[*†]+)$")  # an id, a party or a footnote after a name
_WITH_ID = re.compile(r"(.+?)\s*[(\[](?!(?:1[89]|20)\d\d\D)\d{3,}[)\]]")
_MOST_ALIKE = 30  # a larger family of similar names is a naming scheme, not a slip


def _abbreviates(short: str, long: str) -> bool:
    letters = iter(long)
    return short == long or (len(short) > 1 and long.isalpha() and all(c in letters for c in short))


def _similarity_keys(parts: list[str]) -> Iterator[object]:
    """Yield keys that two names share if they differ by one typing error."""
    yield "".join(parts)
    if all(map(str.isalpha, parts)):
        yield frozenset(parts)  # `Ray, Jo` and `Jo Ray`
    for i, word in enumerate(parts):
        if len(word) >= 3 and word.isalpha():
            before, after = tuple(parts[:i]), tuple(parts[i + 1 :])
            yield before, word, after
            if len(word) >= 4:
                yield from ((before, word[:k] + word[k + 1 :], after) for k in range(len(word)))


def without_ids(spelling: dict[str, str], context: Context) -> dict[str, str]:
    """Take `Oak (4102)` for `Oak` where both stand, as they do in exports that were joined. A year is no id."""
    plain = {fold(name): name for name in spelling.values()}
    options = context.options
    settled = set(map(fold, [*(options.markers or ()), *(options.aliases or ()), *(options.exclude or ())]))
    bare = {
        name: plain[fold(found[1])]
        for name in sorted(plain.values())
        if (found := _WITH_ID.fullmatch(name)) and fold(found[1]) in plain and fold(name) not in settled
    }
    if bare:
        first = next(iter(bare))
        others = f", as were {counted(len(bare) - 1, 'more name')} with an id" if len(bare) > 1 else ""
        confirm, part = as_flags({"aliases": bare}), as_flags({"markers": dict.fromkeys(bare, "literal")})
        finding = f"{quoted(first)} was counted as {quoted(bare[first])}{others}"
        context.warn("similar-names", f"{finding}. To confirm, add {confirm}; to keep them apart, {part}")
    return {text: bare.get(name, name) for text, name in spelling.items()}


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
        if found := _WITH_ID.fullmatch(name):
            alike["id", fold(found[1])].add(name)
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
        "similar-names",
        f"{quoted(one)} and {quoted(other)} look alike but count as two entrants. "
        f"If they are one, add {as_flags({'aliases': {one: other}})}",
    )
