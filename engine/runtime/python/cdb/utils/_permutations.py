"""Permutations with their signs."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence


def signed_permutations(items: Sequence[int]) -> Iterator[tuple[int, tuple[int, ...]]]:
    """Each rearrangement of `items`, starting with the given one, and its sign relative to that."""
    for order in itertools.permutations(range(len(items))):
        inversions = sum(first > second for first, second in itertools.combinations(order, 2))
        yield (-1) ** inversions, tuple(items[at] for at in order)
