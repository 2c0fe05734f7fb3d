"""Lets `import` find Cadabra files, and gives each the names that such a file starts with."""

from __future__ import annotations

import gc
import os
import sys
from _frozen_importlib import ModuleSpec
from _frozen_importlib_external import PathFinder, SourceFileLoader, spec_from_file_location

import cadabra2

from ._engine import call
from ._lazy import Lazy
from ._tracing import is_library

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from types import CodeType, ModuleType
    from typing import Any

# In Cadabra's order of preference, all ahead of `.py`.
SUFFIXES = (".cnb", ".cdb", ".ipynb")

# Cadabra has loaded these before a script starts, so a file called `random.cdb` must not hide one.
LIBRARIES = {
    "sympy",
    "mpmath",
    "gmpy2",
    "numpy",
    "matplotlib",
    *getattr(sys, "stdlib_module_names", ()),
}

PREDEFINED = {
    **{name: getattr(cadabra2, name) for name in cadabra2.__all__},
    "cadabra2": cadabra2,
    "sys": sys,
    "os": os,
    "io": sys.modules["io"],
    "datetime": Lazy("datetime"),
    "matplotlib": Lazy("matplotlib"),
    "Path": Lazy("pathlib", "Path"),
    "sympy": Lazy("sympy"),
    "symbols": Lazy("sympy", "symbols"),
    "latex": Lazy("sympy", "latex"),
    "sMatrix": Lazy("sympy", "Matrix"),
}


def lowered(python: str | list[Any], file: str) -> str:
    """The engine gives the Python that a file stands for, or what is wrong with the file."""
    if isinstance(python, str):
        return python
    message, line, span = python
    error = SyntaxError(message, (file, line, None, None))
    vars(error)["cdbls_place"] = file, span
    raise error


def execute(python: str | list[Any], file: str, names: dict[str, Any]) -> None:
    """Runs what the engine gave for a file, with `names` as its globals."""
    code = compile(lowered(python, file), file, "exec", dont_inherit=True)
    names.update(PREDEFINED)
    exec(code, names)


class CadabraLoader(SourceFileLoader):
    def exec_module(self, module: ModuleType) -> None:
        # It is the engine that reads the file.
        sys.audit("open", self.path, "r", os.O_RDONLY)
        names = vars(module)
        execute(call("lower", self.path), self.path, names)
        # `import *` takes what the module defined, and so leaves the importer's own `post_process` alone.
        defined = [
            name
            for name, value in names.items()
            if name not in PREDEFINED or value is not PREDEFINED[name]
        ]
        names.setdefault("__all__", [name for name in defined if not name.startswith("__")])


class FreshLoader(SourceFileLoader):
    """Python's bytecode files miss an edit that keeps a file's size and falls within the same second."""

    def get_code(self, fullname: str) -> CodeType:
        return compile(self.get_data(self.path), self.path, "exec", dont_inherit=True)


class Finder:
    def find_spec(
        self, name: str, path: Sequence[str] | None = None, target: object = None
    ) -> ModuleSpec | None:
        if name.partition(".")[0] in LIBRARIES:
            return None
        for folder in sys.path if path is None else path:
            stem = os.path.abspath(os.path.join(folder, name.rpartition(".")[2]))
            for file in (stem + suffix for suffix in SUFFIXES):
                if os.path.isfile(file):
                    return spec_from_file_location(name, file, loader=CadabraLoader(name, file))
        spec = PathFinder.find_spec(name, path)
        if (
            spec
            and spec.origin
            and type(spec.loader) is SourceFileLoader
            and not is_library(spec.origin)
        ):
            spec.loader = FreshLoader(name, spec.origin)
        return spec


def await_module(name: str, folder: str) -> None:
    """Counts the files that a missing module could be among the inputs, so that `--watch` sees one appear."""
    for suffix in (*SUFFIXES, ".py"):
        sys.audit("open", os.path.join(folder, *name.split(".")) + suffix, "r", os.O_RDONLY)


class Preloaded:
    """Holds a module back until it is imported, so that `sys.modules` still tells whether it was used."""

    def __init__(self, name: str) -> None:
        self._module = sys.modules.pop(name)
        self._spec = self._module.__spec__

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        loader: Any = self
        return ModuleSpec(name, loader) if name == self._module.__name__ else None

    def create_module(self, spec: ModuleSpec) -> ModuleType:
        return self._module

    def exec_module(self, module: ModuleType) -> None:
        module.__spec__ = self._spec


def preload(name: str) -> None:
    """Imports a slow package while this Python waits for its script."""
    try:
        __import__(name)
    except ImportError:
        return
    # Python's exit would otherwise spend a tenth of a second looking through it for garbage.
    gc.freeze()
    sys.meta_path.insert(0, Preloaded(name))


def installation() -> str:
    """Tells this Python and its SymPy from others, and from themselves after an upgrade."""
    spec = PathFinder.find_spec("sympy")
    sympy = spec and spec.origin
    return ascii((sys.executable, sympy, sympy and os.stat(sympy).st_mtime_ns))


def install() -> None:
    finders: list[object] = list(sys.meta_path)
    sys.meta_path.insert(finders.index(PathFinder), Finder())
