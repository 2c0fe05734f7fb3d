"""Properties as Python classes: calling one declares it, and `get` asks if an object has it."""

from __future__ import annotations

import _cdbls

from . import _requests
from ._constants import chirality_t, combination_t, position_t
from ._declared import BASES, Declared
from ._expression import Ex, ExNode
from ._kernel import current_kernel, remembering
from ._stored import Printable

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

HELP = _cdbls.property_help


class PropertyClass(type):
    """What only some properties can tell is loaded when a script asks."""

    def __getattr__(cls, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        from ._property_details import attribute

        return attribute([base.__name__ for base in cls.__mro__], name)

    def __dir__(cls) -> list[str]:
        from ._property_details import attribute_names

        return [*super().__dir__(), *attribute_names([base.__name__ for base in cls.__mro__])]


class Property(metaclass=PropertyClass):
    """A declaration, and the object or list of objects that it is attached to."""

    def __init__(self, ex: Ex, param: Ex | None = None) -> None:
        self._declared = Declared(
            _requests.declare(current_kernel(), type(self).__name__, ex, param)
        )

    @classmethod
    def get(
        cls,
        ex: Printable | None = None,
        label: str = "",
        ignore_parent_rel: bool = False,
        *,
        exnode: Printable | None = None,
    ) -> Property | None:
        """The declaration of this property, or of one that implies it, that covers the object."""
        subject = exnode if ex is None else ex
        if not isinstance(subject, Printable):
            raise TypeError(f"get() takes an Ex or an ExNode, not {type(subject).__name__}")
        kernel = current_kernel()

        def ask() -> Declared | None:
            kinds = [name for name in HELP if issubclass(PROPERTIES[name], cls)]
            found = _requests.declaration(kernel, subject, kinds, label, bool(ignore_parent_rel))
            return Declared(found) if found else None

        if isinstance(subject, ExNode):
            question = cls, kernel._handle, subject._form(), label, ignore_parent_rel
            declared = remembering(question, ask)
        else:
            declared = ask()
        if declared is None:
            return None
        found: Property = object.__new__(PROPERTIES[declared.kind])
        found._declared = declared
        return found

    @property
    def for_obj(self) -> Ex:
        return self._declared.objects.copy()

    def attach(self, ex: Ex) -> None:
        """Declares the same property, with the same arguments, for another object."""
        _requests.declare(current_kernel(), self._declared.kind, ex, self._declared.parameters)

    def __getattr__(self, name: str) -> Any:
        return PropertyClass.__getattr__(type(self), name).__get__(self)

    def __dir__(self) -> list[str]:
        return dir(type(self))

    def __repr__(self) -> str:
        return f"Property {self._declared.title} attached to {self._declared.objects}."

    def _latex_(self) -> str:
        objects = self._declared.objects._latex_()
        return rf"\text{{Property {self._declared.title} attached to~}}{objects}."


PROPERTIES: dict[str, Any] = {"Property": Property}


def _class(name: str) -> Any:
    if name not in PROPERTIES:
        bases = tuple(map(_class, BASES.get(name, "Property").split()))
        members = {"__doc__": HELP.get(name), "__module__": "cadabra2"}
        PROPERTIES[name] = PropertyClass(name, bases, members)
    return PROPERTIES[name]


def _nest(owner: str, kind: Any) -> None:
    for attribute, value in {kind.__name__: kind, **kind.__members__}.items():
        setattr(PROPERTIES[owner], attribute, value)


for _name in HELP:
    _class(_name)
_nest("Indices", position_t)
_nest("Spinor", chirality_t)
_nest("WeightInherit", combination_t)


def properties() -> list[Any]:
    """The declarations in force, oldest first. Each prints as it could be written."""
    from ._property_details import Declaration

    return [Declaration(Declared(found)) for found in _requests.declarations(current_kernel())]
