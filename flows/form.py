"""Show each option as a field of its own in Prefect's run form."""

import inspect
from collections.abc import Callable
from dataclasses import fields
from typing import Annotated, Any, Literal

from pydantic import Field

from beatpath.pipeline.core.options import SPECS, Options


def _parameter(name: str, declared: Any) -> inspect.Parameter:
    spec = SPECS[name]
    kind: Any = Literal[spec.choices] if spec.choices else declared
    annotation = Annotated[kind | None, Field(description=spec.help_with_default)]
    # The form would send a default as if it had been chosen, and so overrule the config file and the format.
    return inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation)


def signature_with_options(function: Callable[..., Any]) -> inspect.Signature:
    """Spell out the `**options` of a function. They stay as well, for deployments that pass them as one object."""
    signature = inspect.signature(function)
    *leading, rest = signature.parameters.values()
    options = [_parameter(option.name, option.type) for option in fields(Options)]
    return signature.replace(parameters=[*leading, *options, rest.replace(annotation=Any)])
