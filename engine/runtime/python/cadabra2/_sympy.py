"""Expressions to and from SymPy. A cached step does without importing SymPy."""

from __future__ import annotations

from . import _installation, _requests
from ._expression import Ex
from ._stored import Printable

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable
    from typing import Any


def _replace(ex: Ex, value: object, sources: Iterable[Printable]) -> Ex:
    from ._sympy_terms import describe

    return ex._step(_requests.from_sympy, describe(value, as_printed=False), list(sources))


def from_sympy(value: object, sources: Iterable[Printable]) -> Ex:
    """A new expression, with names spelled as in the expressions that `value` was made from."""
    return _replace(Ex(0), value, sources)


def map_sympy(ex: Ex, function: str = "", *arguments: object) -> Ex:
    """Applies a function of SymPy, given by name, to each largest scalar part of an expression."""
    if not isinstance(ex, Ex):
        raise TypeError(f"map_sympy() works on an Ex, not on a value of type {type(ex).__name__}")
    written = [
        value._printed("sympy") if isinstance(value, Printable) else str(value)
        for value in arguments
    ]
    _installation.note_function(str(function))
    try:
        return ex._apply("map_sympy", function, ", ".join(written))
    finally:
        _installation.note_function("")


class SympyBridge:
    """Takes an expression to SymPy, and puts what SymPy makes of it back in its place."""

    def __init__(self, ex: Ex) -> None:
        if not isinstance(ex, Ex):
            raise TypeError(f"SympyBridge() takes an Ex, not a value of type {type(ex).__name__}")
        self._ex = ex
        self._original = ex.copy()

    def to_sympy(self) -> Any:
        return self._ex._sympy_()

    def from_sympy(self, value: object) -> None:
        _replace(self._ex, value, [self._original])
