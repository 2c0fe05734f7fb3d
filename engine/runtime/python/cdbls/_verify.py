"""Questions that are answered by exact values at random points."""

from __future__ import annotations

from cadabra2._expression import Ex


def is_zero(ex: Ex, given: Ex | None = None, dimension: int | None = None) -> bool:
    """Whether `ex` vanishes for all values of its objects. It is left as it is.

    `given` holds rules that define some of the objects. Without `dimension`, the answer is for the
    range of the indices, or else for every dimension. What cannot be decided is an error.
    """
    return bool(_applied("is_zero", _checked("is_zero", ex).copy(), given, dimension) != 0)


def reduce_terms(ex: Ex, given: Ex | None = None, dimension: int | None = None) -> Ex:
    """Merges each term of `ex` that is a numerical combination of earlier ones into those.

    `given` and `dimension` are as for `is_zero`.
    """
    return _applied("reduce_terms", _checked("reduce_terms", ex), given, dimension)


def _checked(name: str, ex: object) -> Ex:
    if not isinstance(ex, Ex):
        raise TypeError(f"{name}() works on an Ex, not on a value of type {type(ex).__name__}")
    return ex


def _applied(name: str, ex: Ex, given: Ex | None, dimension: int | None) -> Ex:
    size = None if dimension is None else Ex(str(dimension))
    return ex._step("apply", name, (given, size), {})
