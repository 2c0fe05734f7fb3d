"""Young diagrams, held as tuples of row lengths, and tableaux, held as tuples of rows."""

from __future__ import annotations

import itertools
import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from cadabra2 import Ex

from cdb._parts import entries, terms_of
from cdb.utils._permutations import signed_permutations
from cdb.utils.node import n_indices, nth_child

__all__ = [
    "all_diagrams",
    "all_distinct_fillings",
    "all_distinct_tableaux",
    "all_standard_fillings",
    "all_standard_tableaux",
    "augment_tableau",
    "conjugate",
    "construct_tableaux",
    "create_hermitian_tableau",
    "ex_to_tableaux",
    "fill_diagram",
    "get_indices",
    "get_shape",
    "is_distinct",
    "is_standard",
    "littlewood_richardson",
    "reduce_tableau",
    "tableaux_to_ex",
]
# Scripts get these too from Cadabra's module, with `import *`.
__all__ += ["n_indices", "nth_child"]

Diagram = Sequence[int]
Rows = Sequence[Sequence[Any]]
Tableau = tuple[tuple[Any, ...], ...]


def fill_diagram(shape: Diagram, indices: Iterable[Any]) -> Tableau:
    """Writes the indices into the boxes, row by row."""
    remaining = iter(indices)
    return tuple(tuple(itertools.islice(remaining, length)) for length in shape)


def get_shape(tab: Rows) -> tuple[int, ...]:
    """The length of each row."""
    return tuple(map(len, tab))


def get_indices(tab: Rows) -> tuple[Any, ...]:
    """The entries, row by row."""
    return tuple(itertools.chain.from_iterable(tab))


def conjugate(tab: Rows) -> list[list[Any]]:
    """The tableau whose rows are the columns of this one."""
    return [
        [row[column] for row in tab if column < len(row)]
        for column in range(max(get_shape(tab), default=0))
    ]


def tableaux_to_ex(*tabs: Rows) -> Ex:
    """The arguments of a `TableauSymmetry` with these tableaux."""

    def listed(items: Iterable[Any]) -> str:
        return "{" + ", ".join(map(str, items)) + "}"

    return Ex(
        ", ".join(
            f"shape={listed(get_shape(tab))}, indices={listed(get_indices(tab))}" for tab in tabs
        )
    )


def ex_to_tableaux(ex: Ex) -> list[Tableau]:
    """The tableaux that the arguments of a `TableauSymmetry` describe."""
    found: dict[str, list[list[int]]] = {"shape": [], "indices": []}
    for argument in entries(ex):
        if argument.head() == r"\equals" and argument[0].head() in found:
            found[argument[0].head()].append([int(number) for number in entries(argument[1])])
    if not found["shape"] or list(map(sum, found["shape"])) != list(map(len, found["indices"])):
        raise ValueError(
            "ex_to_tableaux: each tableau needs a `shape`, and `indices` with an entry for each box"
        )
    return list(map(fill_diagram, found["shape"], found["indices"]))


def is_standard(tab: Rows) -> bool:
    """Whether the entries increase along every row and down every column."""
    return all(
        before < after for line in (*tab, *conjugate(tab)) for before, after in zip(line, line[1:])
    )


def is_distinct(a: Rows, b: Rows) -> bool:
    """Whether no exchange of whole rows and of whole columns turns one tableau into the other."""
    return _lines(a) != _lines(b)


def all_diagrams(n: int) -> Iterator[tuple[int, ...]]:
    """The diagrams with `n` boxes."""
    return _partitions(n, 1)


def all_distinct_fillings(diagram: Diagram) -> Iterator[Tableau]:
    """The fillings with 0, 1, ... that are distinct from all before them."""
    seen = set()
    for indices in itertools.permutations(range(sum(diagram))):
        tab = fill_diagram(diagram, indices)
        if (lines := _lines(tab)) not in seen:
            seen.add(lines)
            yield tab


def all_standard_fillings(diagram: Diagram) -> Iterator[Tableau]:
    """The standard fillings with 0, 1, ..."""
    fillings: list[Tableau] = [((),) * len(diagram)]
    for label in range(sum(diagram)):
        fillings = [
            (*tab[:row], (*tab[row], label), *tab[row + 1 :])
            for tab in fillings
            for row in _rows_that_can_grow(get_shape(tab))
            if len(tab[row]) < diagram[row]
        ]
    return iter(sorted(fillings))


def all_distinct_tableaux(n: int) -> Iterator[Tableau]:
    """The distinct fillings of all diagrams with `n` boxes."""
    return itertools.chain.from_iterable(map(all_distinct_fillings, all_diagrams(n)))


def all_standard_tableaux(n: int) -> Iterator[Tableau]:
    """The standard fillings of all diagrams with `n` boxes."""
    return itertools.chain.from_iterable(map(all_standard_fillings, all_diagrams(n)))


def reduce_tableau(tab: Rows) -> Tableau:
    """The tableau without its highest entry. A row that held nothing else stays, empty."""
    highest = max(get_indices(tab))
    return tuple(tuple(entry for entry in row if entry != highest) for row in tab)


def augment_tableau(tab: Rows, label: Any = None) -> list[list[list[Any]]]:
    """Each way of adding a box. It holds `label`, by default one more than the highest entry."""
    label = max(get_indices(tab), default=-1) + 1 if label is None else label
    rows = [*(row for row in tab if row), ()]
    grown = (
        [[*row, label] if at == chosen else list(row) for at, row in enumerate(rows)]
        for chosen in _rows_that_can_grow(get_shape(rows))
    )
    return [[row for row in candidate if row] for candidate in grown]


def create_hermitian_tableau(tab: Rows) -> list[Rows]:
    """The tableaux whose Young projectors multiply to the Hermitian projector of `tab`."""
    if not is_standard(tab):
        raise ValueError("tableau must be standard to create hermitian operator")
    if sum(get_shape(tab)) <= 2:
        return [tab]
    outer = create_hermitian_tableau(tuple(row for row in reduce_tableau(tab) if row))
    return [*outer, tab, *outer]


def littlewood_richardson(a: Diagram, b: Diagram) -> list[list[int]]:
    """The diagrams in the product of two, each as often as it occurs."""
    # Each shape, with the boxes that each of its rows took from the last row of `b`.
    shapes: list[tuple[list[int], list[int] | None]] = [(list(a), None)]
    for count in b:
        shapes = [
            ([length + extra for length, extra in zip([*shape, 0], strip)], strip)
            for shape, previous in shapes
            for strip in _strips([*shape, 0], count, previous)
        ]
    return sorted(([length for length in shape if length] for shape, _ in shapes), reverse=True)


def construct_tableaux(ident: Ex, syms: Ex, standard_only: bool = False) -> Iterator[Tableau]:
    """The tableaux that the tensor `ident` can have, if each sum in `syms` is to vanish."""
    identities = [
        [_permuted(term, ident) for term in terms_of(identity)] for identity in entries(syms)
    ]
    candidates = all_standard_tableaux if standard_only else all_distinct_tableaux
    return (
        tab
        for tab in candidates(n_indices(ident))
        if all(_vanishes(terms, tab) for terms in identities)
    )


def _lines(tab: Rows) -> tuple[frozenset[frozenset[Any]], ...]:
    return tuple(frozenset(map(frozenset, lines)) for lines in (tab, conjugate(tab)))


def _partitions(total: int, shortest: int) -> Iterator[tuple[int, ...]]:
    yield (total,)
    for last in range(shortest, total // 2 + 1):
        yield from ((*others, last) for others in _partitions(total - last, last))


def _rows_that_can_grow(shape: Diagram) -> list[int]:
    return [row for row, length in enumerate(shape) if row == 0 or length < shape[row - 1]]


def _strips(shape: list[int], count: int, previous: list[int] | None) -> list[list[int]]:
    """Shares `count` boxes among the rows: no two in a column, never ahead of the last strip."""
    strips: list[list[int]] = [[]]
    for row, length in enumerate(shape):
        room = shape[row - 1] - length if row else count
        so_far = count if previous is None else min(count, sum(previous[:row]))
        strips = [
            [*strip, extra]
            for strip in strips
            for extra in range(min(room, so_far - sum(strip)) + 1)
        ]
    return [strip for strip in strips if sum(strip) == count]


def _permuted(term: Ex, tensor: Ex) -> tuple[Any, list[str]]:
    """The coefficient and the indices of a term of an identity."""
    if term.head() != tensor.head() or n_indices(term) != n_indices(tensor):
        raise ValueError(
            f"construct_tableaux: `{term}` is no multiple of a permutation of `{tensor}`"
        )
    return term.mult(), [index.name for index in term.top().own_indices()]


def _vanishes(terms: list[tuple[Any, list[str]]], tab: Tableau) -> bool:
    """Projects each term so that it is antisymmetric in the slots of each column."""
    total: Counter[tuple[str, ...]] = Counter()
    for (coefficient, indices), (sign, by_columns), (_, by_rows) in itertools.product(
        terms, _group(conjugate(tab)), _group(tab)
    ):
        total[tuple(indices[by_columns[by_rows[slot]]] for slot in range(len(indices)))] += (
            sign * coefficient
        )
    return not any(total.values())


def _group(lines: Rows) -> Iterator[tuple[int, dict[int, int]]]:
    """The permutations that keep each entry within its line, with their signs."""
    for choice in itertools.product(*map(signed_permutations, lines)):
        signs, images = zip(*choice)
        yield math.prod(signs), dict(zip(get_indices(lines), get_indices(images)))
