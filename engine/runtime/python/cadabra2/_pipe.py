"""Whole messages to and from the engine. A message is its length, then a marshalled value.

A signal handler may raise between any two steps of Python, as Ctrl-C does, and the session must
survive that. So each system call is made as `log.extend(map(call, ...))`, which records its result
before Python can run a handler, and whatever is left half done is taken up by the next message.
"""

from __future__ import annotations

import marshal
import os
import select
from time import perf_counter

import _cdbls

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# The last version of the format that has no back-references.
MARSHAL_VERSION = 2
HEADER = 8
# How long to stay awake for a reply. `linger.rs` does the same for the engine, and says why.
PATIENCE_SECONDS = 200e-6
MOST_SKIPPED = 255

_incoming = _cdbls.pipes[0]
_outgoing = _cdbls.pipes[1]
# The latest message, and the size of each part of it that has been written.
_sending: tuple[bytes, list[int]] = (b"", [])
# What has been read and not yet handed on.
_received: list[bytes] = []
_skipped = 0
_to_skip = 0
# Windows has no `poll`, and nor have some builds for macOS.
_poller = getattr(select, "poll", lambda: None)()
if _poller:
    _poller.register(_incoming, 1)

seconds_waited = 0.0


def send(message: list[Any]) -> None:
    global _sending
    data = marshal.dumps(message, MARSHAL_VERSION)
    _finish_sending()
    _sending = len(data).to_bytes(HEADER, "little") + data, []
    _finish_sending()


def _finish_sending() -> None:
    data, written = _sending
    while (done := sum(written)) < len(data):
        written.extend(map(os.write, (_outgoing,), (data[done:],)))


def receive() -> Any:
    """Raises EOFError if the engine has gone."""
    global seconds_waited
    started = perf_counter()
    if not _received:
        _linger(started)
    data = _at_least(HEADER)
    end = HEADER + int.from_bytes(data[:HEADER], "little")
    if len(data) < end:
        data = _at_least(end)
    _received[:] = [data[end:]] if len(data) > end else []
    seconds_waited += perf_counter() - started
    return marshal.loads(data[HEADER:end])


def _at_least(size: int) -> bytes:
    held = sum(map(len, _received))
    while held < size:
        _received.extend(map(os.read, (_incoming,), (1 << 16,)))
        if not _received[-1]:
            raise EOFError
        held += len(_received[-1])
    return b"".join(_received)


def _linger(started: float) -> None:
    global _skipped, _to_skip
    if _to_skip:
        _to_skip -= 1
    elif _poller and not _poller.poll(0):
        while not _poller.poll(0):
            if perf_counter() > started + PATIENCE_SECONDS:
                _skipped = _to_skip = min(2 * _skipped + 1, MOST_SKIPPED)
                return
        _skipped //= 2


def forget() -> None:
    """After the pipes have been pointed elsewhere, drops what was under way on the old ones."""
    global _sending
    _sending = b"", []
    _received.clear()
