"""Staying awake for a reply that is about to come. `linger.rs` does the same, and says why."""

from __future__ import annotations

import select
from time import perf_counter

import _cdbls

PATIENCE_SECONDS = 200e-6
MOST_SKIPPED = 255

_skipped = 0
_to_skip = 0
# Windows has no `poll`, and nor have some builds for macOS.
_poller = getattr(select, "poll", lambda: None)()
if _poller:
    _poller.register(_cdbls.pipes[0], vars(select)["POLLIN"])


def until_reply() -> None:
    global _skipped, _to_skip
    if _to_skip:
        _to_skip -= 1
    elif _poller and not _poller.poll(0):
        deadline = perf_counter() + PATIENCE_SECONDS
        while not _poller.poll(0):
            if perf_counter() > deadline:
                _skipped = _to_skip = min(2 * _skipped + 1, MOST_SKIPPED)
                return
        _skipped //= 2
