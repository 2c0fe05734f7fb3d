"""Checkpoints: paused copies of this process, from which a later run can go on.

The engine puts a call of `pause` between the statements at the top level of the main file. After
costly Python work, that forks a *keeper*, which sleeps on a socket. When the engine has a run whose
text begins the same way, the keeper checks that the files are as they were, and forks once more. In
that copy `pause` raises `Resumed`, and `_script` runs the rest of the new text.
"""

from __future__ import annotations

import gc
import os
import sys
from time import perf_counter

import _cdbls

from . import _engine, _files, _forking, _pipe, _requests, _tracing

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ._files import Stamp

# Less Python work than this is simply done again.
COSTLY_SECONDS = 0.2
# The script's, and the one that obeys the supervisor.
USUAL_THREADS = 2

_work_at_last = 0.0
_usual_descriptors = 0
_connections: list[int] = []


class Resumed(BaseException):
    """This process is a copy for a new run, with the pipes of that run."""


def start() -> None:
    global _work_at_last, _usual_descriptors
    _work_at_last = _work()
    _usual_descriptors = _descriptors()


def pause(line: int) -> None:
    """All statements up to and including that line have run."""
    global _work_at_last
    if _work() - _work_at_last < COSTLY_SECONDS or not _can_be_copied():
        return
    _tracing.print_displayed()
    # Python gives every forked process a new seed.
    random = getattr(sys.modules.get("random"), "_inst", None)
    seed = random and random.getstate()
    _engine.is_checkpointing = True
    try:
        is_resumed = _leave_copy(line)
    finally:
        _engine.is_checkpointing = False
    _work_at_last = _work()
    if is_resumed:
        if random:
            random.setstate(seed)
        raise Resumed


def connect(path: str) -> None:
    """The engine calls this while it answers the request for a checkpoint."""
    _connections.append(_forking.connect(path))


def _work() -> float:
    """A clock that stands still during steps, which a new run takes from the cache anyway."""
    return perf_counter() - _pipe.seconds_waited


def _descriptors() -> int:
    try:
        return len(os.listdir("/dev/fd/"))
    except OSError:
        return -1


def _can_be_copied() -> bool:
    """A copy has no threads, shares open files with its original, and misses subprocesses."""
    if (
        _engine.is_forked
        or _files.has_started_process
        or len(sys._current_frames()) > USUAL_THREADS
    ):
        return False
    return 0 <= _descriptors() <= _usual_descriptors


def _leave_copy(line: int) -> bool:
    """Returns False in the original, and True in each process that later goes on from here."""
    resource = _cdbls.standard_module("resource")
    size = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (
        1 if sys.platform == "darwin" else 1024
    )
    stamps = _files.stamps()
    try:
        if not _requests.checkpoint(line, size):
            return False
    except OSError:
        return False
    orders = _connections.pop()
    try:
        middle = os.fork()
    except OSError:
        middle = -1
    if middle:
        os.close(orders)
        if middle > 0:
            _wait_for(middle)
        return False
    try:
        # Forking twice makes the keeper no child of the script, and lets it outlive the run.
        os.setsid()
        if not os.fork() and _keep(orders, stamps):
            return True
    except BaseException:
        pass  # The engine sees the socket close, and does without this checkpoint.
    os._exit(0)


def _keep(orders: int, stamps: dict[str, Stamp]) -> bool:
    """Each order is the path of a socket. Returns True only in a copy for a new run."""
    nowhere = os.open(os.devnull, os.O_RDWR)
    _point_pipes_at([nowhere] * 6)
    os.close(nowhere)
    # The collector would touch every page, and so copy it, in each new run.
    gc.freeze()
    while path := os.read(orders, 4096):
        if any(_files.stamp(file) != stamp for file, stamp in stamps.items()):
            break
        connections = [_forking.connect(os.fsdecode(path)) for _ in range(5)]
        channel, lifeline, stdout, stderr, status = connections
        process = os.fork()
        if not process:
            os.setpgid(0, 0)
            _point_pipes_at([channel, channel, lifeline, lifeline, stdout, stderr])
            for descriptor in (orders, *connections):
                os.close(descriptor)
            return True
        os.setpgid(process, process)
        for descriptor in (channel, lifeline, stdout, stderr):
            os.close(descriptor)
        os.write(orders, process.to_bytes(4, "little"))
        os.write(status, _wait_for(process).to_bytes(4, "little"))
        os.close(status)
    return False


def _point_pipes_at(descriptors: list[int]) -> None:
    for pipe, descriptor in zip([*_cdbls.pipes, 1, 2], descriptors):
        os.dup2(descriptor, pipe, inheritable=pipe <= 2)
    _pipe.forget()


def _wait_for(process: int) -> int:
    try:
        return os.waitpid(process, 0)[1]
    except ChildProcessError:
        # The script has set SIGCHLD to be ignored.
        return 0
