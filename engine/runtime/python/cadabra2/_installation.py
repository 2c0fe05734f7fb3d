"""Tells the engine what SymPy's answers depend on, so that no step is reused wrongly."""

from __future__ import annotations

import os
import sys
from _frozen_importlib_external import PathFinder

from . import _requests

_installed = ""
# What SymPy has been told to assume, and so on. Usually nothing.
state = ""
# Stands for a function that the script has added to SymPy, which may be another at each call.
_own_function = ""


def announce() -> None:
    """Tells this Python and its SymPy from others, and from themselves after an upgrade."""
    global _installed
    spec = PathFinder.find_spec("sympy")
    sympy = spec and spec.origin
    _installed = ascii((sys.executable, sympy, sympy and os.stat(sympy).st_mtime_ns))
    _requests.installation(_installed)


def note_function(name: str) -> None:
    """Names the function that the next steps take from SymPy."""
    global _own_function
    function = getattr(sys.modules.get("sympy"), name, None)
    is_own = function is not None and not str(getattr(function, "__module__", "")).startswith(
        "sympy"
    )
    _own_function = os.urandom(16).hex() if is_own else ""


def refresh() -> None:
    """Before a step, if SymPy is loaded."""
    global state
    assume = sys.modules.get("sympy.assumptions.assume")
    parameters = getattr(sys.modules.get("sympy.core.parameters"), "global_parameters", None)
    facts = sorted(map(ascii, getattr(assume, "global_assumptions", ())))
    for name, usual in ("evaluate", True), ("distribute", True), ("exp_is_pow", False):
        if getattr(parameters, name, usual) != usual:
            facts.append(name)
    now = "; ".join(facts) + _own_function
    if now != state:
        state = now
        _requests.installation(_installed + state)
