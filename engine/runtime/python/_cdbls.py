"""The first code that the interpreter runs: opens the pipes, and imports the modules in the binary.

Start-up time is most of a short script's time. So no module of the host imports anything at its top
that Python has not loaded already, but for the tiny `select`, and each comes as bytecode, from the
binary or the cache folder.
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
    from types import CodeType, ModuleType
    from typing import Any

# The file names of embedded modules start with this, which is how tracebacks leave them out.
EMBEDDED = "<cdbls>/"
CHECKSUM_SIZE = 8


def _descriptor(inherited: str) -> int:
    descriptor = int(inherited)
    if sys.platform == "win32":
        import msvcrt

        descriptor = msvcrt.open_osfhandle(descriptor, os.O_BINARY)
    os.set_inheritable(descriptor, False)
    return descriptor


from_engine, to_engine, from_supervisor, to_supervisor = pipes = [
    _descriptor(n) for n in sys.argv[1:]
]
incoming = open(from_engine, "rb", closefd=False)


def receive() -> Any:
    size = int.from_bytes(incoming.read(8), "little")
    if not size:
        raise SystemExit(1)
    return marshal.loads(incoming.read(size))


sources, _built, bytecode_folder, algorithm_table, property_table = receive()
_precompiled = marshal.loads(_built[len(MAGIC_NUMBER) :]) if _built.startswith(MAGIC_NUMBER) else {}


def _checksum(data: bytes) -> bytes:
    return _imp.source_hash(0, data)


def _compiled(file: str) -> CodeType:
    code: CodeType
    if file in _precompiled:
        code = marshal.loads(_precompiled[file])
        return code
    source = sources[file]
    identity = _checksum(f"{sys.version}{sys.flags.optimize}{file}{source}".encode()).hex()
    cached = os.path.join(bytecode_folder, identity)
    try:
        with open(cached, "rb") as stored:
            checksum, data = stored.read(CHECKSUM_SIZE), stored.read()
        if checksum == _checksum(data):
            code = marshal.loads(data)
            return code
    except OSError:
        pass
    code = compile(source, EMBEDDED + file, "exec", dont_inherit=True)
    data = marshal.dumps(code)
    try:
        os.makedirs(bytecode_folder, exist_ok=True)
        with open(cached, "wb") as store:
            store.write(_checksum(data) + data)
    except OSError:
        pass
    return code


class EmbeddedImporter:
    """Comes first among the finders, so that an installed Cadabra is never loaded instead."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        stem = name.replace(".", "/")
        for file in (f"{stem}.py", f"{stem}/__init__.py"):
            if file in sources:
                loader: Any = self
                return ModuleSpec(name, loader, origin=file, is_package="/__init__." in file)
        return None

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        exec(_compiled(getattr(module.__spec__, "origin", "")), vars(module))


if __name__ == "__main__":
    sys.modules["_cdbls"] = sys.modules[__name__]
    sys.meta_path.insert(0, EmbeddedImporter())
    # The host makes no garbage, so the collector need never look at it.
    gc.disable()
    from cadabra2._script import main

    gc.freeze()
    gc.enable()
    main()
