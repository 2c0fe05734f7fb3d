"""What the markers of a LaTeX file call: `# cdb (tag, name)`, `# cdbBeg` and `# cdbEnd`."""

from __future__ import annotations

import builtins
import os
import sys
from typing import Any

from . import _requests


class Recording:
    """Stands in for `sys.stdout` while some tag is open, and passes everything on."""

    def __init__(self) -> None:
        self.stream = sys.stdout
        self.open_tags: dict[str, list[str]] = {}

    def write(self, text: str) -> int:
        for pieces in self.open_tags.values():
            pieces.append(text)
        return self.stream.write(text)

    def writelines(self, lines: list[str]) -> None:
        self.write("".join(lines))

    def __getattr__(self, name: str) -> Any:
        return getattr(self.stream, name)


_recording: Recording | None = None


def install() -> None:
    # What is printed ends up in the paper, and pdfLaTeX takes no Greek letters.
    os.environ["CADABRA_NO_UNICODE"] = "1"
    vars(builtins).update(__cdb_tag__=record, __cdb_tag_begin__=begin, __cdb_tag_end__=end)


def record(tag: str, value: Any) -> None:
    typeset = getattr(value, "_latex_", None)
    _requests.tag(tag, typeset() if typeset else __import__("sympy").latex(value))


def begin(tag: str) -> None:
    global _recording
    if _recording is None:
        sys.stdout = _recording = Recording()
    _recording.open_tags.setdefault(tag, [])


def end(tag: str) -> None:
    global _recording
    if _recording is None or tag not in _recording.open_tags:
        raise RuntimeError(f"`cdbEnd ({tag})` comes without its `cdbBeg ({tag})`")
    _requests.tag(tag, "".join(_recording.open_tags.pop(tag)))
    if not _recording.open_tags:
        if sys.stdout is _recording:
            sys.stdout = _recording.stream
        _recording = None


def check_all_ended() -> None:
    if _recording is not None:
        tag = next(iter(_recording.open_tags))
        raise RuntimeError(f"`cdbBeg ({tag})` has no `cdbEnd ({tag})`")
