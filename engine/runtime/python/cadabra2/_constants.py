"""The enumerations of the API. They do without `enum`, which takes milliseconds to import."""

from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class Constant:
    __slots__ = ("name", "value")

    def __init__(self, name: str, value: int) -> None:
        self.name, self.value = name, value

    def __index__(self) -> int:
        return self.value

    def __str__(self) -> str:
        return f"{type(self).__name__}.{self.name}"

    def __repr__(self) -> str:
        return f"<{self}: {self.value}>"

    def __reduce__(self) -> tuple[object, ...]:
        return getattr, (type(self), self.name)


def enumeration(name: str, /, **values: int) -> Any:
    kind = type(name, (Constant,), {"__module__": "cadabra2", "__members__": (members := {})})
    for member, value in values.items():
        members[member] = kind(member, value)
        setattr(kind, member, members[member])
    return kind


parent_rel_t = enumeration("parent_rel_t", sub=0, super=1, none=2)
result_t = enumeration("result_t", checkpointed=0, unchanged=1, changed=2, error=4)
warn_t = enumeration("warn_t", notset=0, debug=10, info=20, warning=30, error=40, critical=50)
scalar_backend_t = enumeration("scalar_backend_t", sympy=0, mathematica=1)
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
