"""Properties as Python classes: calling one declares it, and `get` asks whether an object has it."""

from __future__ import annotations

import _cdbls

from ._constants import enumeration
from ._engine import call
from ._expression import Ex, Printable
from ._kernel import current_kernel

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# What each property implies. A name that is not in the engine's table can be asked for, but not declared.
BASES = {
    "Accent": "IndexInherit NumericalFlat",
    "AntiCommuting": "CommutingBehaviour",
    "AntiSymmetric": "TableauBase Traceless",
    "Commuting": "CommutingBehaviour",
    "DAntiSymmetric": "TableauBase",
    "Depends": "DependsBase",
    "Derivative": "IndexInherit CommutingAsProduct NumericalFlat TableauBase Distributable",
    "Diagonal": "Symmetric",
    "DifferentialForm": "IndexInherit DifferentialFormBase",
    "DiracBar": "Accent Distributable",
    "EpsilonTensor": "AntiSymmetric",
    "ExteriorDerivative": "Derivative DifferentialFormBase",
    "GammaMatrix": "AntiSymmetric Matrix",
    "Indices": "list_property",
    "InverseMetric": "TableauSymmetry",
    "KroneckerDelta": "TableauBase",
    "Matrix": "ImplicitIndex",
    "Metric": "Symmetric",
    "NonCommuting": "CommutingBehaviour",
    "PartialDerivative": "Derivative",
    "RiemannTensor": "TableauSymmetry",
    "SatisfiesBianchi": "TableauBase",
    "SelfAntiCommuting": "SelfCommutingBehaviour",
    "SelfCommuting": "SelfCommutingBehaviour",
    "SelfNonCommuting": "SelfCommutingBehaviour",
    "SortOrder": "list_property",
    "Spinor": "ImplicitIndex",
    "Symmetric": "TableauBase",
    "TableauSymmetry": "TableauBase",
    "Trace": "Distributable",
    "Weight": "WeightBase",
    "WeightBase": "labelled_property",
    "WeightInherit": "WeightBase",
    "WeylTensor": "TableauSymmetry Traceless",
}
HELP: dict[str, str] = dict(_cdbls.property_table)


class Property:
    """A declaration, and the object or list of objects that it is attached to."""

    def __init__(self, ex: Ex, param: Ex | None = None) -> None:
        self._fill(*call("declare", current_kernel(), type(self).__name__, ex, param))

    def _fill(
        self,
        kind: str,
        title: str,
        objects: tuple[int],
        arguments: tuple[int],
        details: dict[str, Any],
    ) -> None:
        self._kind, self._title, self.for_obj = kind, title, Ex._adopt(objects)
        self._parameters = Ex._adopt(arguments)
        self._details = {
            key: Ex._adopt(value) if isinstance(value, tuple) else value
            for key, value in details.items()
        }

    @staticmethod
    def _described(description: list[Any]) -> Property:
        found: Property = object.__new__(PROPERTIES[description[0]])
        found._fill(*description)
        return found

    @classmethod
    def get(
        cls,
        ex: Printable | None = None,
        label: str = "",
        ignore_parent_rel: bool = False,
        *,
        exnode: Printable | None = None,
    ) -> Property | None:
        """The declaration of this property, or of one that implies it, that covers `ex` or `exnode`."""
        ex = exnode if ex is None else ex
        kinds = [name for name in HELP if issubclass(PROPERTIES[name], cls)]
        if not ignore_parent_rel and "Indices" in kinds and call("role", ex) == "none":
            kinds.remove("Indices")
        description = call("property", current_kernel(), ex, kinds, label)
        return cls._described(description) if description else None

    def attach(self, ex: Ex) -> None:
        """Declares the same property, with the same arguments, for another object."""
        call("declare", current_kernel(), self._kind, ex, self._parameters)

    @property
    def _arguments(self) -> list[tuple[str, Ex]]:
        return [
            (self._parameters[at][0].head(), self._parameters[at][1])
            for at in range(len(self._parameters))
        ]

    def __getattr__(self, name: str) -> Any:
        """What only some properties can tell is loaded when a script asks."""
        if name.startswith("_"):
            raise AttributeError(name)
        from ._property_details import attribute

        return attribute(self, name)

    def __repr__(self) -> str:
        return f"Property {self._title} attached to {self.for_obj}."

    def _latex_(self) -> str:
        return rf"\text{{Property {self._title} attached to~}}{self.for_obj._latex_()}."


PROPERTIES: dict[str, Any] = {"Property": Property}


def _class(name: str) -> Any:
    if name not in PROPERTIES:
        bases = tuple(map(_class, BASES.get(name, "Property").split()))
        PROPERTIES[name] = type(name, bases, {"__doc__": HELP.get(name), "__module__": "cadabra2"})
    return PROPERTIES[name]


def _nest(owner: str, name: str, *members: str) -> None:
    kind = enumeration(name, **{member: value for value, member in enumerate(members)})
    for attribute, value in {name: kind, **kind.__members__}.items():
        setattr(PROPERTIES[owner], attribute, value)


for _name in HELP:
    _class(_name)
_nest("Indices", "position_t", "free", "fixed", "independent")
_nest("Spinor", "Chirality", "positive", "negative")
_nest("WeightInherit", "CombinationType", "multiplicative", "additive", "power")


def properties() -> list[Any]:
    """The declarations in force, oldest first. Each prints as it could be written."""
    from ._property_details import Declaration

    return [
        Declaration(Property._described(found)) for found in call("declarations", current_kernel())
    ]
