"""Compile NumPy kernels with Numba, once per machine."""

import functools
import logging
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from . import kernel_cache

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile `function` at its first call and keep the result on disk. It releases the GIL."""
    try:
        dispatcher = numba.njit(cache=True, nogil=True)(function)
    except RuntimeError:  # neither the install nor the user's cache folder is writable
        return cast(Function, numba.njit(nogil=True)(function))
    kernel_cache.guard(dispatcher)
    return cast(Function, dispatcher)


@functools.cache
def _announce() -> None:
    logging.getLogger("beatpath").warning(
        "Compiling beatpath's kernels. This takes a few seconds, and later runs reuse the result."
    )


class _CompileNotice(event.Listener):  # type: ignore[misc]
    def on_start(self, started: Any) -> None:
        is_ours = started.data["dispatcher"].py_func.__module__.startswith("beatpath.")
        if is_ours and not kernel_cache.found_damage.is_set():
            _announce()

    def on_end(self, ended: Any) -> None:
        """Only the start is of interest."""


event.register("numba:compile", _CompileNotice())
