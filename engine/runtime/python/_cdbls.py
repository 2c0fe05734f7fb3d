"""Imports the modules that the engine has sent, and holds what else it said at the start.

One of the files in `launch/` runs this, with the pipes and the engine's greeting among its
variables: `supervised.py` in a Python that cdbls has started, and `_cdbls_connect.py` in any other.

Start-up time is most of a short script's time. So no module that every run needs imports anything
that Python has not loaded already, and each comes as bytecode, from the binary or the cache folder.
"""

from __future__ import annotations

import _imp
import gc
import marshal
import os
import sys
from _frozen_importlib import ModuleSpec
from _frozen_importlib_external import MAGIC_NUMBER

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from types import CodeType, ModuleType
    from typing import Any

# The file names of embedded modules start with this, which is how tracebacks leave them out.
EMBEDDED = "<cdbls>/"

# Whether cdbls started this Python and watches over it. Otherwise Python started the engine.
is_supervised: bool = globals().get("is_supervised", False)
# Whether `cadabra2` follows the rules of Cadabra's Python package, and not those of `cdbls run`.
is_package: bool = globals().get("is_package", False)
# From and to the engine, and then the lifeline: a pair with a supervisor, and one pipe without.
pipes: list[int] = globals()["pipes"]
# Where `_cdbls_connect` is, if it was that.
launch_folder: str = globals().get("launch_folder", "")
# What cdbls has put on `sys.path` for the script.
script_folders: list[str] = []

for _pipe in pipes:
    os.set_inheritable(_pipe, False)

_greeting = globals().pop("greeting")
sources: dict[str, bytes] = _greeting["sources"]
bytecode_folder: str = _greeting["bytecode folder"]
algorithm_help: dict[str, str] = _greeting["algorithms"]
property_help: dict[str, str] = _greeting["properties"]
# How often `converge` and an algorithm written in Python may repeat, and how deep a tree may be.
round_limit: int = _greeting["round limit"]
depth_limit: int = _greeting["depth limit"]

_precompiled = _greeting["bytecode"].get(MAGIC_NUMBER.hex(), {})


def _compiled(file: str) -> CodeType:
    code: CodeType
    if file in _precompiled:
        code = marshal.loads(_precompiled[file])
        return code
    identity = f"{sys.version}{sys.flags.optimize}{file}".encode() + sources[file]
    cached = os.path.join(bytecode_folder, _imp.source_hash(0, identity).hex())
    try:
        with open(cached, "rb") as stored:
            checksum = stored.read(8)
            data = stored.read()
        if checksum == _imp.source_hash(0, data):
            code = marshal.loads(data)
            return code
    except OSError:
        pass
    code = compile(sources[file], EMBEDDED + file, "exec", dont_inherit=True)
    data = marshal.dumps(code)
    try:
        os.makedirs(bytecode_folder, exist_ok=True)
        with open(cached, "wb") as store:
            store.write(_imp.source_hash(0, data) + data)
    except OSError:
        pass
    return code


def _apart_from_script(work: Callable[[], Any]) -> Any:
    """A `token.py` beside the script must not stand in for Python's own in what cdbls imports."""
    path = sys.path
    if script_folders:
        sys.path = [folder for folder in path if folder not in script_folders]
    try:
        return work()
    finally:
        sys.path = path


def standard_module(name: str) -> Any:
    return _apart_from_script(lambda: __import__(name))


class EmbeddedImporter:
    """Comes first among the finders, so that an installed Cadabra is never loaded instead."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        stem = name.replace(".", "/")
        for file in (f"{stem}.py", f"{stem}/__init__.py"):
            if file in sources:
                return ModuleSpec(name, self, origin=file, is_package="/__init__." in file)  # type: ignore[arg-type]
        return None

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        # Keeps these frames out of pytest's reports.
        vars(module)["__tracebackhide__"] = True
        code = _compiled(getattr(module.__spec__, "origin", ""))
        _apart_from_script(lambda: exec(code, vars(module)))


sys.meta_path.insert(0, EmbeddedImporter())

if is_supervised:
    # The host makes no garbage, so the collector rests until `_script.main`, which comes next.
    gc.disable()
