"""Calculus by SymPy. Each function gives a new expression, and treats each side of an equation."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import sympy
from cadabra2._expression import Ex

from ._call import through_sympy

__all__ = ["diff", "factor", "integrate", "limit", "series"]


def diff(ex: Ex, *args: object) -> Ex:
    """The derivative by each of the variables. A number after a variable repeats it."""
    return _on_parts(sympy.diff, ex, *args)


def integrate(ex1: Ex, *args: object) -> Ex:
    """The integral over each variable, or over each `(variable, from, to)`."""
    return _on_parts(sympy.integrate, ex1, *args)


def limit(ex: Ex, v: Ex, loc: object, *args: object) -> Ex:
    """The limit as `v` goes to `loc`. A further argument `"+"` or `"-"` gives the side."""
    return _on_parts(sympy.limit, ex, v, loc, *args)


def series(ex: Ex, v: Ex, loc: object, order_: object, *args: object) -> Ex:
    r"""The series in `v` around `loc`, with the terms from `order_` on as one `\bigO`."""
    return _on_parts(sympy.series, ex, v, loc, order_, *args)


def factor(ex: Ex) -> Ex:
    """The expression as a product of irreducible polynomials."""
    return _on_parts(sympy.factor, ex)


def _on_parts(function: Callable[..., object], ex: Ex, *args: object) -> Ex:
    def apply(value: Any, *arguments: object) -> object:
        if isinstance(value, list):
            return [apply(entry, *arguments) for entry in value]
        if isinstance(value, sympy.Equality):
            return sympy.Eq(*(function(side, *arguments) for side in value.args), evaluate=False)
        return function(value, *arguments)

    return through_sympy(apply, ex, *args)
