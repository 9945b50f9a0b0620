"""A doubt: two ways to read a file, and the options that settle each."""

import shlex
from typing import Any, NamedTuple

from ..core.options import Given
from ..core.problems import Problem


class Choice(NamedTuple):
    """One way to read a file. `words` fit before `, Oak wins`, as in `as ratings`."""

    words: str
    options: Given


class Doubt(NamedTuple):
    """`finding` says what was seen. It becomes a warning unless both choices give the same result."""

    finding: Problem
    taken: Choice
    rival: Choice
    only_for_winner: bool = False  # the rival is so unlikely that only another winner is worth a warning


def with_options(options: Given, more: Given) -> Given:
    """Add options as repeated flags would: those that are tables are merged."""
    merged = options | more
    for name in options.keys() & more.keys():
        if isinstance(more[name], dict):
            merged[name] = options[name] | more[name]
    if "ignore" in options.get("columns", {}) and "ignore" in more.get("columns", {}):
        merged["columns"]["ignore"] = list(dict.fromkeys([*options["columns"]["ignore"], *more["columns"]["ignore"]]))
    return merged


def _values(name: str, value: Any) -> list[str]:
    """Return an option's value as the texts of one flag or several."""
    if name == "columns":
        return [",".join(f"{role}={','.join(columns)}" for role, columns in value.items())]
    if isinstance(value, dict):
        return [f"{key}={item}" for key, item in value.items()]
    return (value or ["none"]) if isinstance(value, list) else [str(value)]


def _shell_word(text: str) -> str:
    """Quote a text for the shell, in double quotes where that spares escaping a single one."""
    return f'"{text}"' if "'" in text and set(text).isdisjoint('"$`\\!') else shlex.quote(text)


def as_flags(options: Given) -> str:
    """Write options for a message, so that they can be pasted into a shell."""
    flags = []
    for name, value in options.items():
        flag = "--" + name.replace("_", "-")
        if isinstance(value, bool):
            flags.append(flag if value else f"--no-{flag[2:]}")
            continue
        for text in _values(name, value):
            joint = "=" if text.startswith("-") else " "  # or the value would pass for a flag
            flags.append(flag + joint + _shell_word(text))
    return f"`{' '.join(flags)}`"
