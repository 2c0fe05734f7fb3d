"""Numerical values through SymPy, which knows more functions than `nevaluate`."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any

import sympy
from cadabra2 import Ex

from cdb._parts import Name, entries
from cdb.numeric._values import Values, pairs

__all__ = ["evalf", "lambdify"]


def evalf(ex: Ex, values: Values) -> Any:
    """A SymPy float. `values` is a dict, or a list of rules or equations."""
    return _with_values(ex, values).evalf()


def lambdify(
    ex: Ex, parameters: Ex | Iterable[Name], constants: Values | None = None
) -> Callable[..., Any]:
    """A Python function of the parameters. If `ex` is a list, it returns a list."""
    results = [_with_values(entry, constants) for entry in entries(ex)]
    symbols = [name._sympy_() for name in entries(parameters)]
    function: Callable[..., Any] = sympy.lambdify(
        symbols, results if ex.head() == r"\comma" else results[0]
    )
    return function


def _with_values(ex: Ex, values: Values | None) -> Any:
    rules = [
        (name._sympy_(), value._sympy_() if isinstance(value, Ex) else value)
        for name, value in pairs(values)
    ]
    return ex._sympy_().subs(rules)
