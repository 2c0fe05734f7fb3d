r"""Connection and curvature. Importing this declares Greek indices and `\partial`."""

from __future__ import annotations

import itertools

from cadabra2 import Ex, ExNode
from cadabra2 import post_process as post_process  # Looked up by name, after each step made here.
from cadabra2._kernel import global_kernel
from cadabra2._properties import PROPERTIES

from cdb._declaring import declare, parse

__all__ = ["christoffel_from_metric", "riemann_from_christoffel", "riemann_to_ricci"]

declare(
    "Indices", r"{\mu, \nu, \rho, \sigma, \kappa, \gamma, \lambda}", "spacetime, position=fixed"
)
declare("PartialDerivative", r"\partial{#}")

# The sign of the Ricci tensor in the trace over two slots of the Riemann tensor.
_RICCI_SIGNS = {(0, 1): 0, (2, 3): 0, (0, 2): 1, (1, 3): 1, (0, 3): -1, (1, 2): -1}


def riemann_from_christoffel(R: Ex | None = None, c: Ex | None = None) -> Ex:
    r"""The equation for the Riemann tensor `R` of the connection `c`, by default `\Gamma`."""
    R = _symbol(R, "R")
    c = _symbol(c, r"\Gamma")
    return Ex(
        r"@(R)^{\rho}_{\sigma\mu\nu} = \partial_{\mu}{@(c)^{\rho}_{\nu\sigma}}"
        r" - \partial_{\nu}{@(c)^{\rho}_{\mu\sigma}}"
        r" + @(c)^{\rho}_{\mu\lambda} @(c)^{\lambda}_{\nu\sigma}"
        r" - @(c)^{\rho}_{\nu\lambda} @(c)^{\lambda}_{\mu\sigma}",
        kernel=global_kernel,
    )


def christoffel_from_metric(c: Ex | None = None, g: Ex | None = None) -> Ex:
    r"""The equation for the Levi-Civita connection `c`, by default `\Gamma`, of the metric `g`."""
    c = _symbol(c, r"\Gamma")
    g = _symbol(g, "g")
    return Ex(
        r"@(c)^{\lambda}_{\mu\nu} = 1/2 @(g)^{\lambda\kappa} (\partial_{\mu}{@(g)_{\kappa\nu}}"
        r" + \partial_{\nu}{@(g)_{\kappa\mu}} - \partial_{\kappa}{@(g)_{\mu\nu}})",
        kernel=global_kernel,
    )


def riemann_to_ricci(ex: Ex, R: Ex | None = None) -> Ex:
    r"""Writes `R^{\rho}_{\mu\rho\nu}` as `R_{\mu\nu}` and `R^{\mu}_{\mu}` as `R`, in place."""
    for tensor in ex["R" if R is None else R.head()]:
        while _take_trace(tensor):
            pass
    ex.cleanup()
    return ex


def _symbol(given: Ex | None, default: str) -> Ex:
    return parse(default) if given is None else given


def _take_trace(tensor: ExNode) -> bool:
    names = [None if _is_value(index) else index.name for index in tensor.own_indices()]
    signs = {4: _RICCI_SIGNS, 2: {(0, 1): 1}}.get(len(names))
    for pair in itertools.combinations(range(len(names)), 2):
        if signs and names[pair[0]] and names[pair[0]] == names[pair[1]]:
            tensor.multiplier *= signs[pair]
            for slot, index in enumerate(tensor.own_indices()):
                if slot in pair:
                    index.erase()
            return True
    return False


def _is_value(index: ExNode) -> bool:
    kinds = (PROPERTIES["Coordinate"], PROPERTIES["Symbol"])
    return index.name == "1" or any(kind.get(index, ignore_parent_rel=True) for kind in kinds)
