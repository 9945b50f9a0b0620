"""The `races` option."""

from ...core.text import fold, has_phrase, quoted, quoted_list
from ..context import Context
from ..parsed import Poll


def _names(poll: Poll) -> list[str]:
    heading = poll.heading
    return [" ".join(heading.key), *heading.key] if heading.key else [heading.title or ""]


def _meant(wanted: str, polls: list[Poll]) -> set[int]:
    """Find the races of exactly this name, or else those that contain its words: `District 1` is not `District 10`."""
    key = fold(wanted)
    names = [list(map(fold, _names(poll))) for poll in polls]
    if exact := {i for i, own in enumerate(names) if key in own}:
        return exact
    return {i for i, own in enumerate(names) if has_phrase(own[0], key)}


def chosen_races(polls: list[Poll], context: Context) -> list[Poll]:
    """Keep the races that are asked for, and warn of each name that fits none."""
    if not context.options.races:
        return polls
    known = [name for name in dict.fromkeys(_names(poll)[0] for poll in polls) if name]
    chosen: set[int] = set()
    for wanted in context.options.races:
        if not (meant := _meant(wanted, polls)):
            choices = f"Its ranked races are {quoted_list(known, 20)}" if known else "It has no named races"
            context.warn("no-effect", f"races names {quoted(wanted)}, which is not in this source. {choices}")
        chosen |= meant
    return [poll for i, poll in enumerate(polls) if i in chosen] if known else polls
