"""Calls a function of SymPy with expressions among its arguments."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from cadabra2._expression import Ex
from cadabra2._stored import Printable
from cadabra2._sympy import from_sympy


def through_sympy(function: Callable[..., object], *arguments: object) -> Ex:
    sources: list[Printable] = []

    def converted(value: object) -> Any:
        if isinstance(value, Printable):
            sources.append(value)
            return value._sympy_()
        return type(value)(map(converted, value)) if isinstance(value, (list, tuple)) else value

    return from_sympy(function(*map(converted, arguments)), sources)
