"""beatpath as a Prefect plugin: the flow, the tasks that it is made of, and a block.

Each name is imported at first use, because a Prefect server imports this package when it starts.
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from beatpath.flows.blocks import BeatpathWarehouse
    from beatpath.flows.flow import count, rank_contests
    from beatpath.flows.tasks import export, open_run, plan, publish

__all__ = ["BeatpathWarehouse", "count", "export", "open_run", "plan", "publish", "rank_contests"]

_HOMES = {"BeatpathWarehouse": "blocks", "count": "flow", "rank_contests": "flow"}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in __all__:
            raise AttributeError(f"module 'beatpath.flows' has no attribute {name!r}")
        return getattr(importlib.import_module(f"beatpath.flows.{_HOMES.get(name, 'tasks')}"), name)
