"""The algorithms, made from the engine's table, and the few functions that are not in it."""

from __future__ import annotations

import _cdbls

from . import _requests
from ._expression import Ex

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from inspect import Signature


class Described:
    """`inspect` and `help` follow a function's `__wrapped__` to this, so start-up pays nothing."""

    def __init__(self, name: str) -> None:
        self._name = name

    def __call__(self, ex: Ex, *arguments: object, **keywords: object) -> Ex:
        return ALGORITHMS[self._name](ex, *arguments, **keywords)

    @property
    def __signature__(self) -> Signature:
        from ._signatures import signature

        return signature(self._name)


def _algorithm(name: str, description: str) -> Callable[..., Ex]:
    def algorithm(ex: Ex, *arguments: object, **keywords: object) -> Ex:
        if not isinstance(ex, Ex):
            raise TypeError(f"{name}() works on an Ex, not on a value of type {type(ex).__name__}")
        return ex._step(_requests.apply, name, arguments, keywords)

    algorithm.__name__ = algorithm.__qualname__ = name
    algorithm.__module__ = "cadabra2"
    algorithm.__doc__ = description
    vars(algorithm)["__wrapped__"] = Described(name)
    return algorithm


ALGORITHMS = {name: _algorithm(name, text) for name, text in _cdbls.algorithm_help.items()}


def join(first: Ex, second: Ex, *more: Ex) -> Ex:
    """One list of all the arguments; those that are lists are opened."""
    joined = Ex._adopt(_requests.list_of([first, second, *more]))
    # A list of one is that one, as it is in maths.
    return joined[0] if len(joined) == 1 else joined


def _side(ex: Ex, name: str, position: int) -> Ex:
    if not len(ex) or ex.head() != r"\equals":
        raise RuntimeError(f"Cannot take '{name}' of expression which is not an equation.")
    side: Ex = ex[position]
    return side


def lhs(ex: Ex) -> Ex:
    """A copy of the left side of an equation."""
    return _side(ex, "lhs", 0)


def rhs(ex: Ex) -> Ex:
    """A copy of the right side of an equation."""
    return _side(ex, "rhs", 1)


def terms(ex: Ex) -> list[Ex]:
    """A copy of each term of a sum."""
    if not len(ex) or ex.head() != r"\sum":
        raise RuntimeError("terms() expected a sum expression.")
    return [Ex._adopt(child) for child in _requests.children(ex)]


def tree(ex: Ex) -> str:
    """The nodes of an expression, one a line."""
    return ex._printed("tree")
