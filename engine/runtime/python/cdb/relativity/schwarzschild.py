"""The Schwarzschild solution of mass `M`. This declares coordinates, indices and metric."""

from __future__ import annotations

from dataclasses import dataclass

from cadabra2 import Ex

from cdb._declaring import declare, parse

__all__ = ["SpaceTime", "christoffels", "geodesic", "spacetime"]

_COORDINATES = r"{t, r, \phi, \theta}"
_INDICES = r"{\mu, \nu, \rho, \sigma, \kappa}"

declare("Coordinate", _COORDINATES)
declare("Coordinate", r"\tau")
declare("Indices", _INDICES, f"values={_COORDINATES}, position=fixed")
declare("PartialDerivative", r"\partial{#}")
declare("Metric", r"g_{\mu\nu}")
declare("InverseMetric", r"g^{\mu\nu}")
declare("Depends", r"x^{\mu}", r"\tau")


@dataclass
class SpaceTime:
    """A metric, and the names that go with it."""

    indices: Ex | None = None
    metric: Ex | None = None
    coordinates: Ex | None = None
    metric_rules: Ex | None = None


def spacetime() -> SpaceTime:
    """The solution, in Schwarzschild coordinates."""
    rules = (
        r"g_{t t} = -1 + 2 M/r, g_{r r} = 1/(1 - 2 M/r),"
        r" g_{\theta\theta} = r**2, g_{\phi\phi} = r**2 \sin(\theta)**2"
    )
    return SpaceTime(parse(_INDICES), parse(r"g_{\mu\nu}"), parse(_COORDINATES), parse(rules))


def christoffels() -> Ex:
    """The equation for the connection in terms of the metric, ready for `evaluate`."""
    return parse(
        r"\Gamma^{\mu}_{\nu\rho} = 1/2 g^{\mu\kappa} (\partial_{\nu}{g_{\rho\kappa}}"
        r" + \partial_{\rho}{g_{\nu\kappa}} - \partial_{\kappa}{g_{\nu\rho}})"
    )


def geodesic() -> Ex:
    r"""The expression that vanishes along a geodesic `x^{\mu}` with affine parameter `\tau`."""
    return parse(
        r"\partial_{\tau\tau}{x^{\mu}}"
        r" + \Gamma^{\mu}_{\nu\rho} \partial_{\tau}{x^{\nu}} \partial_{\tau}{x^{\rho}}"
    )
