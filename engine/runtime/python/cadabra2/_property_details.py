"""What particular properties can tell about themselves, such as a weight or a tableau."""

from __future__ import annotations

from . import _requests
from ._constants import chirality_t, combination_t
from ._declared import Declared
from ._display import LaTeXString
from ._expression import Ex
from ._stored import number_from_wire

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator
    from typing import Any


class Declaration(LaTeXString):
    """An entry of `properties()`."""

    def __init__(self, declared: Declared) -> None:
        super().__init__(rf"{declared.objects._latex_()}::\texttt{{{declared.kind}}}")
        arguments = ", ".join(f"{key}={value.input_form()}" for key, value in declared.arguments())
        self._written = f"{declared.objects.input_form()}::{declared.kind}" + (
            arguments and f"({arguments})"
        )

    def __repr__(self) -> str:
        return self._written

    __str__ = __repr__


class TableauObserver:
    """A Young tableau of slot numbers."""

    def __init__(self, rows: list[list[int]]) -> None:
        self._rows = rows

    def number_of_rows(self) -> int:
        return len(self._rows)

    def row_size(self, row: int) -> int:
        return len(self._rows[row])

    def row(self, row: int) -> Iterator[int]:
        return iter(self._rows[row])

    def column(self, column: int) -> Iterator[int]:
        return (row[column] for row in self._rows if column < len(row))

    def find(self, slot: int) -> tuple[int, int]:
        return next(
            ((at, row.index(slot)) for at, row in enumerate(self._rows) if slot in row), (-1, -1)
        )

    def __getitem__(self, box: int | tuple[int, int]) -> int:
        """A box by its row and column, or by its number, counted row by row."""
        return self._rows[box[0]][box[1]] if isinstance(box, tuple) else list(self)[box]

    def compare_without_multiplicity(self, other: TableauObserver) -> bool:
        return self._rows == other._rows

    def has_nullifying_trace(self) -> bool:
        """Whether a slot occurs twice in one column."""
        columns = [list(self.column(at)) for at in range(len(self._rows[0]) if self._rows else 0)]
        return any(len(set(column)) < len(column) for column in columns)

    def nonstandard_loc(self) -> tuple[int, int]:
        """The last box that is greater than its neighbour to the right, or else (-1, -1)."""
        descents = [
            (at, column)
            for at, row in enumerate(self._rows)
            for column in range(len(row) - 1)
            if row[column] > row[column + 1]
        ]
        return max(descents, default=(-1, -1))

    def __iter__(self) -> Iterator[int]:
        return (slot for row in self._rows for slot in row)

    def __repr__(self) -> str:
        return "( " + "".join(f"({' '.join(map(str, row))}) " for row in self._rows) + ")"


def _argument(declared: Declared, key: str, default: str = "") -> Ex:
    return next(
        (value.copy() for found, value in declared.arguments() if found == key), Ex(default)
    )


def _tableaux(declared: Declared) -> list[list[list[int]]]:
    slots = [at for at, _ in enumerate(declared.objects.top().own_indices())]
    if "tableaux" in declared.details:
        return list(declared.details["tableaux"])
    if declared.is_a("AntiSymmetric"):
        return [[[slot] for slot in slots]]
    if declared.is_a("Symmetric", "InverseMetric", "KroneckerDelta"):
        return [[slots]]
    if declared.is_a("DAntiSymmetric"):
        return [[[1, 0], *([slot] for slot in slots[2:])]]
    raise NotImplementedError(
        f"the tableau of {declared.kind} depends on the argument that it acts on"
    )


def _is_simple(declared: Declared) -> bool:
    return all(len(rows) == 1 or len(rows[0]) == 1 for rows in _tableaux(declared))


def _index_group(declared: Declared, slot: int) -> int:
    """The column that holds a slot, or -1. A single row is one group."""
    rows, *others = _tableaux(declared)
    if others:
        raise RuntimeError("get_indexgroup needs a symmetry with a single tableau.")
    return 0 if len(rows) == 1 else TableauObserver(rows).find(slot)[1]


def _members(declared: Declared, include_wildcards: bool = False) -> list[Ex]:
    members = [member.ex() for member in declared.details["members"].top().children()]
    return [member for member in members if include_wildcards or not member.head().endswith("#")]


def _dependencies(declared: Declared) -> Ex:
    return Ex._adopt(_requests.list_of([value for _, value in declared.arguments()]))


def _sign(declared: Declared) -> int:
    return 0 if "Non" in declared.kind else -1 if "Anti" in declared.kind else 1


def _detail(key: str) -> Callable[[Declared], Any]:
    def detail(declared: Declared) -> Any:
        value = declared.details.get(key, Ex())
        return value.copy() if isinstance(value, Ex) else value

    return detail


def _given(key: str) -> Callable[[Declared], Ex]:
    return lambda declared: _argument(declared, key)


# By the name of the attribute: the properties that have it, and how it is found.
VALUES: dict[str, tuple[str, Callable[[Any], Any]]] = {
    "set_name": ("Indices", _detail("set_name")),
    "parent_name": ("Indices", _detail("parent_name")),
    "from": ("Integer", _detail("from")),
    "to": ("Integer", _detail("to")),
    "difference": ("Integer", _detail("difference")),
    "label": ("labelled_property", _detail("label")),
    "combination_type": (
        "WeightInherit",
        lambda declared: getattr(combination_t, declared.details["combination"]),
    ),
    "majorana": ("Spinor", _detail("majorana")),
    "weyl": ("Spinor", _detail("weyl")),
    "chirality": (
        "Spinor",
        lambda spinor: chirality_t(0 if spinor.details["is_positive"] else 1),
    ),
    "dimension": (
        "Spinor Tableau FilledTableau",
        lambda declared: (
            declared.details.get("dimension") or int(_argument(declared, "dimension", "-1"))
        ),
    ),
    "signature": (
        "Metric InverseMetric",
        lambda declared: int(_argument(declared, "signature", "1")),
    ),
    "metric": ("EpsilonTensor GammaMatrix", _given("metric")),
    "krdelta": ("EpsilonTensor", _given("delta")),
    "obj": ("Determinant Trace", _given("object")),
    "index_set_name": ("Trace", lambda declared: _argument(declared, "indices").input_form()),
    "explicit_form": ("ImplicitIndex", _given("explicit")),
}
METHODS: dict[str, tuple[str, Callable[..., Any]]] = {
    "get_indices": ("Indices", _members),
    "get_dummy": (
        "Indices",
        lambda declared, ex: Ex._adopt(_requests.fresh_index(declared.details["members"], ex)),
    ),
    "value": (
        "WeightBase",
        lambda declared, label="": number_from_wire(declared.details["weight"]),
    ),
    "dependencies": ("Depends", _dependencies),
    "degree": ("DifferentialForm", lambda declared: _argument(declared, "degree", "0")),
    "latex_form": (
        "LaTeXForm",
        lambda declared: "".join(value.input_form() for _, value in declared.arguments()),
    ),
    "sign": ("CommutingBehaviour SelfCommutingBehaviour", _sign),
    "size": ("TableauBase", lambda declared: len(_tableaux(declared))),
    "get_tab": (
        "TableauBase",
        lambda declared, number: TableauObserver(_tableaux(declared)[number]),
    ),
    "is_simple_symmetry": ("TableauBase", _is_simple),
    "get_indexgroup": ("TableauBase", _index_group),
    "only_column_exchange": (
        "TableauBase",
        lambda declared: declared.kind in ("RiemannTensor", "WeylTensor"),
    ),
}


def attribute_names(kinds: list[str]) -> list[str]:
    """`kinds` are a property and all that it implies."""
    known = {**VALUES, **METHODS}
    return [name for name, (owners, _) in known.items() if set(owners.split()) & set(kinds)]


def attribute(kinds: list[str], name: str) -> Any:
    """As a class would hold it: a `property`, or a function of the object."""
    if name not in attribute_names(kinds):
        raise AttributeError(f"the property {kinds[0]} has no attribute '{name}'")
    _, find = VALUES.get(name) or METHODS[name]

    def method(self: Any, *arguments: object, **keywords: object) -> Any:
        return find(self._declared, *arguments, **keywords)

    method.__name__ = name
    return property(method) if name in VALUES else method
