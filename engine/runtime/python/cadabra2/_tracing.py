"""Reports what the statements of the main file give, print, read and write."""

from __future__ import annotations

import io
import os
import sys
from time import perf_counter, time_ns

from . import _engine
from ._engine import note
from ._expression import Ex, Printable
from ._kernel import current_kernel

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import FrameType
    from typing import Any

# The audit events with which a process is started.
SUBPROCESS_EVENTS = {
    "os.fork",
    "os.forkpty",
    "os.posix_spawn",
    "os.spawn",
    "os.system",
    "subprocess.Popen",
}

main_file = ""
_displays_are_results = False
_relayed_stdout: object = None
# The last `display`, until its statement ends: the line, the value, and a copy of the value as it was then.
_displayed: tuple[int | None, Printable | str, Ex | str] | None = None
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
    if _displayed:
        (_, original, copy), _displayed = _displayed, None
        # Only the original can tell which algorithms the statement applied to it.
        result = original if copy == original else copy
    if isinstance(result, str) and result is not value:
        report_text(result)
    elif isinstance(result, Printable):
        note("statement", *_last_statement, current_kernel(), calls_before, result)
    elif _engine.calls != calls_before:
        note("statement", *_last_statement, current_kernel(), calls_before, None)
    return value


def has_just_traced(frame: FrameType) -> bool:
    return _last_statement[0] <= frame.f_lineno <= _last_statement[1]


def report_text(text: str) -> None:
    note("statement_text", *_last_statement, text)


def takes_displays() -> bool:
    """A script that redirects its output wants the text of what it displays."""
    return _displays_are_results and sys.stdout is _relayed_stdout and not _engine.is_forked


def display(value: Printable | str) -> None:
    """Makes `value` the result of the statement that is running, unless more is shown before that ends."""
    global _displayed
    print_displayed()
    sys.stdout.flush()
    _displayed = current_line(), value, value if isinstance(value, str) else Ex(value)


def print_displayed() -> None:
    """A statement has one result, so a displayed value that cannot be it becomes output."""
    global _displayed
    if _displayed and not _engine.is_forked:
        (line, _, copy), _displayed = _displayed, None
        text = copy if isinstance(copy, str) else copy._printed("unicode")
        note("output", 1, line, f"{text}\n".encode(errors="replace"))


def current_line(frame: FrameType | None = None) -> int | None:
    """The innermost line of the main file among the callers."""
    frame = frame or sys._getframe(1)
    while frame and frame.f_code.co_filename != main_file:
        frame = frame.f_back
    return frame.f_lineno if frame else None


def relay_output(displays_are_results: bool) -> None:
    """Sends `sys.stdout` and `sys.stderr` through the engine, each piece with the line that wrote it."""
    global _displays_are_results, _relayed_stdout

    class Relay(io.FileIO):
        def write(self, data: Any) -> int:
            if _engine.is_forked:
                return super().write(data)
            print_displayed()
            note("output", self.fileno(), current_line(), bytes(data))
            return len(data)

    sys.stdout, sys.stderr = (
        io.TextIOWrapper(
            Relay(number, "w", closefd=False), "utf-8", "replace", "\n", line_buffering=True
        )
        for number in (1, 2)
    )
    _displays_are_results, _relayed_stdout = displays_are_results, sys.stdout


def is_library(path: str) -> bool:
    is_installed = not {"site-packages", "dist-packages"}.isdisjoint(path.split(os.sep))
    standard_library = os.path.dirname(os.__file__) + os.sep
    return is_installed or path.startswith((standard_library, "/proc/", "/sys/", "/dev/"))


def report_files() -> None:
    """Reports each of the user's files as it is opened, and each subprocess as it is started."""
    reported = set()

    def report(file: Any, is_written: bool) -> None:
        if isinstance(file, int):
            return
        path = os.path.abspath(os.fsdecode(file))
        if (path, is_written) not in reported and not is_library(path):
            reported.add((path, is_written))
            note("file", path, is_written)

    def audit(event: str, arguments: tuple[Any, ...]) -> None:
        if _engine.is_forked:
            return
        if event in SUBPROCESS_EVENTS:
            note("subprocess", time_ns())
        elif event == "open":
            report(arguments[0], bool(arguments[2] & (os.O_WRONLY | os.O_RDWR)))
        elif event == "os.rename":
            report(arguments[1], True)
        elif event == "os.remove":
            report(arguments[0], True)

    sys.addaudithook(audit)
