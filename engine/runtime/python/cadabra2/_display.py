"""`display`, what a final `;` does, and the stand-ins for the notebook's `server` and `console`."""

from __future__ import annotations

import sys

from . import _tracing
from ._kernel import caller, look_up
from ._stored import Printable

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class LaTeXString:
    """Text that is typeset as it stands."""

    def __init__(self, text: str) -> None:
        self._text = text

    def _latex_(self) -> str:
        return self._text

    __str__ = __repr__ = _latex_


class Console:
    def log(self, *values: object) -> None:
        print(*values)

    def warn(self, *values: object) -> None:
        print(*values, file=sys.stderr)

    def clear(self) -> None:
        """Printed output cannot be taken back, so this leaves it."""


class Server:
    texmacs = False
    output_sent = False

    def architecture(self) -> str:
        return "terminal"

    def handles(self, otype: str) -> bool:
        return otype == "plain"

    def send(self, data: str, *_cell: object, **_about_cell: object) -> int:
        print(data)
        return 0

    def test(self) -> None:
        print("cdbls is here.")

    def totals(self) -> list[object]:
        """Empty, as cdbls keeps no totals for each algorithm. Use `cdbls run --timings`."""
        return []


def display(obj: Any, cell_id: object = 0, delay_send: bool = False) -> None:
    """Shows a value: printed in a terminal, and beside its statement in an editor."""
    if isinstance(obj, Printable):
        if _tracing.takes_displays():
            _tracing.display(obj)
        else:
            print(obj)
    elif _show_picture(obj):
        return
    elif _tracing.takes_displays():
        from ._readable import readable

        _tracing.display(readable(obj))
    else:
        print(__import__("sympy").latex(obj) if _is_from(obj, "sympy") else _text(obj))


def show(value: object) -> None:
    """A final `;`. It does nothing in an imported module."""
    frame = caller()
    if frame.f_globals.get("__name__") != "__main__":
        return
    shown_by = look_up(frame, "display", display)
    if shown_by is not display or not _tracing.takes_displays():
        shown_by(value)
    elif value is None or isinstance(value, Printable) or _show_picture(value):
        # The trace has reported an expression already.
        return
    elif _tracing.has_just_traced(frame):
        from ._readable import readable

        _tracing.report_text(readable(value))


def _show_picture(value: object) -> bool:
    """Whether it is one."""
    is_figure = _is_from(value, "matplotlib") and hasattr(value, "savefig")
    is_plot = _is_from(value, "sympy.plotting") and _tracing.takes_displays()
    if is_figure or is_plot:
        from . import _figures

        (_figures.show_figure if is_figure else _figures.show_plot)(value)
    return is_figure or is_plot


def _is_from(value: object, package: str) -> bool:
    return any(f"{kind.__module__}.".startswith(f"{package}.") for kind in type(value).__mro__)


def _text(value: object) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(_text, value))}]"
    return str(value)
