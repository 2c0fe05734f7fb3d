"""Lets a forked process go on using expressions, over a channel of its own."""

from __future__ import annotations

import _thread
import os
import sys

import _cdbls

from . import _engine

_channel_for_child: list[int] = []


def install() -> None:
    if sys.platform != "win32":
        os.register_at_fork(before=_before, after_in_parent=_in_parent, after_in_child=_in_child)


def _before() -> None:
    import socket

    _engine.lock.acquire()
    with socket.socket(socket.AF_UNIX) as connection:
        connection.connect(_engine.call("fork"))
        _channel_for_child.append(connection.detach())


def _in_parent() -> None:
    while _channel_for_child:
        os.close(_channel_for_child.pop())
    _engine.lock.release()


def _in_child() -> None:
    _engine.is_forked, _engine.lock = True, _thread.RLock()
    # Without a channel of its own, the child must still keep off its parent's.
    channel = _channel_for_child.pop() if _channel_for_child else os.open(os.devnull, os.O_RDWR)
    for pipe in _cdbls.pipes:
        os.dup2(channel, pipe, inheritable=False)
    os.close(channel)
