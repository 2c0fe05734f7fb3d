"""Staying awake for a reply that is about to come. `linger.rs` does the same for the engine, and says why."""

from __future__ import annotations

import select
import sys
from time import perf_counter

import _cdbls

PATIENCE_SECONDS = 200e-6
MOST_SKIPPED = 255

_skipped = _to_skip = 0


def until_reply() -> None:
    global _skipped, _to_skip
    if _to_skip:
        _to_skip -= 1
    elif sys.platform != "win32":
        replies = select.poll()
        replies.register(_cdbls.incoming, select.POLLIN)
        if replies.poll(0):
            return
        deadline = perf_counter() + PATIENCE_SECONDS
        while not replies.poll(0):
            if perf_counter() > deadline:
                _skipped = _to_skip = min(2 * _skipped + 1, MOST_SKIPPED)
                return
        _skipped //= 2
