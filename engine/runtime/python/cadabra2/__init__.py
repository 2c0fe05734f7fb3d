"""Cadabra's Python interface, on the cdbls engine."""

import os as _os
import sys as _sys

import _cdbls

from . import _algorithms, _forking, _installation, _lowered, _properties
from ._algorithms import join, lhs, rhs, terms, tree
from ._constants import match_t, parent_rel_t, result_t, scalar_backend_t, warn_t
from ._display import Console, LaTeXString, Server, display
from ._expression import Ex, ExNode, post_process
from ._kernel import (
    Kernel,
    create_empty_scope,
    create_scope,
    create_scope_from_global,
    global_kernel,
)
from ._lazy import Lazy, SteadyPackage
from ._properties import properties

__cdbkernel__ = global_kernel
console = Console()
server = Server()
sub = parent_rel_t.sub
super = parent_rel_t.super
none = parent_rel_t.none
changed = result_t.changed
checkpointed = result_t.checkpointed
unchanged = result_t.unchanged
error = result_t.error
mathematica = scalar_backend_t.mathematica
# Never in `__all__`, where it would hide the package.
sympy = scalar_backend_t.sympy

# Functions and classes whose module is imported only when a script uses one.
_ON_DEMAND = {
    "map_sympy": "cadabra2._sympy",
    "SympyBridge": "cadabra2._sympy",
    "NTensor": "cadabra2._ntensor",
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

# What a Cadabra file does not start with, as scripts seldom need it and might use the name.
_SELDOM_USED = ["ConvertData", "Total", "compile_package__", "convert_line", "init_ipython"]
globals().update({name: Lazy("cadabra2._tools", name) for name in _SELDOM_USED})

_PREDEFINED = list(__all__)
if _cdbls.is_package:
    # Cadabra's package has these in `cadabra2_defaults`, and gives each module its own kernel.
    for _name in ("__cdbkernel__", "console", "display", "post_process", "server"):
        __all__.remove(_name)
    __all__ += ["error", "mathematica"]
    __all__ += _SELDOM_USED
if _cdbls.launch_folder:
    # Programs look for `cadabra2_defaults.py` beside this.
    __file__ = _os.path.join(_cdbls.launch_folder, "cadabra2.py")

_sys.modules[__name__].__class__ = SteadyPackage
_lowered.install()
_forking.install()
_installation.announce()
