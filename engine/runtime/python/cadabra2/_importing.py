"""Lets `import` find Cadabra files, and gives each the names that such a file starts with."""

from __future__ import annotations

import builtins
import gc
import os
import sys
from _frozen_importlib import ModuleSpec
from _frozen_importlib_external import PathFinder, SourceFileLoader, spec_from_file_location

import _cdbls

import cadabra2

from . import _requests
from ._files import is_library
from ._lazy import Lazy
from ._lowered import python_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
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
    **{name: getattr(cadabra2, name) for name in cadabra2._PREDEFINED},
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


# What to do as soon as a module has been imported, by its name.
after_import: dict[str, Callable[[], None]] = {}


def compiled(python: str, file: str) -> CodeType:
    return compile(python, file, "exec", dont_inherit=True)


def enter_script(file: str, arguments: list[str], folders: list[str]) -> dict[str, Any]:
    """Makes a Cadabra file the main module, which imports from `folders` too. Gives its names."""
    sys.argv[:] = [file, *arguments]
    folders = [os.path.dirname(os.path.abspath(file)), *folders, os.getcwd()]
    _cdbls.script_folders[:] = [
        folder for folder in dict.fromkeys(folders) if not is_library(folder)
    ]
    sys.path[:0] = dict.fromkeys(folders)
    install()
    module = sys.modules["__main__"] = type(sys)("__main__")
    # With a spec, `multiprocessing` never tries to run this file as Python.
    module.__spec__ = ModuleSpec("__main__", None)
    vars(module).update(PREDEFINED, __file__=file, __builtins__=builtins)
    return vars(module)


class CadabraLoader(SourceFileLoader):
    def exec_module(self, module: ModuleType) -> None:
        # It is the engine that reads the file.
        sys.audit("open", self.path, "r", os.O_RDONLY)
        code = compiled(python_of(_requests.lower(self.path), self.path), self.path)
        names = vars(module)
        names.update(PREDEFINED)
        exec(code, names)
        # `import *` takes only what the module defined, so not the default `post_process`.
        defined = [
            name
            for name, value in names.items()
            if name not in PREDEFINED or value is not PREDEFINED[name]
        ]
        names.setdefault("__all__", [name for name in defined if not name.startswith("__")])


class FreshLoader(SourceFileLoader):
    """Python's bytecode files miss an edit that keeps the size and falls in the same second."""

    def get_code(self, fullname: str) -> CodeType:
        saved = self.get_data(self.path)
        unsaved = _requests.unsaved_text(self.path)
        return compile(saved if unsaved is None else unsaved, self.path, "exec", dont_inherit=True)


class AnnouncingLoader(SourceFileLoader):
    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        after_import[self.name]()


class Finder:
    def find_spec(
        self, name: str, path: Sequence[str] | None = None, target: object = None
    ) -> ModuleSpec | None:
        if name in after_import:
            return _with_loader(PathFinder.find_spec(name, path), AnnouncingLoader)
        if name.partition(".")[0] in LIBRARIES:
            return None
        for folder in sys.path if path is None else path:
            stem = os.path.abspath(os.path.join(folder, name.rpartition(".")[2]))
            for file in (stem + suffix for suffix in SUFFIXES):
                if os.path.isfile(file):
                    return spec_from_file_location(name, file, loader=CadabraLoader(name, file))
        spec = PathFinder.find_spec(name, path)
        is_users = _cdbls.is_supervised and spec and spec.origin and not is_library(spec.origin)
        return _with_loader(spec, FreshLoader) if is_users else spec


def _with_loader(spec: ModuleSpec | None, loader: type[SourceFileLoader]) -> ModuleSpec | None:
    if spec and spec.origin and type(spec.loader) is SourceFileLoader:
        spec.loader = loader(spec.name, spec.origin)
    return spec


def await_module(name: str, folder: str) -> None:
    """Counts the files that could be a missing module as inputs, for `--watch` to see one come."""
    for suffix in (*SUFFIXES, ".py"):
        sys.audit("open", os.path.join(folder, *name.split(".")) + suffix, "r", os.O_RDONLY)


class Preloaded:
    """Holds a module back until it is imported, so that `sys.modules` tells if it was used."""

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


def install() -> None:
    finders: list[object] = list(sys.meta_path)
    if not any(isinstance(finder, Finder) for finder in finders):
        sys.meta_path.insert(finders.index(PathFinder), Finder())
