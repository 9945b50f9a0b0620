"""Fit a flow's parameters into what a Prefect server stores."""

import json
from typing import Any

from prefect.settings import get_current_settings

_ROOM = 2**16  # far below Prefect's default limit, since a remote server may have a lower one
_SHOWN_CHARACTERS = 200


def _as_json(value: Any) -> str:
    return json.dumps(value, separators=(",", ":"), default=str)


def _limit() -> float:
    return get_current_settings().server.api.max_parameter_size or float("inf")


def fits_whole(parameters: dict[str, Any]) -> bool:
    """Tell whether a server with this machine's settings accepts the parameters."""
    return len(_as_json(parameters)) <= _limit()


def _excerpt(value: Any) -> str:
    size = f"{len(value):,} items" if isinstance(value, list | dict) else f"{len(str(value)):,} characters"
    return f"<abridged from {size}> {_as_json(value)[:_SHOWN_CHARACTERS]}..."


def abridged(parameters: dict[str, Any]) -> dict[str, Any]:
    """Replace the largest values by excerpts until the parameters fit."""
    stored = dict(parameters)
    for name in sorted(stored, key=lambda name: len(_as_json(stored[name])), reverse=True):
        if len(_as_json(stored)) <= min(_ROOM, _limit()):
            break
        stored[name] = _excerpt(stored[name])
    return stored
