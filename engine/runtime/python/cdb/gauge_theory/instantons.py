"""'t Hooft symbols.

Importing this declares `a` to `g` as SU(2) indices, and `i` to `n` and `q` as Euclidean ones.
"""

from __future__ import annotations

from cadabra2 import Ex

from cdb._declaring import declare, parse

__all__ = ["thooft_symbols"]

for _indices, _name, _dimension in [
    ("{a, b, c, d, e, f, g}", "group", 3),
    ("{i, j, k, l, m, n, q}", "space", 4),
]:
    declare("Indices", _indices, _name)
    declare("Integer", _indices, f"1..{_dimension}")
declare("EpsilonTensor", r"\epsilon^{a b c}")
declare("EpsilonTensor", r"\epsilon_{i j k l}")
declare("KroneckerDelta", r"\delta_{i j}")

_IDENTITIES = (
    r"\eta^{a}_{i j} \eta^{a}_{k l}"
    r" -> \delta_{i k} \delta_{j l} - \delta_{i l} \delta_{k j} - \epsilon_{i j k l}",
    r"\epsilon^{a b c} \eta^{b}_{i k} \eta^{c}_{j l} -> -\delta_{i j} \eta^{a}_{k l}"
    r" - \delta_{k l} \eta^{a}_{i j} + \delta_{i l} \eta^{a}_{k j} + \delta_{k j} \eta^{a}_{i l}",
    r"\eta^{a}_{i k} \eta^{b}_{k j}"
    r" -> -\delta^{a b} \delta_{i j} + \epsilon^{a b c} \eta^{c}_{i j}",
    r"\epsilon_{i j l k} \eta^{a}_{l m} -> -\delta_{i m} \eta^{a}_{j k}"
    r" - \delta_{j m} \eta^{a}_{k i} - \delta_{k m} \eta^{a}_{i j}",
    r"\epsilon_{i j k l} \eta^{a}_{k l} -> -2 \eta^{a}_{i j}",
)


def thooft_symbols() -> Ex:
    r"""Declares the anti-self-dual symbols `\eta^{a}_{i j}`, and returns rules to contract them.

    The rules hold for `\eta^{a}_{b c} = -\epsilon^{a b c}` and `\eta^{a}_{b 4} = \delta^{a b}`.
    """
    declare("TableauSymmetry", r"\eta^{a}_{i j}", "shape={1, 1}, indices={1, 2}")
    return parse(", ".join(_IDENTITIES))
