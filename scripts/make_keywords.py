"""Write the options as a TypedDict, which type checkers cannot derive. A test fails when it is stale."""

import json
import textwrap
from dataclasses import fields
from pathlib import Path

from beatpath.pipeline.core import option_parsers as parsers
from beatpath.pipeline.core.options import SPECS, Options

MODULE = Path(__file__).parent.parent / "pipeline/core/option_keywords.py"

_OPENING = '''\
"""The options as keyword arguments. `make docs` generates this from `options.py`; do not edit it."""

from collections.abc import Iterable, Mapping, Sequence
from os import PathLike
from typing import Any, Literal, TypedDict


class OptionKeywords(TypedDict, total=False):
    """None stands for an option that is not given."""
'''
# What a parser takes, where that is more than the type that it returns.
_ACCEPTED = {
    parsers.text: "str | int",
    parsers.points: "str | Sequence[float]",
    parsers.forfeit_score: "str | Sequence[float]",
    parsers.deductions: "Mapping[str, float] | str | Iterable[str]",
    parsers.table_order: "str | Sequence[str]",
    SPECS["season_rules"].parse: "Mapping[Any, Mapping[str, Any]] | str | Iterable[str]",
    parsers.aliases: "Mapping[str, str] | str | PathLike[str] | Iterable[str]",
    parsers.groups: "Mapping[str, str] | str | PathLike[str] | Iterable[str]",
    parsers.sitting: "Mapping[str, int] | str | Iterable[str]",
    parsers.names: "str | Iterable[str]",
    parsers.column_list: "str | Iterable[str]",
    parsers.markers: "Mapping[str, str] | Mapping[int, str] | str | Iterable[str]",
    parsers.majority: "Mapping[str, str | float] | str | Iterable[str]",
    parsers.columns: "Mapping[str, str | int | Iterable[str | int]] | str | Iterable[str]",
}


def _annotation(name: str, declared: object) -> str:
    spec = SPECS[name]
    if spec.choices:
        return f"Literal{json.dumps(spec.choices)}"
    plain = declared.__name__ if isinstance(declared, type) else str(declared).removesuffix(" | None")
    return _ACCEPTED.get(spec.parse, plain)


def source() -> str:
    parts = [_OPENING]
    for option in fields(Options):
        lines = textwrap.wrap(SPECS[option.name].help, 110)
        text = "\n    ".join(lines)
        parts.append(f'    {option.name}: {_annotation(option.name, option.type)} | None\n    """{text}"""\n')
    return "\n".join(parts)


if __name__ == "__main__":
    MODULE.write_text(source(), encoding="utf-8")
