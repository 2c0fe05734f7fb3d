"""A declaration as the engine describes it, and which properties imply which."""

from __future__ import annotations

from ._expression import Ex

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ._requests import Description

# What each property implies. One that is not in the engine's table can only be asked for.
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


class Declared:
    def __init__(self, description: Description) -> None:
        self.kind, self.title, objects, parameters, details = description
        self.objects = Ex._adopt(objects)
        # A list of `key = value`.
        self.parameters = Ex._adopt(parameters)
        self.details: dict[str, Any] = {
            key: Ex._adopt(value) if isinstance(value, tuple) else value
            for key, value in details.items()
        }

    def arguments(self) -> list[tuple[str, Ex]]:
        entries = [self.parameters[at] for at in range(len(self.parameters))]
        return [(entry[0].head(), entry[1]) for entry in entries]

    def is_a(self, *kinds: str) -> bool:
        return any(implies(self.kind, kind) for kind in kinds)


def implies(kind: str, other: str) -> bool:
    return kind == other or any(implies(base, other) for base in BASES.get(kind, "").split())
