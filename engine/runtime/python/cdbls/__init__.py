"""What cdbls adds to Cadabra. It is kept apart, so that Cadabra's own names keep their meaning."""

from __future__ import annotations

import importlib

# Each module is loaded when a script first asks for one of its names.
_MODULES = {
    "Geometry": "_geometry",
    "assume": "_assume",
    "is_zero": "_verify",
    "reduce_terms": "_verify",
}

__all__ = list(_MODULES)


def __getattr__(name: str) -> object:
    if name not in _MODULES:
        raise AttributeError(f"module 'cdbls' has no attribute '{name}'")
    return getattr(importlib.import_module(f"cdbls.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
