"""The ways in which a script may give variables their values."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, Union

from cadabra2 import Ex

from cdb._parts import entries

Values = Union[Ex, Mapping[Any, Any]]


def pairs(values: Values | None) -> list[tuple[Ex, Any]]:
    """From a dict, or from a list of rules or equations."""
    if values is None or isinstance(values, Mapping):
        return [(Ex(name), value) for name, value in (values or {}).items()]
    if not isinstance(values, Ex) or any(
        rule.head() not in (r"\arrow", r"\equals") for rule in entries(values)
    ):
        raise ValueError("values are given as a dict, or as rules such as $x -> 2, y -> 1$")
    return [(rule[0], rule[1]) for rule in entries(values)]
