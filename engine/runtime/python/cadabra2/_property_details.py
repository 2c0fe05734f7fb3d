"""What particular properties can tell about themselves, such as a weight or a tableau."""

from __future__ import annotations

from ._display import LaTeXString
from ._engine import call
from ._expression import Ex, number_from_wire
from ._properties import PROPERTIES, Property

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator
    from typing import Any


class Declaration(LaTeXString):
    """An entry of `properties()`."""

    def __init__(self, declared: Property) -> None:
        super().__init__(rf"{declared.for_obj._latex_()}::\texttt{{{declared._kind}}}")
        arguments = ", ".join(f"{key}={value.input_form()}" for key, value in declared._arguments)
        self._written = f"{declared.for_obj.input_form()}::{declared._kind}" + (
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

    def __getitem__(self, box: tuple[int, int]) -> int:
        return self._rows[box[0]][box[1]]

    def __iter__(self) -> Iterator[int]:
        return (slot for row in self._rows for slot in row)

    def __repr__(self) -> str:
        return "( " + "".join(f"({' '.join(map(str, row))}) " for row in self._rows) + ")"


def _argument(declared: Property, key: str, default: str = "") -> Ex:
    return next((value.copy() for found, value in declared._arguments if found == key), Ex(default))


def _tableaux(declared: Property) -> list[list[list[int]]]:
    slots = [at for at, _ in enumerate(declared.for_obj.top().own_indices())]
    if "tableaux" in declared._details:
        return list(declared._details["tableaux"])
    if isinstance(declared, PROPERTIES["AntiSymmetric"]):
        return [[[slot] for slot in slots]]
    if isinstance(
        declared,
        (PROPERTIES["Symmetric"], PROPERTIES["InverseMetric"], PROPERTIES["KroneckerDelta"]),
    ):
        return [[slots]]
    if isinstance(declared, PROPERTIES["DAntiSymmetric"]):
        return [[[1, 0], *([slot] for slot in slots[2:])]]
    raise NotImplementedError(
        f"the tableau of {declared._kind} depends on the argument that it acts on"
    )


def _is_simple(declared: Property) -> bool:
    return all(len(rows) == 1 or len(rows[0]) == 1 for rows in _tableaux(declared))


def _index_group(declared: Property, slot: int) -> int:
    """The column that holds a slot, or -1. A single row is one group."""
    rows, *others = _tableaux(declared)
    if others:
        raise RuntimeError("get_indexgroup needs a symmetry with a single tableau.")
    return 0 if len(rows) == 1 else TableauObserver(rows).find(slot)[1]


def _members(declared: Property, include_wildcards: bool = False) -> list[Ex]:
    members = [member.ex() for member in declared._details["members"].top().children()]
    return [member for member in members if include_wildcards or not member.head().endswith("#")]


def _dependencies(declared: Property) -> Ex:
    return Ex._adopt(call("list", [value for _, value in declared._arguments]))


def _sign(declared: Property) -> int:
    return 0 if "Non" in declared._kind else -1 if "Anti" in declared._kind else 1


def _detail(key: str) -> Callable[[Property], Any]:
    return lambda declared: declared._details.get(key, Ex())


def _given(key: str) -> Callable[[Property], Ex]:
    return lambda declared: _argument(declared, key)


# By the name of the attribute: the properties that have it, and how it is found.
VALUES: dict[str, tuple[str, Callable[[Any], Any]]] = {
    "set_name": ("Indices", _detail("set_name")),
    "parent_name": ("Indices", _detail("parent_name")),
    "from": ("Integer", _detail("from")),
    "to": ("Integer", _detail("to")),
    "difference": ("Integer", _detail("difference")),
    "label": ("WeightBase", _detail("label")),
    "combination_type": (
        "WeightInherit",
        lambda declared: getattr(declared, declared._details["combination"]),
    ),
    "majorana": ("Spinor", _detail("majorana")),
    "weyl": ("Spinor", _detail("weyl")),
    "chirality": (
        "Spinor",
        lambda spinor: spinor.positive if spinor._details["is_positive"] else spinor.negative,
    ),
    "dimension": (
        "Spinor Tableau FilledTableau",
        lambda declared: (
            declared._details.get("dimension") or int(_argument(declared, "dimension", "-1"))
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
        lambda declared, ex: Ex._adopt(call("fresh_index", declared._details["members"], ex)),
    ),
    "value": (
        "WeightBase",
        lambda declared, label="": number_from_wire(declared._details["weight"]),
    ),
    "dependencies": ("Depends", _dependencies),
    "degree": ("DifferentialForm", lambda declared: _argument(declared, "degree", "0")),
    "latex_form": (
        "LaTeXForm",
        lambda declared: "".join(value.input_form() for _, value in declared._arguments),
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
        lambda declared: declared._kind in ("RiemannTensor", "WeylTensor"),
    ),
}


def attribute(declared: Property, name: str) -> Any:
    owners, find = VALUES.get(name) or METHODS.get(name) or ("", None)
    if not find or not isinstance(declared, tuple(PROPERTIES[owner] for owner in owners.split())):
        raise AttributeError(f"the property {declared._kind} has no attribute '{name}'")
    return (
        find(declared)
        if name in VALUES
        else lambda *arguments, **keywords: find(declared, *arguments, **keywords)
    )
