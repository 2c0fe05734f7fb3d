"""`ExNode`, a cursor that reads and edits one node of an expression at a time."""

from __future__ import annotations

from ._constants import match_t, parent_rel_t
from ._engine import call
from ._expression import Ex, Printable, number_from_wire, number_to_wire
from ._kernel import current_kernel, look_up

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import FrameType
    from typing import Any


class ExNode(Printable):
    """A place in an expression. Iterating moves this same object, and edits trigger no clean-up."""

    __slots__ = ("_is_walking", "_source")
    _is_walking: bool
    # Keeps the expression alive.
    _source: Printable

    @classmethod
    def _at(cls, source: Printable, handle: tuple[int], is_walking: bool = False) -> ExNode:
        node = cls._adopt(handle)
        node._source, node._is_walking = source, is_walking
        return node

    @classmethod
    def _open(cls, source: Printable, walk: str, name: str | None) -> ExNode:
        return cls._at(source, call("cursor", current_kernel(), source, walk, name), walk != "top")

    def _counterpart(self, within: Printable) -> ExNode:
        """The same place in a copy of the node at which this cursor's walk began."""
        return ExNode._at(within, call("counterpart", self, within))

    def __iter__(self) -> ExNode:
        return self if self._is_walking else self._cursor("nodes")

    def __next__(self) -> ExNode:
        if not call("advance", self):
            raise StopIteration
        return self

    def __getitem__(self, key: str | ExNode) -> ExNode:
        if isinstance(key, ExNode):
            return key._counterpart(self)
        return self._cursor("nodes", key)

    def __setitem__(self, key: str | ExNode, value: Printable) -> None:
        for node in [self[key]] if isinstance(key, ExNode) else self[key]:
            call("replace", node, value, True)

    def terms(self) -> ExNode:
        return self._cursor("terms")

    def factors(self) -> ExNode:
        return self._cursor("factors")

    def children(self) -> ExNode:
        return self._cursor("children")

    def args(self) -> ExNode:
        return self._cursor("arguments")

    def own_indices(self) -> ExNode:
        return self._cursor("own indices")

    def indices(self) -> ExNode:
        return self._cursor("indices")

    def free_indices(self) -> ExNode:
        return self._cursor("free indices")

    def components(self) -> ExNode:
        return self._cursor("components")

    @property
    def name(self) -> str:
        name: str = call("name", self)
        return name

    @name.setter
    def name(self, name: str) -> None:
        call("set_name", self, name)

    @property
    def parent_rel(self) -> Any:
        return getattr(parent_rel_t, call("role", self))

    @parent_rel.setter
    def parent_rel(self, role: Any) -> None:
        if not isinstance(role, parent_rel_t):
            raise TypeError("parent_rel is one of sub, super and none")
        call("set_role", self, role.name)

    @property
    def multiplier(self) -> Any:
        return number_from_wire(call("coefficient", self))

    @multiplier.setter
    def multiplier(self, number: object) -> None:
        call("set_coefficient", self, number_to_wire(number))

    def ex(self) -> Ex:
        """A copy of this node and all below it."""
        return Ex(self)

    def replace(self, other: Printable) -> None:
        call("replace", self, other, False)

    def insert(self, other: Printable) -> ExNode:
        """Adds a sibling in front of this node, and returns a cursor at it."""
        return ExNode._at(self, call("insert", self, other))

    def append_child(self, other: Printable) -> ExNode:
        return ExNode._at(self, call("append_child", self, other))

    def erase(self) -> None:
        call("erase", self)

    def __add__(self, other: object) -> Any:
        """Adds terms beside this node, in the expression itself."""
        if not isinstance(other, Printable):
            return NotImplemented
        call("add_beside", self, other)
        return self

    def compare(
        self, other: ExNode, use_props: str = "always", ignore_parent_rel: bool = False
    ) -> Any:
        return getattr(match_t, call("compare", self, other, ignore_parent_rel))


ExNode.__module__ = "cadabra2"


def call_embedded_functions(ex: Ex, frame: FrameType) -> None:
    """Replaces each `f(...)` whose name is a Python function by what that returns, innermost first."""

    def visit(node: ExNode) -> bool:
        was_called = any([visit(child) for child in node.children()])  # noqa: C419 - every child is visited.
        function = look_up(frame, node.name)
        arguments = [argument.ex() for argument in node.args()] if callable(function) else []
        if not arguments:
            return was_called
        node[node] = Ex(node.multiplier) * Ex(function(*arguments))
        return True

    if len(ex) and visit(ex.top()):
        ex.cleanup()
