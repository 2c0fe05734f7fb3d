"""Small utilities of Cadabra's module that few scripts use."""

from __future__ import annotations

from time import perf_counter_ns

from . import _requests
from ._expression import Ex
from ._lowered import python_of

# What a Cadabra file has without asking, for the same file as plain Python.
PREAMBLE = """\
import cadabra2
from cadabra2 import *
from cadabra2_defaults import *

__cdbkernel__ = cadabra2.__cdbkernel__

"""


class Stopwatch:
    """Adds up the time between each `start` and `stop`."""

    def __init__(self) -> None:
        self.reset()

    def reset(self) -> None:
        self._nanoseconds = 0
        self._started: int | None = None

    def start(self) -> None:
        self.stop()
        self._started = perf_counter_ns()

    def stop(self) -> None:
        self._nanoseconds = self._elapsed()
        self._started = None

    def seconds(self) -> int:
        return self._elapsed() // 10**9

    def useconds(self) -> int:
        """The microseconds beyond the whole seconds."""
        return self._elapsed() // 1000 % 10**6

    def _elapsed(self) -> int:
        return self._nanoseconds + (
            0 if self._started is None else perf_counter_ns() - self._started
        )

    def __str__(self) -> str:
        return f"{self.seconds()}s and {self.useconds()}us"


def cdb2python_string(source: str, display: bool = True, _note: str = "") -> str:
    """The Python that Cadabra code stands for. Without `display`, a final `;` shows nothing."""
    return _translated("<string>", source, display)


def cdb2python(file: str, display: bool = True) -> str:
    """The same for a file, as a module of its own."""
    return PREAMBLE + _translated(str(file), None, display)


def compile_package__(source: str, target: str) -> None:
    """Writes a Cadabra file as a Python module."""
    python = cdb2python(source, display=False)
    with open(target, "w", encoding="utf-8") as module:
        module.write(python)


def _translated(file: str, text: str | None, display: bool) -> str:
    if display:
        return python_of(_requests.plain_python(file, text), file)
    return python_of(_requests.lower(file, text), file).replace("__cdb_show__(", "(")


class ConvertData:
    """What `convert_line` keeps between the lines of one statement."""

    lhs = rhs = op = indent = ""

    def __init__(self, lhs: str = "", rhs: str = "", op: str = "", indent: str = "") -> None:
        self.lhs = lhs
        self.rhs = rhs
        self.op = op
        self.indent = indent


def convert_line(line: str, data: ConvertData, display: bool) -> tuple[str, str]:
    """`cdb2python_string` line by line. Gives "::empty" until a `:=` statement ends."""
    text = f"{data.indent}{data.lhs}{data.op}{data.rhs}\n{line}" if data.op else line
    if ":=" in text and _requests.is_unfinished(text):
        left, data.op, data.rhs = text.partition(":=")
        data.lhs = left.lstrip()
        data.indent = left[: len(left) - len(data.lhs)]
        return "", "::empty"
    data.lhs = data.rhs = data.op = data.indent = ""
    return "", cdb2python_string(text, display).rstrip()


class Total:
    """What Cadabra counts of one algorithm. cdbls makes none of these."""

    name = ""
    call_count = 0
    total_steps = 0


class ProgressMonitor:
    """Counts nothing. `cdbls run --timings` shows where the time goes."""

    def totals(self) -> list[Total]:
        return []

    def print(self) -> None:
        print("cdbls keeps no totals for each algorithm. Use `cdbls run --timings`.")


def get_num_rules() -> int:
    """The size of the cache of rules inside Cadabra's `substitute`. cdbls has no such cache."""
    return 0


def init_ipython() -> str:
    """Has IPython typeset expressions."""
    Ex._repr_latex_ = lambda ex: f"${ex._printed('readable latex')}$"  # type: ignore[attr-defined]
    return "IPython now typesets expressions."
