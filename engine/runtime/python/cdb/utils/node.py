"""Counting and picking the children of a node. Each function takes an `ExNode` or an `Ex`."""

from __future__ import annotations

import itertools

from cadabra2 import Ex, ExNode

from cdb._parts import cursor

__all__ = [
    "arg_tuple",
    "child_tuple",
    "empty_product",
    "empty_sum",
    "n_args",
    "n_children",
    "n_indices",
    "nth_arg",
    "nth_child",
    "nth_index",
]


def n_indices(ex_node: Ex | ExNode) -> int:
    """How many children are indices."""
    return sum(1 for _ in cursor(ex_node).own_indices())


def n_args(ex_node: Ex | ExNode) -> int:
    """How many children are not indices."""
    return sum(1 for _ in cursor(ex_node).args())


def n_children(ex_node: Ex | ExNode) -> int:
    """How many indices and arguments there are."""
    return sum(1 for _ in cursor(ex_node).children())


def nth_index(ex_node: Ex | ExNode, n: int) -> ExNode:
    """A cursor at the index with number `n`, counting from 0."""
    return _nth(cursor(ex_node).own_indices(), n, "index")


def nth_arg(ex_node: Ex | ExNode, n: int) -> ExNode:
    """A cursor at the argument with number `n`, counting from 0."""
    return _nth(cursor(ex_node).args(), n, "argument")


def nth_child(ex_node: Ex | ExNode, n: int) -> ExNode:
    """A cursor at the child with number `n`, counting from 0."""
    return _nth(cursor(ex_node).children(), n, "child")


def arg_tuple(ex_node: Ex | ExNode, n: int) -> tuple[str, ...]:
    """The first `n` arguments, as LaTeX."""
    return tuple(nth_arg(ex_node, at).ex()._latex_() for at in range(n))


def child_tuple(ex_node: Ex | ExNode, n: int) -> tuple[str, ...]:
    """The first `n` children, as LaTeX."""
    return tuple(nth_child(ex_node, at).ex()._latex_() for at in range(n))


def empty_sum() -> Ex:
    """A sum to which terms can be appended."""
    return _childless(r"\sum")


def empty_product() -> Ex:
    """A product to which factors can be appended."""
    return _childless(r"\prod")


def _childless(name: str) -> Ex:
    # Parsing the name would clean it up, to a number.
    ex = Ex(1)
    ex.top().name = name
    return ex


def _nth(walk: ExNode, n: int, kind: str) -> ExNode:
    if n >= 0:
        for node in itertools.islice(walk, n, None):
            return node
    raise IndexError(f"there is no {kind} with number {n}")
