"""Reading the tables of components that `evaluate` makes."""

from __future__ import annotations

from cadabra2 import Ex, _requests

from cdb.core.manip import get_lhs, get_rhs
from cdb.utils.indices import get_free_indices
from cdb.utils.node import n_children

__all__ = ["components_to_subrule", "get_component", "remove_zero_components"]
# Scripts get these too from Cadabra's module, with `import *`.
__all__ += ["get_free_indices", "get_lhs", "get_rhs", "n_children"]


def get_component(ex: Ex, components: Ex) -> Ex:
    """A copy of `ex` with the values `components` for its free indices.

    The values go to the indices of an equation's left side, or else to those of the table.
    """
    return Ex(ex)._step(_requests.component, components)


def remove_zero_components(ex: Ex) -> Ex:
    """Drops the entries that are zero, in place."""
    return ex._step(_requests.without_zero_entries)


def components_to_subrule(ex: Ex) -> Ex:
    """A rule for each entry of an equation that has a table on its right."""
    return Ex(ex)._step(_requests.entries_as_rules)
