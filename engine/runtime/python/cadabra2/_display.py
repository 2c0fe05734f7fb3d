"""`display`, what a final `;` does, and the stand-ins for the notebook's `server` and `console`."""

from __future__ import annotations

import io
import os
import sys

from . import _tracing
from ._engine import call, note
from ._expression import Printable
from ._kernel import caller, look_up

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
    def architecture(self) -> str:
        return "terminal"

    def handles(self, kind: str) -> bool:
        return kind == "plain"

    def send(self, text: str, *_cell: object) -> int:
        print(text)
        return 0

    def totals(self) -> None:
        raise NotImplementedError(
            "cdbls keeps no totals for each algorithm. Use `cdbls run --timings`."
        )


def display(value: Any, *_cell: object) -> None:
    """Shows a value: printed in a terminal, and beside its statement in an editor."""
    if _is_from(value, "matplotlib") and hasattr(value, "savefig"):
        _show_figure(value)
    elif _tracing.takes_displays():
        _tracing.display(value if isinstance(value, Printable) else _readable(value))
    else:
        print(_text(value))


def show(value: object) -> None:
    """A final `;`. It does nothing in an imported module."""
    frame = caller()
    if frame.f_globals.get("__name__") != "__main__":
        return
    shown_by = look_up(frame, "display", display)
    if shown_by is not display or not _tracing.takes_displays() or _is_from(value, "matplotlib"):
        shown_by(value)
    elif value is not None and not isinstance(value, Printable) and _tracing.has_just_traced(frame):
        _tracing.report_text(_readable(value))


def _is_from(value: object, package: str) -> bool:
    return any(str(kind.__module__).partition(".")[0] == package for kind in type(value).__mro__)


def _text(value: object) -> str:
    return str(__import__("sympy").latex(value) if _is_from(value, "sympy") else _item_text(value))


def _item_text(value: object) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(_item_text, value))}]"
    return str(value)


def _readable(value: object) -> str:
    """For an editor, which shows expressions in Unicode, and would not typeset SymPy's LaTeX."""
    if isinstance(value, (list, tuple)) and type(value) in (list, tuple):
        items = ", ".join(map(_readable, value))
        return f"[{items}]" if isinstance(value, list) else f"({items})"
    return value._printed("unicode") if isinstance(value, Printable) else str(value)


def _show_figure(figure: Any) -> None:
    image = io.BytesIO()
    figure.savefig(image, format="png")
    path = os.path.abspath(call("save_figure", image.getvalue()))
    if _tracing.takes_displays():
        note("figure", _tracing.current_line() or 1, path)
    else:
        print(f"Figure saved as {path}")
