"""Taking expressions apart and putting them together, for the packages."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, Union

from cadabra2 import Ex, ExNode

Name = Union[Ex, str]


def cursor(ex_node: Ex | ExNode) -> ExNode:
    return ex_node.top() if isinstance(ex_node, Ex) else ex_node


def entries(items: Name | Iterable[Name]) -> list[Ex]:
    """The entries of a list, in maths or in Python. Anything else is its own only entry."""
    if not isinstance(items, (Ex, str)):
        return [entry for item in items for entry in entries(item)]
    ex = Ex(items)
    return [ex[at] for at in range(len(ex))] if ex.head() == r"\comma" else [ex]


def terms_of(ex: Ex) -> list[Ex]:
    """Copies of the terms. Zero has none."""
    terms = [term.ex() for term in ex.top().args()] if ex.head() == r"\sum" else [ex.copy()]
    return [term for term in terms if term.mult()]


def bare(ex: Ex) -> Ex:
    """A copy without the coefficient."""
    copy = ex.copy()
    copy.top().multiplier = 1
    return copy


def factors_of(ex: Ex) -> list[Ex]:
    """Copies of the factors, without the coefficient."""
    return [factor.ex() for factor in bare(ex).top().factors()]


def sum_of(terms: Iterable[Ex]) -> Ex:
    return sum(terms, Ex(0))


def product_of(coefficient: Any, factors: Iterable[Ex]) -> Ex:
    product = Ex(coefficient)
    for factor in factors:
        product *= factor
    return product
