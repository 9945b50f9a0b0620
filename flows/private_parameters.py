"""Keep the options that may name a voter or quote a ballot out of Prefect's records."""

import json
import os
from typing import Any

from beatpath.pipeline.core.errors import UsageError
from beatpath.pipeline.core.masking import private_options

_MASK = "<masked>"
_VARIABLE = "BEATPATH_SERVED_OPTIONS"


def without_voters(parameters: dict[str, Any]) -> dict[str, Any]:
    """Mask those options, also where they are given as one object."""
    if isinstance(parameters.get("options"), dict):
        parameters = parameters | {"options": without_voters(parameters["options"])}
    return parameters | dict.fromkeys(private_options(parameters), _MASK)


def hand_over_privately(parameters: dict[str, Any]) -> dict[str, Any]:
    """Return a deployment's parameters. The runs that this process starts find the masked ones in their environment."""
    os.environ[_VARIABLE] = json.dumps({name: parameters[name] for name in private_options(parameters)})
    return without_voters(parameters)


def unmasked(options: dict[str, Any]) -> dict[str, Any]:
    """Undo `hand_over_privately`, in a run."""
    handed_over = json.loads(os.environ.get(_VARIABLE, "{}"))
    names = [name for name, value in options.items() if isinstance(value, str) and value == _MASK]
    if missing := [name for name in names if name not in handed_over]:
        raise UsageError(f"{missing[0]} is masked in Prefect's records, since it may name a voter. Give it again")
    return options | {name: handed_over[name] for name in names}
