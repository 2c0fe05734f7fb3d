"""What expressions and cursors share, and an expression's two homes: here and the engine."""

from __future__ import annotations

import marshal
import os
from _weakref import ref

from . import _engine, _pipe, _requests
from ._engine import Handle, Id, Operand
from ._kernel import caller, current_kernel
from ._tree import ARGUMENT, Tree

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import FrameType
    from typing import Any, TypeVar

    from ._requests import Number
    from ._tree import Form

    AnyStored = TypeVar("AnyStored", bound="Stored")

_rational_type: Any = None


class Printable(Operand):
    """An expression, or the node at a cursor."""

    __slots__ = ()

    def _form(self) -> Form:
        raise NotImplementedError

    def _tree_at_hand(self) -> Tree | None:
        """The tree that this is in, if that can be read without asking the engine."""
        raise NotImplementedError

    def _printed(self, style: str) -> str:
        return _requests.printed(current_kernel(), self, style, None)

    def __str__(self) -> str:
        return self._printed("str in ascii" if "CADABRA_NO_UNICODE" in os.environ else "str")

    def input_form(self) -> str:
        """Text that can be read back as maths."""
        return self._printed("input")

    def _latex_(self) -> str:
        has_fractions = current_kernel().display_fractions
        return self._printed("latex with fractions" if has_fractions else "latex")

    def _sympy_(self) -> Any:
        from ._sympy_terms import build

        # SymPy converts its arguments itself, but the declarations are those of whoever called it.
        frame = caller()
        while frame.f_back and is_in_sympy(frame):
            frame = frame.f_back
        return build(_requests.to_sympy(current_kernel(frame), self))


class Stored(Handle, Printable):
    """An expression that the engine holds, or Python as a `Tree`, or both.

    Each side gets the other's copy only when it needs it. One that was made in Python has no
    `_handle` until then.
    """

    __slots__ = ("_tree",)
    _tree: Tree | None

    @classmethod
    def _adopt(cls: type[AnyStored], handle: Id) -> AnyStored:
        adopted = super()._adopt(handle)
        adopted._start(None)
        return adopted

    @classmethod
    def _of_form(cls: type[AnyStored], form: Form, is_unclean: bool = False) -> AnyStored:
        made = object.__new__(cls)
        made._start(Tree(form, is_unclean, is_edited=True))
        return made

    def _start(self, tree: Tree | None) -> None:
        self._tree = tree

    def _wire(self) -> Id:
        tree = self._tree
        if tree is not None and tree.is_edited:
            if not hasattr(self, "_handle"):
                self._handle = _engine.new_id()
            data = marshal.dumps(tree.root.whole(), _pipe.MARSHAL_VERSION)
            _engine.store(self._handle, data, tree.is_unclean)
            tree.is_edited = False
        return self._handle

    def _current_tree(self) -> Tree:
        tree = self._tree
        if tree is None or tree.is_outdated:
            data, is_unclean = _requests.tree(self)
            if tree is None:
                tree = self._tree = Tree(marshal.loads(data), is_unclean)
            else:
                tree.update(marshal.loads(data), is_unclean)
        return tree

    def _tree_at_hand(self) -> Tree | None:
        return None if self._tree is None or self._tree.is_outdated else self._tree

    def _form(self) -> Form:
        return self._current_tree().root.whole()

    def _outdate_tree(self) -> None:
        """The engine has changed its copy. The tree is kept only if a cursor still holds it."""
        if self._tree is not None and not self._tree.is_edited:
            self._tree.is_outdated = True
            if_held = ref(self._tree)
            self._tree = None
            self._tree = if_held()


def is_in_sympy(frame: FrameType) -> bool:
    return str(frame.f_globals.get("__name__")).startswith("sympy.")


def number_form(number: object) -> Form:
    return ("1", number_to_wire(number), ARGUMENT)


def number_to_wire(number: Any) -> Number:
    if isinstance(number, float):
        return float(number)
    if not hasattr(number, "denominator"):
        raise TypeError(f"expected maths or a number, not a value of type {type(number).__name__}")
    numerator = int(number.numerator)
    return numerator if number.denominator == 1 else (numerator, int(number.denominator))


def number_from_wire(number: Number) -> Any:
    """A float, or else a `gmpy2.mpq` as in Cadabra, or a `Fraction` where that is not installed."""
    global _rational_type
    if isinstance(number, float):
        return number
    if _rational_type is None:
        from ._rational import Rational

        _rational_type = Rational
    return _rational_type(number) if isinstance(number, int) else _rational_type(*number)
