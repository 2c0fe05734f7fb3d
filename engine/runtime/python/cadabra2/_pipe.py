"""Whole messages to and from the engine. A message is its length, then a marshalled value.

A signal handler may raise between any two steps of Python, as Ctrl-C does, and the session must
survive that. So each system call is made as `log.extend(map(call, ...))`, which records its result
before Python can run a handler, and whatever is left half done is taken up by the next message.
"""

from __future__ import annotations

import marshal
import os
import sys
from time import perf_counter

import _cdbls

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

# The last version of the format that has no back-references.
MARSHAL_VERSION = 2
HEADER = 8
# A script that waits less often than this does not make up for loading `_linger`.
WAITS_BEFORE_LINGERING = 16

# Each in a tuple, for `map`.
CHUNK = (1 << 16,)
_incoming = (_cdbls.pipes[0],)
_outgoing = (_cdbls.pipes[1],)
# The message that is under way, and the size of each part of it that has been written.
_sending: tuple[bytes, list[int]] | None = None
# What has been read and not yet handed on.
_received: list[bytes] = []
_waits = 0

seconds_waited = 0.0


def send(message: list[Any]) -> None:
    global _sending
    data = marshal.dumps(message, MARSHAL_VERSION)
    data = len(data).to_bytes(HEADER, "little") + data
    if _sending:
        _write_rest(*_sending)
    written: list[int] = []
    # No call comes between the next lines, where a handler that prints would send it a second time.
    write = map(os.write, _outgoing, (data,))
    _sending = data, written
    written += write
    if written[0] < len(data):
        _write_rest(data, written)
    _sending = None


def _write_rest(data: bytes, written: list[int]) -> None:
    while (done := sum(written)) < len(data):
        written.extend(map(os.write, _outgoing, (data[done:],)))


def receive() -> Any:
    """Raises EOFError if the engine has gone."""
    global seconds_waited
    if not _received:
        started = perf_counter()
        _linger()
        _received.extend(map(os.read, _incoming, CHUNK))
        seconds_waited += perf_counter() - started
    # Usually that is just one whole message.
    data = _received[0]
    if len(data) < HEADER:
        data = _at_least(HEADER)
    end = HEADER + int.from_bytes(data[:HEADER], "little")
    if len(data) < end or len(_received) > 1:
        data = _at_least(end)
    _received[:] = (data[end:],) if len(data) > end else ()
    return marshal.loads(data[HEADER:end])


def _at_least(size: int) -> bytes:
    held = sum(map(len, _received))
    while held < size:
        _received.extend(map(os.read, _incoming, CHUNK))
        if not _received[-1]:
            raise EOFError
        held += len(_received[-1])
    return b"".join(_received)


def _linger_later() -> None:
    global _waits, _linger
    _waits += 1
    # Nothing can be imported once Python is shutting down.
    if _waits >= WAITS_BEFORE_LINGERING and not sys.is_finalizing():
        from ._linger import until_reply

        _linger = until_reply


_linger: Callable[[], None] = _linger_later


def forget() -> None:
    """After the pipes have been pointed elsewhere, drops what was under way on the old ones."""
    global _sending
    _sending = None
    _received.clear()
