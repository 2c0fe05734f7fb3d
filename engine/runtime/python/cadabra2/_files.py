"""Follows which of the user's files a script reads and writes, and whether it starts processes."""

from __future__ import annotations

import os
import sys
from time import time_ns

import _cdbls

from . import _engine, _requests

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    # What tells one version of a file or folder from another. `None` if it is not there.
    Stamp = object

# The audit events with which a process is started.
SUBPROCESS_EVENTS = {
    "os.fork",
    "os.forkpty",
    "os.posix_spawn",
    "os.spawn",
    "os.system",
    "subprocess.Popen",
}

# What such a process reads cannot be seen.
has_started_process = False
_reported: set[tuple[str, bool]] = set()
# What the script found when it first looked, and what it has made itself.
_inputs: dict[str, Stamp] = {}
_outputs: set[str] = set()


def is_library(path: str) -> bool:
    is_installed = not {"site-packages", "dist-packages"}.isdisjoint(path.split(os.sep))
    standard_library = os.path.dirname(os.__file__) + os.sep
    return is_installed or path.startswith((standard_library, "/proc/", "/sys/", "/dev/"))


def follow() -> None:
    """Reports each of the user's files as it is opened, and each subprocess as it is started."""
    sys.addaudithook(_audit)


def note_process() -> None:
    global has_started_process
    has_started_process = True
    _requests.subprocess(time_ns())


def stamps() -> dict[str, Stamp]:
    """How the files must be, for a new run to get to where this one is and leave them the same."""
    return {**{path: stamp(path) for path in _outputs}, **_inputs}


def stamp(path: str) -> Stamp:
    """A path that ends in a separator stands for the list of names in that folder."""
    try:
        if path.endswith(os.sep):
            return sorted(os.listdir(path))
        if os.path.isdir(path):
            return "folder"
        status = os.stat(path)
    except (OSError, ValueError):
        return None
    return status.st_size, status.st_mtime_ns, status.st_ino


def _audit(event: str, arguments: tuple[Any, ...]) -> None:
    if event not in HANDLED or _engine.is_forked or _engine.is_checkpointing:
        return
    if event in SUBPROCESS_EVENTS:
        note_process()
    elif path := _users_path(arguments[1] if event == "os.rename" else arguments[0]):
        if event == "open":
            flags = arguments[2]
            if not flags & (os.O_TRUNC | os.O_EXCL):
                _note_input(path)
            _report(path, is_written=bool(flags & (os.O_WRONLY | os.O_RDWR)))
        elif event == "os.mkdir":
            _outputs.add(path)
        elif event in ("os.rename", "os.remove"):
            _report(path, is_written=True)
        elif "importlib" not in str(sys._getframe(1).f_globals.get("__name__")):
            _note_input(os.path.join(path, ""))


HANDLED = {
    *SUBPROCESS_EVENTS,
    "open",
    "os.rename",
    "os.remove",
    "os.mkdir",
    "os.listdir",
    "os.scandir",
}


def _users_path(file: Any) -> str | None:
    if isinstance(file, int):
        return None
    path = os.path.abspath(os.fsdecode(file or "."))
    return None if is_library(path) or path.startswith(_cdbls.bytecode_folder) else path


def _note_input(path: str) -> None:
    if path not in _inputs and path not in _outputs:
        # Listing a folder comes back here, and must then find it known.
        _inputs[path] = None
        _inputs[path] = stamp(path)


def _report(path: str, is_written: bool) -> None:
    if is_written:
        _outputs.add(path)
    if (path, is_written) not in _reported:
        _reported.add((path, is_written))
        _requests.file(path, is_written)
