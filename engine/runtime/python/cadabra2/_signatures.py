"""The signatures of the algorithms, for `help` and `inspect`."""

from __future__ import annotations

from inspect import Parameter, Signature
from typing import Optional

from . import _requests
from ._expression import Ex

TYPES: dict[str, object] = {
    "Ex": Ex,
    "optional Ex": Optional[Ex],
    "bool": bool,
    "int": int,
    "str": str,
    "integers": list[int],
}


def signature(algorithm: str) -> Signature:
    kind = Parameter.POSITIONAL_OR_KEYWORD
    parameters = [Parameter("ex", kind, annotation=Ex)]
    for name, takes, is_optional, default in _requests.parameters(algorithm):
        default = default if is_optional else Parameter.empty
        parameters.append(Parameter(name, kind, default=default, annotation=TYPES[takes]))
    return Signature(parameters, return_annotation=Ex)
