"""Equations solved by SymPy. An expression that is no equation is set to zero.

The algebraic solvers return a list of solutions, each of which is a list of rules for `substitute`.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import sympy
from cadabra2._expression import Ex

from ._call import through_sympy

__all__ = ["dsolve", "linsolve", "nonlinsolve", "solve"]


def solve(exs: Ex, objs: Ex) -> Ex:
    """Solves one equation, or a list of them, for one unknown or a list of them."""
    return through_sympy(
        lambda system, unknowns: sympy.solve(_listed(system), _listed(unknowns), dict=True),
        exs,
        objs,
    )


def linsolve(exs: Ex, objs: Ex) -> Ex:
    """Solves linear equations."""
    return _solve_as_set(sympy.linsolve, exs, objs)


def nonlinsolve(exs: Ex, objs: Ex) -> Ex:
    """Solves equations that need not be linear."""
    return _solve_as_set(sympy.nonlinsolve, exs, objs)


def dsolve(ex: Ex, obj: Ex | None = None) -> Ex:
    """Solves ordinary differential equations for objects that are declared with `Depends`."""
    return through_sympy(sympy.dsolve, ex, obj)


def _listed(value: Any) -> list[Any]:
    return list(value) if isinstance(value, (list, tuple)) else [value]


def _solve_as_set(solver: Callable[..., Any], exs: Ex, objs: Ex) -> Ex:
    def solutions(system: object, unknowns: object) -> list[dict[object, object]]:
        names = _listed(unknowns)
        return [dict(zip(names, values)) for values in solver(_listed(system), names)]

    return through_sympy(solutions, exs, objs)
