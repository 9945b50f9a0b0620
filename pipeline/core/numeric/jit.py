"""Kernels: plain functions on arrays, which run as they are for small work and compiled for large.

Importing Numba takes longer than ranking a season does, and compiling far longer. So a process interprets its kernels
until they have used up a budget of steps, and imports Numba only for a call that does not fit in the rest.
"""

import functools
import types
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numpy as np

Function = TypeVar("Function", bound=Callable[..., Any])


class _Budget:
    steps: float = 400_000  # about a fifth of a second. Threads may race for it, which changes no result


budget = _Budget()


def _items(*arguments: Any) -> int:
    return sum(argument.size for argument in arguments if isinstance(argument, np.ndarray))


def _plain(value: Any) -> Any:
    """Give numbers as a compiled kernel does: as Python's own, which cannot overflow."""
    if isinstance(value, tuple):
        return tuple(map(_plain, value))
    return value.item() if isinstance(value, np.generic) else value


class Kernel:
    """`steps` takes the function's arguments, and estimates how often its innermost loop runs."""

    def __init__(self, function: Callable[..., Any], steps: Callable[..., int]) -> None:
        functools.update_wrapper(self, function)
        self._function, self._steps = function, steps

    def _globals_used(self) -> dict[str, Any]:
        return {name: self._function.__globals__.get(name) for name in self._function.__code__.co_names}

    def ingredients(self) -> list[Any]:
        """List this kernel's function, and all the functions and constants that are compiled into it."""
        found = [self._function]
        for value in self._globals_used().values():
            found += value.ingredients() if isinstance(value, Kernel) else [value]
        return found

    @functools.cached_property
    def compiled(self) -> Any:
        """Numba's version, which calls the compiled versions of other kernels."""
        from .compiler import compile_cached

        function = self._function
        kernels = {name: value.compiled for name, value in self._globals_used().items() if isinstance(value, Kernel)}
        copy = types.FunctionType(function.__code__, function.__globals__ | kernels, function.__name__)
        return compile_cached(functools.update_wrapper(copy, function), self.ingredients())

    def __call__(self, *arguments: Any) -> Any:
        if budget.steps > 0 and (steps := self._steps(*arguments)) <= budget.steps:
            budget.steps -= steps + 10
            with np.errstate(over="ignore"):  # hashes wrap round, as they do when compiled
                return _plain(self._function(*arguments))
        budget.steps = 0  # with Numba loaded, interpreting gains nothing
        return self.compiled(*arguments)


def kernel(function: Function) -> Function:
    """Make a kernel whose work grows as its arrays do. Compiled, it releases the GIL."""
    return cast(Function, Kernel(function, _items))


def costly_kernel(steps: Callable[..., int]) -> Callable[[Function], Function]:
    """Make a kernel whose work grows faster."""

    def decorate(function: Function) -> Function:
        return cast(Function, Kernel(function, steps))

    return decorate
