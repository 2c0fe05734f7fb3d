"""Cadabra's Python interface, on the cdbls engine. A Cadabra file starts with every name in `__all__`."""

from . import _algorithms, _properties
from ._algorithms import join, lhs, rhs, terms, tree
from ._constants import match_t, parent_rel_t, result_t, scalar_backend_t, warn_t
from ._display import Console, LaTeXString, Server, display
from ._expression import Ex, post_process
from ._kernel import (
    Kernel,
    create_empty_scope,
    create_scope,
    create_scope_from_global,
    global_kernel,
)
from ._lazy import Lazy
from ._node import ExNode
from ._properties import properties

__cdbkernel__ = global_kernel
console = Console()
server = Server()
sub, super, none = parent_rel_t.sub, parent_rel_t.super, parent_rel_t.none
changed, checkpointed, unchanged = result_t.changed, result_t.checkpointed, result_t.unchanged

# Functions and classes whose module is imported only when a script uses one.
_ON_DEMAND = {
    "map_sympy": "cadabra2._sympy",
    "SympyBridge": "cadabra2._sympy",
    "NTensor": "cadabra2._numeric",
    "Im": "cadabra2._numeric",
    "Re": "cadabra2._numeric",
    "function_domain": "cadabra2._numeric",
    "ndsolve": "cadabra2._numeric",
    "nevaluate": "cadabra2._numeric",
    "nintegrate": "cadabra2._numeric",
    "nrange": "cadabra2._numeric",
    "nval": "cadabra2._numeric",
    "ProgressMonitor": "cadabra2._tools",
    "Stopwatch": "cadabra2._tools",
    "cdb2python": "cadabra2._tools",
    "cdb2python_string": "cadabra2._tools",
    "get_num_rules": "cadabra2._tools",
    "TableauObserver": "cadabra2._property_details",
}

_generated = {
    **_algorithms.ALGORITHMS,
    **_properties.PROPERTIES,
    **{name: Lazy(module, name) for name, module in _ON_DEMAND.items()},
}
globals().update(_generated)

__all__: list[str] = [
    "Ex",
    "ExNode",
    "Kernel",
    "LaTeXString",
    "__cdbkernel__",
    "changed",
    "checkpointed",
    "console",
    "create_empty_scope",
    "create_scope",
    "create_scope_from_global",
    "display",
    "join",
    "lhs",
    "match_t",
    "none",
    "parent_rel_t",
    "post_process",
    "properties",
    "result_t",
    "rhs",
    "scalar_backend_t",
    "server",
    "sub",
    "super",
    "terms",
    "tree",
    "unchanged",
    "warn_t",
]
__all__ += _generated
