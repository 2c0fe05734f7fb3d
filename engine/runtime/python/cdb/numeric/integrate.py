"""Ordinary differential equations, solved into NumPy arrays."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy
from cadabra2 import Ex, join
from cadabra2._numeric import SAMPLES, _real, ndsolve, nevaluate

from cdb._parts import Name, entries
from cdb.numeric._values import Values, pairs

__all__ = ["integrate_ode"]


def integrate_ode(
    eqns: Ex | Iterable[Ex],
    variables: Ex | Iterable[Name],
    initial_values: Values | Sequence[float],
    endpoint: float,
    step: float | None = None,
    constants: Values | None = None,
) -> dict[str, Any]:
    """The values of each variable, under its name, at intervals of `step` up to `endpoint`.

    `variables` names the independent variable and then the unknowns. `eqns` holds first-order
    equations, or just the slope of each unknown. `initial_values` covers all variables, by name or
    in their order.
    """
    if isinstance(eqns, Mapping):
        raise TypeError("integrate_ode takes a list of equations, not a dict")
    names = entries(variables)
    equations = entries(eqns)
    values = dict(
        zip(names, initial_values)
        if isinstance(initial_values, Sequence)
        else pairs(initial_values)
    )
    if len(equations) != len(names) - 1 or not all(name in values for name in names):
        raise ValueError(
            "integrate_ode needs an equation for each unknown,"
            " and an initial value for each variable"
        )
    variable = names[0]
    start = _real(values.pop(names[0]))
    end = _real(endpoint)
    system = join(Ex(), Ex(), *map(_equation, names[1:], equations))
    solution = ndsolve(system, {**dict(pairs(constants)), **values}, (variable, start, end))
    points = _points(start, end, step)
    found = {
        equation[0].input_form(): nevaluate(equation[1], {variable: points})
        for equation in entries(solution)
    }
    return {
        variable.input_form(): points,
        **{name: numpy.array(column) for name, column in found.items()},
    }


def _equation(unknown: Ex, slope: Ex) -> Ex:
    return slope if slope.head() == r"\equals" else Ex(r"\dot{@(unknown)} = @(slope)")


def _points(start: float, end: float, step: float | None) -> Any:
    if step is None:
        return numpy.linspace(start, end, SAMPLES)
    if not step > 0:
        raise ValueError("integrate_ode needs a positive step")
    # Rounding must not add a point just short of the end.
    count = math.ceil(abs(end - start) / step * (1 - 1e-12))
    return numpy.append(start + math.copysign(step, end - start) * numpy.arange(count), end)
