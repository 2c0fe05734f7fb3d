"""Listing, renaming and permuting indices."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from copy import copy
from itertools import permutations

import cadabra2
from cadabra2 import Ex, ExNode
from cadabra2 import post_process as post_process  # Looked up by name, after each step made here.

from cdb._parts import cursor, sum_of, terms_of
from cdb.utils._permutations import signed_permutations
from cdb.utils.node import n_indices

__all__ = [
    "all_index_positions",
    "get_dummy_indices",
    "get_free_indices",
    "get_indices",
    "n_indices",
    "replace_index",
    "symmetrise_slots",
]
# Scripts get these too from Cadabra's module, with `import *`.
__all__ += ["copy", "permutations"]


def get_indices(node: Ex | ExNode) -> list[Ex]:
    """The indices of one term that are not numbers, in written order."""
    node = cursor(node)
    if node.name in (r"\sum", r"\equals"):
        raise ValueError(f"get_indices() requires a monomial structure, got {node.name}")
    return [_name_of(index) for index in node.indices() if index.name != "1"]


def get_free_indices(node: Ex | ExNode) -> list[Ex]:
    """The free indices, each once."""
    ex = Ex(node)
    side = ex[0] if ex.head() == r"\equals" else ex
    return list(
        dict.fromkeys(_name_of(index) for index in side.top().free_indices() if index.name != "1")
    )


def get_dummy_indices(node: Ex | ExNode) -> list[Ex]:
    """The contracted indices of one term, each once."""
    free = get_free_indices(node)
    return [index for index in dict.fromkeys(get_indices(node)) if index not in free]


def all_index_positions(ex_: Ex) -> Iterator[Ex]:
    """A copy for each way of writing the indices as lower and upper ones."""
    count = sum(1 for _ in ex_.top().indices())
    for positions in itertools.product((cadabra2.sub, cadabra2.super), repeat=count):
        variant = ex_.copy()
        for index, position in zip(variant.top().indices(), positions):
            index.parent_rel = position
        yield variant


def replace_index(ex: Ex, top_name: str, old_index: str | Ex, new_index: str | Ex) -> Ex:
    """Renames an index wherever it lies below a node called `top_name`, in place."""
    old, new = (
        index.head() if isinstance(index, Ex) else index for index in (old_index, new_index)
    )
    for top in ex[top_name]:
        for index in top[old]:
            if index.parent_rel is not cadabra2.none:
                index.name = new
    return ex


def symmetrise_slots(ex: Ex, slots: Sequence[int], antisym: bool = False) -> Ex:
    """Sums each term over the permutations of some slots, in place and without normalising."""
    slots = sorted(slots)
    if len(set(slots)) < len(slots):
        raise ValueError("symmetrise_slots: a slot is named twice")
    permuted = []
    for term in terms_of(ex):
        indices = [(_name_of(index), index.parent_rel) for index in term.top().indices()]
        if not all(slot in range(len(indices)) for slot in slots):
            raise IndexError(
                f"symmetrise_slots: `{term}` has only {len(indices)} slots, counted from 0"
            )
        for sign, sources in signed_permutations(slots):
            moved = _with_indices(
                term, {slot: indices[source] for slot, source in zip(slots, sources)}
            )
            permuted.append(Ex(sign if antisym else 1) * moved)
    ex.top().replace(sum_of(permuted))
    ex.cleanup()
    return ex


def _name_of(index: ExNode) -> Ex:
    name = index.ex()
    name.top().parent_rel = cadabra2.none
    return name


def _with_indices(term: Ex, replacements: dict[int, tuple[Ex, object]]) -> Ex:
    changed = term.copy()
    for slot, index in enumerate(changed.top().indices()):
        if slot in replacements:
            name, index.parent_rel = replacements[slot]
            changed[index] = name
    return changed
