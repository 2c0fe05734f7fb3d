"""Python values as an editor shows them: in Unicode, and as formulas where they hold maths."""

from __future__ import annotations

import sys

from ._stored import Printable
from ._tracing import Text

MOST_ITEMS = 1000
SPECIAL_IN_LATEX = str.maketrans(
    {"\\": r"\textbackslash{}", "^": r"\textasciicircum{}", "~": r"\textasciitilde{}"}
    | {character: "\\" + character for character in "{}$&#%_"}
)


def readable(value: object) -> Text:
    items = _items(value)
    if not _holds_maths(value) or items is not None and len(items) > MOST_ITEMS:
        return Text(_text(value), None)
    return Text(_text(value), [latex_of(value)] if items is None else _latex_of_items(value))


def _items(value: object) -> list[object] | None:
    if type(value) is dict:
        return [part for pair in value.items() for part in pair]
    return list(value) if type(value) is list or type(value) is tuple else None


def _is_sympy(value: object) -> bool:
    """Whether SymPy can typeset it, unlike a plot or a printer."""
    defaults = sys.modules.get("sympy.printing.defaults")
    return defaults is not None and isinstance(value, defaults.Printable)


def _holds_maths(value: object) -> bool:
    if (items := _items(value)) is not None:
        return any(map(_holds_maths, items))
    return _is_sympy(value) or callable(getattr(type(value), "_latex_", None))


def _text(value: object) -> str:
    if type(value) is dict and _holds_maths(value):
        return "{" + ", ".join(f"{_text(key)}: {_text(item)}" for key, item in value.items()) + "}"
    if type(value) is list:
        return f"[{', '.join(map(_text, value))}]"
    if type(value) is tuple:
        return f"({', '.join(map(_text, value))})"
    return value._printed("unicode") if isinstance(value, Printable) else str(value)


def _latex_of_items(value: object) -> list[str]:
    if type(value) is dict:
        return [f"{latex_of(key)} : {latex_of(item)}" for key, item in value.items()]
    return [latex_of(item) for item in _items(value) or []]


def latex_of(value: object) -> str:
    if isinstance(value, Printable):
        return value._printed("readable latex").strip()
    if _is_sympy(value):
        return str(sys.modules["sympy.printing.latex"].latex(value))
    if typeset := getattr(type(value), "_latex_", None):
        return str(typeset(value))
    if _items(value) is not None:
        return rf"\left[{', '.join(_latex_of_items(value))}\right]"
    if type(value) in (int, float):
        return str(value)
    return rf"\text{{{str(value).translate(SPECIAL_IN_LATEX)}}}"
