"""Numerical evaluation. The engine does the arithmetic, so none of this needs NumPy."""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Mapping
from typing import Any

from ._engine import call
from ._expression import Ex
from ._kernel import current_kernel

# How many points a range `(start, end)` stands for.
SAMPLES = 100


class NTensor:
    """An array of real or complex numbers. `numpy.array` takes it."""

    def __init__(self, shape: tuple[int, ...], is_real: bool, floats: bytes) -> None:
        self.shape, self._is_real, self._floats = shape, is_real, floats

    def is_real(self) -> bool:
        return self._is_real

    def tolist(self) -> Any:
        """Nested lists of numbers; without any axis, one number."""
        floats = array("d", self._floats)
        items: list[Any] = list(
            floats if self._is_real else map(complex, floats[::2], floats[1::2])
        )
        for length in reversed(self.shape):
            items = [items[start : start + length] for start in range(0, len(items), length)]
        return items[0]

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Any:
        import numpy

        values = numpy.frombuffer(self._floats, float if self._is_real else complex)
        return numpy.array(values.reshape(self.shape), dtype)

    def __repr__(self) -> str:
        return _written(self.tolist())


NTensor.__module__ = "cadabra2"


def nevaluate(ex: Ex, values: Mapping[Ex, Any]) -> NTensor:
    """The value of `ex` at every combination of the values, with one axis for each variable.

    A variable takes a number, a list or array of numbers, or a range `(start, end)`.
    """
    variables = _variables(values)
    axes = [_points(value) for value in values.values()]
    is_real, floats = call(
        "nevaluate", current_kernel(), ex, variables, [_packed(axis) for axis in axes]
    )
    return NTensor(tuple(map(len, axes)), is_real, floats)


def nval(ex: Ex, values: Mapping[Ex, Any] | None = None) -> Ex:
    """Replaces each part of `ex` that has a numerical value by that value, in place."""
    values = values or {}
    return ex._step("nval", _variables(values), _packed(map(_number, values.values())))


def nrange(values: Mapping[Ex, Any]) -> tuple[Ex, NTensor]:
    """The one variable that has more than a single value, and its values."""
    variable = _ranging(values)
    return variable, nevaluate(variable, {variable: values[variable]})


def nintegrate(ex: Ex, values: Mapping[Ex, Any]) -> float | complex:
    """The integral over the one variable that has a range `(start, end)`. The others take a number."""
    variable = _ranging(values)
    ends = values[variable] if isinstance(values[variable], tuple) else _points(values[variable])
    constants = {name: value for name, value in values.items() if name is not variable}
    numbers = _packed(map(_number, constants.values()))
    start, end = _ends(ends if isinstance(ends, tuple) else (ends[0], ends[-1]))
    real, imaginary = call(
        "nintegrate", current_kernel(), ex, [variable, *constants], numbers, start, end
    )
    return complex(real, imaginary) if imaginary else float(real)


def ndsolve(
    ex: Ex, initial: Mapping[Ex, Any], range: tuple[Ex, Any, Any], stop: Ex | None = None
) -> Ex:
    """Solves equations `\\dot{y} = ...` over `(variable, start, end)`, or until a condition in `stop` holds.

    The result equates each unknown to an interpolating function.
    """
    if not isinstance(range, (tuple, list)) or len(range) != 3:
        raise TypeError("the range of ndsolve is a tuple (variable, start, end)")
    variables, values = _variables(initial), [_real(value) for value in initial.values()]
    return Ex(ex)._step(
        "ndsolve", variables, values, range[0], *_ends(range[1:]), Ex() if stop is None else stop
    )


def function_domain(ex: Ex) -> dict[Ex, tuple[float, float]]:
    """The variable of the interpolating functions in `ex`, and the range on which all are defined."""
    return {
        Ex._adopt(variable): (start, end) for variable, start, end in call("function_domain", ex)
    }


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
        raise RuntimeError(
            f"nrange: {'found more than one' if ranging else 'not found any'} variable with a value range."
        )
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


def _written(value: Any) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(_written, value))}]"
    if isinstance(value, complex):
        return f"{value.real:g} {'-' if value.imag < 0 else '+'} {abs(value.imag):g}i"
    return f"{value:g}"
