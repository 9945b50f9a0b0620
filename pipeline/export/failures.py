"""Remember the exports that failed, for `check`. They come after the commit, so this is a file of its own."""

import contextlib
import json
from collections.abc import Collection
from typing import NamedTuple

from ..core.errors import WarehouseError
from ..warehouse.stores import Store

_FILE = "failed-exports.json"


class Failure(NamedTuple):
    message: str
    is_configured: bool  # the config file lists its target


def read_failures(store: Store) -> dict[str, Failure]:
    """Return the standing failures, by their targets' names."""
    (path,) = store.fetch([_FILE])
    try:
        return {name: Failure(*each) for name, each in json.loads(path.read_bytes()).items()}
    except FileNotFoundError:
        return {}
    except (ValueError, TypeError, AttributeError):
        return {"": Failure(f"an export failed, and {_FILE} is damaged", is_configured=False)}


def _replace(store: Store, old: dict[str, Failure], new: dict[str, Failure]) -> None:
    with contextlib.suppress(OSError, WarehouseError):  # whoever exports need not have the right to write
        if new and new != old:
            (store.folder / _FILE).write_text(json.dumps(new))
            store.keep([_FILE])
        elif old and not new:
            store.delete([_FILE])


def note_failure(store: Store, name: str, failure: Failure) -> None:
    old = read_failures(store)
    _replace(store, old, old | {name: failure})


def note_success(store: Store, name: str) -> None:
    """Forget this target's failure, and those of targets that were typed once, perhaps wrongly."""
    old = read_failures(store)
    _replace(store, old, {other: each for other, each in old.items() if other != name and each.is_configured})


def forget_failures_but(store: Store, configured: Collection[str]) -> None:
    """Forget the targets that the config file no longer lists."""
    old = read_failures(store)
    _replace(store, old, {name: each for name, each in old.items() if name in configured or not each.is_configured})
