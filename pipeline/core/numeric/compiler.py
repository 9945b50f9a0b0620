"""Compile kernels with Numba, once per machine. Nothing else imports Numba."""

import functools
import logging
from collections.abc import Callable
from typing import Any

import numba
from numba.core import event
from numba.extending import intrinsic, overload

from . import bits, kernel_cache


def compile_cached(function: Callable[..., Any], ingredients: list[Any]) -> Any:
    """Compile `function` at its first call, and keep the result on disk until one of its ingredients changes."""
    try:
        dispatcher = numba.njit(cache=True, nogil=True)(function)
    except RuntimeError:  # neither the install nor the user's cache folder is writable
        return numba.njit(nogil=True)(function)
    kernel_cache.guard(dispatcher, [*ingredients, compile_cached])  # the overloads below are compiled in too
    return dispatcher


@intrinsic  # type: ignore[untyped-decorator]
def _trailing_zeros(typing_context: Any, word: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], context.get_constant(numba.boolean, False))

    return numba.int64(word), generate


@overload(bits.lowest_bit, inline="always")  # type: ignore[untyped-decorator]
def _lowest_bit(word: Any) -> Any:
    def compiled(word: Any) -> Any:
        return _trailing_zeros(word)

    return compiled


@overload(bits.as_ordered)  # type: ignore[untyped-decorator]
def _as_ordered(weight: Any) -> Any:
    def of_integer(weight: Any) -> Any:
        return weight

    return bits.float_as_ordered if weight == numba.float64 else of_integer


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
