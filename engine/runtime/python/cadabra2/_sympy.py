"""Expressions to and from SymPy. Importing this does not import SymPy, which a cached step can do without."""

from __future__ import annotations

from ._engine import call
from ._expression import Ex, Printable
from ._kernel import caller, current_kernel
from ._lazy import Lazy

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable
    from types import FrameType
    from typing import Any

_terms = Lazy("cadabra2._sympy_terms")


def to_sympy(ex: Printable) -> Any:
    # SymPy converts its arguments itself, but the declarations are those of whoever called it.
    frame = caller()
    while frame.f_back and is_in_sympy(frame):
        frame = frame.f_back
    return _terms.build(call("to_sympy", current_kernel(frame), ex))


def is_in_sympy(frame: FrameType) -> bool:
    return str(frame.f_globals.get("__name__")).startswith("sympy.")


def entries(ex: Printable) -> list[Any]:
    """What SymPy must find when it takes an expression for a list, as `solve` does."""
    value = to_sympy(ex)
    return value if isinstance(value, list) else [value]


def from_sympy(value: object, sources: Iterable[Printable]) -> Ex:
    """A new expression, in which names are spelled as in the expressions that `value` was made from."""
    return Ex(0)._step("from_sympy", _terms.describe(value, as_printed=False), list(sources))


def map_sympy(ex: Ex, function: str = "", *arguments: object) -> Ex:
    """Applies a function of SymPy, given by name, to each largest scalar part of an expression."""
    if not isinstance(ex, Ex):
        raise TypeError(f"map_sympy() works on an Ex, not on a value of type {type(ex).__name__}")
    written = [
        value._printed("sympy") if isinstance(value, Printable) else str(value)
        for value in arguments
    ]
    return ex._step("apply", "map_sympy", [function, ", ".join(written)], {})


class SympyBridge:
    """Takes an expression to SymPy, and puts what SymPy makes of it back in its place."""

    def __init__(self, ex: Ex) -> None:
        if not isinstance(ex, Ex):
            raise TypeError(f"SympyBridge() takes an Ex, not a value of type {type(ex).__name__}")
        self._ex, self._original = ex, ex.copy()

    def to_sympy(self) -> Any:
        return to_sympy(self._ex)

    def from_sympy(self, value: object) -> None:
        self._ex._step("from_sympy", _terms.describe(value, as_printed=False), [self._original])
