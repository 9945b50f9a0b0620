"""Schulze rankings of elections and league seasons, as tables.

The names in `__all__` are the public API; `beatpath.pipeline` and `beatpath.sql` are internal.
Each is imported at first use, so that `import beatpath` costs nothing.
"""

import importlib
from typing import TYPE_CHECKING, Any

from beatpath.pipeline.core.errors import InputError, ServerError, UsageError, WarehouseError
from beatpath.pipeline.core.version import VERSION

if TYPE_CHECKING:
    from beatpath import flows
    from beatpath._api import connect, explain, export, rank, run
    from beatpath.pipeline.analysis.explain import Explanation
    from beatpath.pipeline.run.result import Result
    from beatpath.pipeline.run.summary import Summary
    from beatpath.pipeline.schulze.order import schulze_ranks
    from beatpath.pipeline.schulze.paths import strongest_paths
    from beatpath.pipeline.schulze.quickselect import schulze_winners

__version__ = VERSION
__all__ = [
    "Explanation",
    "InputError",
    "Result",
    "ServerError",
    "Summary",
    "UsageError",
    "WarehouseError",
    "connect",
    "explain",
    "export",
    "flows",
    "rank",
    "run",
    "schulze_ranks",
    "schulze_winners",
    "strongest_paths",
]

_HOMES = {
    "Explanation": "pipeline.analysis.explain",
    "Result": "pipeline.run.result",
    "Summary": "pipeline.run.summary",
    "connect": "_api",
    "explain": "_api",
    "export": "_api",
    "rank": "_api",
    "run": "_api",
    "schulze_ranks": "pipeline.schulze.order",
    "schulze_winners": "pipeline.schulze.quickselect",
    "strongest_paths": "pipeline.schulze.paths",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name == "flows":
            return importlib.import_module("beatpath.flows")
        if name not in _HOMES:
            raise AttributeError(f"module 'beatpath' has no attribute {name!r}")
        globals()[name] = getattr(importlib.import_module(f"beatpath.{_HOMES[name]}"), name)
        return globals()[name]


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
