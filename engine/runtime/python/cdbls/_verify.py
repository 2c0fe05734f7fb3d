"""Questions that are answered by exact values at random points."""

from __future__ import annotations

from cadabra2._expression import Ex


def is_zero(ex: Ex, given: Ex | None = None, dimension: int | None = None) -> bool:
    """Whether `ex` vanishes for all values of its objects. It is left as it is.

    `given` holds rules that define some of the objects. Without `dimension`, the answer is for the
    range of the indices, or else for every dimension. What cannot be decided is an error.
    """
    return bool(checked("is_zero", ex)._applied("is_zero", given, _size(dimension)) != 0)


def reduce_terms(ex: Ex, given: Ex | None = None, dimension: int | None = None) -> Ex:
    """Merges each term of `ex` that is a numerical combination of earlier ones into those.

    `given` and `dimension` are as for `is_zero`.
    """
    return checked("reduce_terms", ex)._apply("reduce_terms", given, _size(dimension))


def checked(name: str, ex: object) -> Ex:
    """`ex`, which is the first argument of the function `name`."""
    if not isinstance(ex, Ex):
        raise TypeError(f"{name}() works on an Ex, not on a value of type {type(ex).__name__}")
    return ex


def _size(dimension: int | None) -> Ex | None:
    return None if dimension is None else Ex(str(dimension))
