"""Lets `multiprocessing` start new Pythons for a Cadabra file, as its `spawn` and `forkserver` do.

Such a process gets its parent's `sys.path`, and then runs the main module again, by its name. So
the path gets a folder with a module that starts an engine and runs this script.
"""

from __future__ import annotations

import os
import sys
from _frozen_importlib import ModuleSpec

import _cdbls

from . import _files, _importing, _requests

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

MODULE = "_cdbls_main"
MODULE_TEXT = """\
__import__("_cdbls_connect").connect(is_package={is_package!a})
__import__("cadabra2._children")._children.run_again(globals(), {file!a}, {python!a})
"""


def expect(file: str, python: str) -> None:
    """Does nothing until the script turns to `multiprocessing`."""
    _importing.after_import["multiprocessing.spawn"] = lambda: _prepare(file, python)
    if sys.version_info >= (3, 14) and sys.platform == "linux":
        _importing.after_import["multiprocessing.context"] = _keep_forking


def run_again(names: dict[str, Any], file: str, python: str) -> None:
    """In the new process. As for any script, `__name__` is not "__main__" there."""
    _importing.install()
    sys.argv[0] = file
    names.update(_importing.PREDEFINED, __file__=file)
    # Only the original process reports on the run.
    names.update(
        __cdb_begin__=lambda: None,
        __cdb_trace__=lambda begun, value, *lines: value,
        __cdb_pause__=lambda line: None,
        __cdb_tag__=lambda tag, value: None,
        __cdb_tag_begin__=lambda tag: None,
        __cdb_tag_end__=lambda tag: None,
    )
    exec(_importing.compiled(python, file), names)


def _prepare(file: str, python: str) -> None:
    import atexit
    import shutil
    import tempfile

    _files.note_process()
    launch_folder, os.environ["CDBLS_EXECUTABLE"] = _requests.launcher()
    folder = tempfile.mkdtemp(prefix="cdbls-")
    owner = os.getpid()

    @atexit.register
    def remove() -> None:
        if os.getpid() == owner:
            shutil.rmtree(folder, ignore_errors=True)

    with open(os.path.join(folder, f"{MODULE}.py"), "w", encoding="ascii") as module:
        module.write(MODULE_TEXT.format(is_package=_cdbls.is_package, file=file, python=python))
    sys.path[:0] = folder, launch_folder
    sys.modules["__main__"].__spec__ = ModuleSpec(MODULE, None)


def _keep_forking() -> None:
    """Python 3.14 has a default under which a script with no main guard restarts for ever."""
    context: Any = sys.modules["multiprocessing.context"]
    context._default_context._default_context = context._concrete_contexts["fork"]
