"""Numerical evaluation. The engine does the arithmetic, so none of this needs NumPy."""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Mapping
from typing import Any

from . import _requests
from ._expression import Ex
from ._kernel import current_kernel
from ._ntensor import NTensor

# How many points a range `(start, end)` stands for.
SAMPLES = 100


def nevaluate(ex: Ex, values: Mapping[Ex, Any]) -> NTensor:
    """The value of `ex` at every combination of the values, with one axis for each variable.

    A variable takes a number, a list or array of numbers, or a range `(start, end)`.
    """
    variables = _variables(values)
    axes = [_points(value) for value in values.values()]
    is_real, floats = _requests.nevaluate(current_kernel(), ex, variables, list(map(_packed, axes)))
    return NTensor(tuple(map(len, axes)), is_real, floats)


def nval(ex: Ex, values: Mapping[Ex, Any] | None = None) -> Ex:
    """Replaces each part of `ex` that has a numerical value by that value, in place."""
    values = values or {}
    return ex._step(_requests.nval, _variables(values), _packed(map(_number, values.values())))


def nrange(values: Mapping[Ex, Any]) -> tuple[Ex, NTensor]:
    """The one variable that has more than a single value, and its values."""
    variable = _ranging(values)
    return variable, nevaluate(variable, {variable: values[variable]})


def nintegrate(ex: Ex, values: Mapping[Ex, Any]) -> float | complex:
    """The integral over the one variable with a range `(start, end)`. The others take a number."""
    variable = _ranging(values)
    ends = values[variable] if isinstance(values[variable], tuple) else _points(values[variable])
    constants = {name: value for name, value in values.items() if name is not variable}
    numbers = _packed(map(_number, constants.values()))
    limits = _ends(ends if isinstance(ends, tuple) else (ends[0], ends[-1]))
    variables = [variable, *constants]
    real, imaginary = _requests.nintegrate(current_kernel(), ex, variables, numbers, limits)
    return complex(real, imaginary) if imaginary else float(real)


def ndsolve(
    ex: Ex, initial: Mapping[Ex, Any], range: tuple[Ex, Any, Any], stop: Ex | None = None
) -> Ex:
    """Solves equations `\\dot{y} = ...` over `(variable, start, end)`, or until `stop` holds.

    The result equates each unknown to an interpolating function.
    """
    if not isinstance(range, (tuple, list)) or len(range) != 3:
        raise TypeError("the range of ndsolve is a tuple (variable, start, end)")
    names = _variables(initial)
    values = [_real(value) for value in initial.values()]
    stop = Ex() if stop is None else stop
    return Ex(ex)._step(_requests.ndsolve, names, values, range[0], _ends(range[1:]), stop)


def function_domain(ex: Ex) -> dict[Ex, tuple[float, float]]:
    """The variable of the interpolating functions in `ex`, and the range that all share."""
    domains = _requests.function_domain(ex)
    return {Ex._adopt(variable): (start, end) for variable, start, end in domains}


def Re(ex: Ex) -> Ex:
    """A new expression for the real part, which `nevaluate` can compute."""
    return _applied(r"\Re", ex)


def Im(ex: Ex) -> Ex:
    """A new expression for the imaginary part, which `nevaluate` can compute."""
    return _applied(r"\Im", ex)


def evenly_spaced(ends: tuple[Any, ...], count: int) -> list[float]:
    start, end = _ends(ends)
    return [start + (end - start) / (count - 1) * step for step in range(count - 1)] + [end]


def _applied(function: str, argument: Ex) -> Ex:
    applied = Ex(function)
    applied.top().append_child(argument)
    return applied


def _variables(values: Mapping[Ex, Any]) -> list[Ex]:
    if not isinstance(values, Mapping) or not all(isinstance(name, Ex) for name in values):
        raise TypeError("values are given as a dict with expressions for keys, such as {$x$: 2}")
    for name in values:
        if name.mult() != 1 or name.head() == "1":
            raise ValueError(
                f"`{name}` cannot be given a value: it is a number, or has a coefficient"
            )
    return list(values)


def _is_single(value: Any) -> bool:
    return isinstance(value, Ex) or not (
        isinstance(value, (list, tuple, range)) or len(getattr(value, "shape", ()))
    )


def _ranging(values: Mapping[Ex, Any]) -> Ex:
    ranging = [name for name in _variables(values) if not _is_single(values[name])]
    if len(ranging) != 1:
        problem = "found more than one" if ranging else "not found any"
        raise RuntimeError(f"nrange: {problem} variable with a value range.")
    return ranging[0]


def _points(value: Any) -> list[Any]:
    if isinstance(value, tuple):
        return evenly_spaced(value, SAMPLES)
    items = [value] if _is_single(value) else value.tolist() if hasattr(value, "tolist") else value
    if not items:
        raise RuntimeError("Range: value cannot be converted to a numerical range.")
    return [item if type(item) is float else _number(item) for item in items]


def _ends(ends: tuple[Any, ...]) -> tuple[float, float]:
    if len(ends) != 2:
        raise RuntimeError(
            f"nrange: value tuples must have exactly two elements (start, end); found {len(ends)}."
        )
    return _real(ends[0]), _real(ends[1])


def _number(value: Any) -> complex:
    if isinstance(value, str) or not _is_single(value):
        raise TypeError(f"expected a single number, not a value of type {type(value).__name__}")
    value = nevaluate(value, {}) if isinstance(value, Ex) else value
    return complex(value.tolist() if isinstance(value, NTensor) else value)


def _real(value: Any) -> float:
    number = _number(value)
    if number.imag:
        raise ValueError(f"expected a real number, not {number}")
    return number.real


def _packed(numbers: Iterable[complex]) -> bytes:
    return array("d", [part for number in numbers for part in (number.real, number.imag)]).tobytes()
