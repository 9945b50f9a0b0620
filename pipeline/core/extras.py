"""Import a library that comes with an extra, or say how to install it."""

import importlib
from types import ModuleType

from .errors import AccessError


def import_extra(module: str, extra: str) -> ModuleType:
    """Raises AccessError if the library is missing."""
    try:
        return importlib.import_module(module)
    except ImportError:
        raise AccessError(
            f"this needs the library {module.partition('.')[0]}. Install it with `pip install 'beatpath[{extra}]'`, "
            f"or from a checkout with `pip install '.[{extra}]'`"
        ) from None
