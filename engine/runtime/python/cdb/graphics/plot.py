"""Plots of expressions, as matplotlib figures. Displaying one saves and shows it."""

from __future__ import annotations

import enum
from collections.abc import Mapping, Sequence
from typing import Any, Union

import numpy as np
from cadabra2 import Ex
from cadabra2._numeric import evenly_spaced, function_domain, nevaluate, nrange
from matplotlib import pyplot

from cdb._parts import entries

__all__ = ["Backend", "np", "parametric_plot", "plot", "plot3d", "set_plot_backend"]

# `(variable, start, end)`, or values as for `nevaluate`, of which one is a range.
Range = Union[tuple[Ex, Any, Any], Mapping[Ex, Any], None]
Text = Union[Ex, str, None]


class Backend(enum.Enum):
    MATPLOTLIB = "matplotlib"
    PLOTLY = "plotly"


def set_plot_backend(backend: Backend) -> None:
    """Accepts only `Backend.MATPLOTLIB`."""
    if Backend(backend) is not Backend.MATPLOTLIB:
        raise NotImplementedError("cdbls plots with matplotlib only")


def plot(
    fn: Ex | Sequence[Ex],
    range_: Range = None,
    samples: int = 1000,
    grid: bool | None = None,
    xlabel: Text = None,
    ylabel: Text = None,
    title: Text = None,
    xrange: Sequence[float] = (),
    yrange: Sequence[float] = (),
    fig: Any = None,
    label: Text = None,
    legend: Sequence[Text] | None = None,
    color: Any = None,
    aspect: float | str | None = None,
) -> Any:
    """Plots one or more expressions, into `fig` if given. An equation is labelled by its left side.

    The range of interpolating functions may be left out.
    """
    functions = entries(fn)
    values = _values(functions, range_, samples)
    points = np.array(nrange(values)[1])
    curves = [
        (points, _heights(function, values), _label(function, label)) for function in functions
    ]
    return _draw(
        curves, fig, color, legend, grid, (xlabel, ylabel, title), (xrange, yrange), aspect
    )


def parametric_plot(
    fnx: Ex | Sequence[Ex],
    fny: Ex | Sequence[Ex],
    range_: Range = None,
    samples: int = 1000,
    grid: bool | None = None,
    xlabel: Text = None,
    ylabel: Text = None,
    title: Text = None,
    xrange: Sequence[float] = (),
    yrange: Sequence[float] = (),
    fig: Any = None,
    label: Text = None,
    legend: Sequence[Text] | None = None,
    color: Any = None,
    aspect: float | str | None = None,
) -> Any:
    """Plots the curve `(fnx, fny)`, or one for each pair from two lists. Otherwise as `plot`."""
    across = entries(fnx)
    up = entries(fny)
    if len(across) != len(up):
        raise ValueError("parametric_plot needs as many expressions for x as for y")
    values = _values(across + up, range_, samples)
    curves = [(_heights(x, values), _heights(y, values), label) for x, y in zip(across, up)]
    return _draw(
        curves, fig, color, legend, grid, (xlabel, ylabel, title), (xrange, yrange), aspect
    )


def plot3d(fn: Ex, range1: Range, range2: Range, samples: tuple[int, int] = (100, 100)) -> Any:
    """Plots a surface over two ranges."""
    first = _values([], range1, samples[0])
    second = _values([], range2, samples[1])
    mesh: Any = np.meshgrid(np.array(nrange(first)[1]), np.array(nrange(second)[1]), indexing="ij")
    figure, axes = pyplot.subplots(subplot_kw={"projection": "3d"})
    axes.plot_surface(
        *mesh, _heights(fn, {**first, **second}).reshape(mesh[0].shape), cmap="viridis"
    )
    return figure


def _values(functions: list[Ex], range_: Range, samples: int) -> dict[Ex, Any]:
    if samples < 2:
        raise ValueError("a plot needs at least two samples")
    if isinstance(range_, (tuple, list)):
        range_ = {range_[0]: tuple(range_[1:])}
    values: dict[Ex, Any] = {}
    for function in functions:
        for variable, (start, end) in function_domain(function).items():
            common = values.get(variable, (start, end))
            values[variable] = max(start, common[0]), min(end, common[1])
    values.update(range_ or {})
    if not values:
        raise ValueError("No plot range set, and none could be deduced.")
    return {
        name: evenly_spaced(value, samples) if isinstance(value, tuple) else value
        for name, value in values.items()
    }


def _heights(function: Ex, values: dict[Ex, Any]) -> Any:
    heights = np.array(
        nevaluate(function[1] if function.head() == r"\equals" else function, values)
    ).ravel()
    # Complex parts that cancel leave a rounding error.
    if np.any(abs(heights.imag) > 1e-12 * abs(heights[np.isfinite(heights)]).max(initial=0)):
        raise ValueError(f"Values not all real. Plot Re(...) or Im(...) of `{function}`.")
    return heights.real


def _label(function: Ex, label: Text) -> Text:
    return function[0] if function.head() == r"\equals" and label is None else label


def _text(text: Text) -> str | None:
    if not isinstance(text, Ex):
        return text
    # matplotlib knows only a part of LaTeX.
    return "$" + text._latex_().replace(r"\discretionary{}{}{}", "").replace("%\n", "") + "$"


def _draw(
    curves: list[tuple[Any, Any, Text]],
    figure: Any,
    color: Any,
    legend: Sequence[Text] | None,
    grid: bool | None,
    captions: tuple[Text, Text, Text],
    limits: tuple[Sequence[float], Sequence[float]],
    aspect: float | str | None,
) -> Any:
    figure = figure or pyplot.figure()
    axes = figure.gca()
    if legend is not None and len(legend) < len(curves):
        raise ValueError(f"the legend needs an entry for each of the {len(curves)} curves")
    for at, (x, y, label) in enumerate(curves):
        axes.plot(x, y, label=_text(legend[at] if legend else label), color=color)
    settings = {
        **dict(zip(("xlabel", "ylabel", "title"), map(_text, captions))),
        **dict(zip(("xlim", "ylim"), map(tuple, limits))),
        "aspect": aspect,
    }
    axes.set(**{name: value for name, value in settings.items() if value})
    if grid is not None:
        axes.grid(grid)
    if axes.get_legend_handles_labels()[0]:
        axes.legend()
    return figure
