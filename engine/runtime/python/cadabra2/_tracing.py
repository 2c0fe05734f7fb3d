"""Reports what the statements of the main file give and print."""

from __future__ import annotations

import io
import sys
from time import perf_counter

import _cdbls

from . import _engine, _requests
from ._cursor import Cursor
from ._expression import Ex
from ._kernel import current_kernel
from ._stored import Printable

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import FrameType
    from typing import Any


class Text:
    """A Python value as an editor shows it. `latex` is its formula, or one for each item."""

    def __init__(self, text: str, latex: list[str] | None) -> None:
        self.text = text
        self.latex = latex


class Displayed:
    """The last `display`, until its statement ends. `copy` is the value as it was then."""

    def __init__(self, value: Printable | Text) -> None:
        self.line = current_line()
        self.value = value
        self.copy = value if isinstance(value, Text) else Ex(value)


main_file = ""
_displays_are_results = False
_relayed_stdout: object = None
_remarks: set[str] = set()
_displayed: Displayed | None = None
# Its first line, its last line and its seconds.
_last_statement = (0, 0, 0.0)


def begin() -> tuple[float, int]:
    """Evaluated just before a traced statement."""
    print_displayed()
    return perf_counter(), _engine.calls


def trace(begun: tuple[float, int], value: object, first_line: int, last_line: int) -> object:
    """Reports a statement that gave, displayed or changed an expression, and hands its value on."""
    global _displayed, _last_statement
    started, calls_before = begun
    _last_statement = first_line, last_line, perf_counter() - started
    if _engine.is_forked:
        return value
    result = value
    if displayed := _displayed:
        _displayed = None
        # Only the original can tell which algorithms the statement applied to it.
        result = displayed.value if displayed.copy == displayed.value else displayed.copy
    if isinstance(result, Text):
        report_text(result)
    elif isinstance(result, Printable):
        # A cursor that has yet to take its first step is nowhere.
        if not isinstance(result, Cursor) or result._node is not None:
            _requests.statement(_last_statement, current_kernel(), calls_before, result)
    elif _engine.calls != calls_before:
        _requests.statement(_last_statement, current_kernel(), calls_before, None)
    return value


def has_just_traced(frame: FrameType) -> bool:
    return _last_statement[0] <= frame.f_lineno <= _last_statement[1]


def report_text(shown: Text) -> None:
    _requests.statement_text(_last_statement, shown.text, shown.latex)


def takes_displays() -> bool:
    """A script that redirects its output wants the text of what it displays."""
    return _displays_are_results and sys.stdout is _relayed_stdout and not _engine.is_forked


def display(value: Printable | Text) -> None:
    """Makes `value` the result of the running statement, unless that goes on to show more."""
    global _displayed
    print_displayed()
    sys.stdout.flush()
    _displayed = Displayed(value)


def print_displayed() -> None:
    """A statement has one result, so a displayed value that cannot be it becomes output."""
    global _displayed
    if (displayed := _displayed) and not _engine.is_forked:
        _displayed = None
        copy = displayed.copy
        text = copy.text if isinstance(copy, Text) else copy._printed("unicode")
        _requests.output(1, displayed.line, f"{text}\n".encode(errors="replace"))


def current_line(frame: FrameType | None = None) -> int | None:
    """The innermost line of the main file among the callers."""
    frame = frame or sys._getframe(1)
    while frame and frame.f_code.co_filename != main_file:
        frame = frame.f_back
    return frame.f_lineno if frame else None


def print_remark(message: str) -> None:
    """Without a supervisor, the engine has a warning printed here, once for each line."""
    frame = sys._getframe()
    while frame.f_back and frame.f_code.co_filename.startswith(_cdbls.EMBEDDED):
        frame = frame.f_back
    text = f"{frame.f_code.co_filename}:{frame.f_lineno}: warning: {message}"
    if text not in _remarks:
        _remarks.add(text)
        print(text, file=sys.stderr)


def relay_output(displays_are_results: bool) -> None:
    """Sends `sys.stdout` and `sys.stderr` through the engine, with the line of each piece."""
    global _displays_are_results, _relayed_stdout

    class Relay(io.FileIO):
        def write(self, data: Any) -> int:
            if _engine.is_forked:
                return super().write(data)
            print_displayed()
            _requests.output(self.fileno(), current_line(), bytes(data))
            return len(data)

    def relayed(number: int) -> Any:
        raw = Relay(number, "w", closefd=False)
        return io.TextIOWrapper(raw, "utf-8", "replace", "\n", line_buffering=True)

    sys.stdout = _relayed_stdout = relayed(1)
    sys.stderr = relayed(2)
    _displays_are_results = displays_are_results
