"""A covariant derivative that knows its metric."""

from __future__ import annotations

from cadabra2 import _requests
from cadabra2._algorithms import join
from cadabra2._expression import Ex
from cadabra2._kernel import current_kernel

from ._verify import checked


class Geometry:
    r"""Declares a metric, and all that follows from it.

    That is its inverse and determinant, `\delta`, `\partial`, `\nabla`, `\Gamma`, `R` with four,
    two and no indices, the Weyl tensor `C` and the Einstein tensor `G`. The keywords rename them.
    Every symbol is a field unless it is among the `constants`. The signs are those of Misner,
    Thorne and Wheeler. Like algorithms, the methods change their first argument and return it.
    """

    def __init__(
        self,
        metric: Ex | str,
        *,
        constants: Ex | str | None = None,
        derivative: Ex | str | None = None,
        partial: Ex | str | None = None,
        christoffel: Ex | str | None = None,
        curvature: Ex | str | None = None,
        weyl: Ex | str | None = None,
        einstein: Ex | str | None = None,
        determinant: Ex | str | None = None,
        delta: Ex | str | None = None,
        torsion: object = None,
    ) -> None:
        keywords = {
            "constants": constants,
            "derivative": derivative,
            "partial": partial,
            "christoffel": christoffel,
            "curvature": curvature,
            "weyl": weyl,
            "einstein": einstein,
            "determinant": determinant,
            "delta": delta,
            "torsion": None if torsion is None or torsion is False else "1",
        }
        self._metric = _maths("metric", metric)
        given = [(key, _maths(key, value)) for key, value in keywords.items() if value is not None]
        _requests.declare_geometry(current_kernel(), self._metric, given)

    def __repr__(self) -> str:
        return f"Geometry(${self._metric.input_form()}$)"

    def simplify(self, ex: Ex) -> Ex:
        """Brings `ex` to a normal form, in which all that vanishes by the identities is 0.

        Those are the product and chain rules, the symmetries, the commutator of covariant
        derivatives and both Bianchi identities. Metrics are absorbed and traces are named.
        """
        return self._apply("simplify", ex)

    def commute(self, ex: Ex, indices: Ex) -> Ex:
        """Exchanges neighbouring covariant derivatives with two indices, such as `$a, b$`."""
        return self._apply("commute", ex, indices)

    def to_christoffel(self, ex: Ex) -> Ex:
        """Writes covariant derivatives and curvatures through the Christoffel symbols."""
        return self._apply("to_christoffel", ex)

    def to_metric(self, ex: Ex) -> Ex:
        """Writes covariant derivatives, curvatures and Christoffel symbols through the metric."""
        return self._apply("to_metric", ex)

    def perturb(self, ex: Ex, h: Ex, order: int = 1) -> Ex:
        """The coefficient of `e**order` when the metric becomes `g + e h`."""
        return self._apply("perturb", ex, h, Ex(str(order)))

    def field_equation(self, lagrangian: Ex, field: Ex) -> Ex:
        r"""The variation of `\sqrt{-g} lagrangian` by a field or the metric, over `\sqrt{-g}`."""
        return self._apply("field_equation", lagrangian, field)

    def evaluate(self, ex: Ex, components: Ex, rhsonly: bool = False) -> Ex:
        """The components of `ex`, from those of the metric and the fields."""
        # The curvature is a step of its own, so that it is computed once for all expressions.
        needs = checked("evaluate", ex)._applied("Geometry._needs", components, self._metric)
        tables = needs._applied("Geometry._curvature", self._metric)
        return ex._apply("Geometry.evaluate", components, rhsonly, self._metric, tables)

    def _apply(self, method: str, ex: Ex, *arguments: object) -> Ex:
        return checked(method, ex)._apply(f"Geometry.{method}", *arguments, self._metric)


def _maths(name: str, value: object) -> Ex:
    if isinstance(value, (list, tuple)):
        return join(Ex(), Ex(), *(_maths(name, entry) for entry in value))
    if isinstance(value, str):
        return Ex(value)
    if not isinstance(value, Ex):
        raise TypeError(f"Geometry() takes maths for '{name}', not {type(value).__name__}")
    return value.copy()
