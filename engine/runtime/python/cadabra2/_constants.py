"""The enumerations of the API. They do without `enum`, which takes milliseconds to import."""

from __future__ import annotations

import builtins
import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class Constant(int):
    """As in Cadabra, a member equals its number, and is always true."""

    __members__: dict[str, Constant]
    name = ""

    def __new__(cls, value: int) -> Constant:
        for member in cls.__members__.values():
            if member == value:
                return member
        raise ValueError(f"{value!r} is no {cls.__name__}")

    @property
    def value(self) -> int:
        return int(self)

    def __bool__(self) -> bool:
        return True

    def __str__(self) -> str:
        return f"{type(self).__name__}.{self.name}"

    def __format__(self, specification: str) -> str:
        return format(str(self), specification)

    def __repr__(self) -> str:
        return f"<{self}: {self.value}>"

    def __reduce_ex__(self, protocol: object) -> tuple[Any, ...]:
        return getattr, (type(self), self.name)


def enumeration(name: str, /, **values: int) -> Any:
    members: dict[str, Constant] = {}
    kind: Any = type(name, (Constant,), {"__module__": "cadabra2", "__members__": members})
    for member, value in values.items():
        members[member] = int.__new__(kind, value)
        members[member].name = member
        setattr(kind, member, members[member])
    return kind


def _as_built_in_super(position: Constant, *arguments: Any) -> Any:
    """Cadabra's `super` hides Python's, so calling it does what Python's would have done."""
    if position.name != "super":
        raise TypeError(f"`{position.name}` is the position of an index, and cannot be called")
    if arguments:
        return builtins.super(*arguments)
    method = sys._getframe(1)
    variables = method.f_locals
    if "__class__" not in variables or not method.f_code.co_argcount:
        raise RuntimeError("super(): no arguments")
    return builtins.super(variables["__class__"], variables[method.f_code.co_varnames[0]])


parent_rel_t = enumeration("parent_rel_t", sub=0, super=1, none=2)
parent_rel_t.__call__ = _as_built_in_super
result_t = enumeration("result_t", checkpointed=0, unchanged=1, changed=2, error=4)
warn_t = enumeration("warn_t", notset=0, debug=10, info=20, warning=30, error=40, critical=50)
scalar_backend_t = enumeration("scalar_backend_t", sympy=0, mathematica=1)
position_t = enumeration("position_t", free=0, fixed=1, independent=2)
chirality_t = enumeration("Chirality", positive=0, negative=1)
combination_t = enumeration("CombinationType", multiplicative=0, additive=1, power=2)
match_t = enumeration(
    "match_t",
    node_match=0,
    subtree_match=1,
    match_index_less=2,
    match_index_greater=3,
    no_match_indexpos_less=4,
    no_match_indexpos_greater=5,
    no_match_less=6,
    no_match_greater=7,
)
