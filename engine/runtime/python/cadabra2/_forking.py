"""Lets a forked process go on using expressions, over a channel of its own."""

from __future__ import annotations

import _thread
import os
import sys

import _cdbls

from . import _engine, _pipe, _requests

_channel_for_child: list[int] = []


def install() -> None:
    if sys.platform != "win32":
        os.register_at_fork(before=_before, after_in_parent=_in_parent, after_in_child=_in_child)


def connect(path: str) -> int:
    """The descriptor of a new connection to a socket of the engine."""
    import _socket

    connection = _socket.socket(_socket.AF_UNIX)
    try:
        connection.settimeout(None)
        connection.connect(path)
        return connection.detach()
    finally:
        connection.close()


def _before() -> None:
    _engine.lock.acquire()
    if not _engine.is_checkpointing:
        _channel_for_child.append(connect(_requests.fork()))


def _in_parent() -> None:
    while _channel_for_child:
        os.close(_channel_for_child.pop())
    _engine.lock.release()


def _in_child() -> None:
    _engine.lock = _thread.RLock()
    if _engine.is_checkpointing:
        return
    _engine.is_forked = True
    _pipe.forget()
    # Without a channel of its own, the child must still keep off its parent's.
    channel = _channel_for_child.pop() if _channel_for_child else os.open(os.devnull, os.O_RDWR)
    # An engine that has no supervisor lives for as long as any process holds its lifeline.
    for pipe in _cdbls.pipes if _cdbls.is_supervised else _cdbls.pipes[:2]:
        os.dup2(channel, pipe, inheritable=False)
    os.close(channel)
