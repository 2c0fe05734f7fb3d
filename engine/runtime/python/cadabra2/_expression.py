"""`Ex` and `ExNode`, and the `post_process` that follows each change to an expression."""

from __future__ import annotations

import sys

from . import _installation, _kernel, _requests
from ._constants import parent_rel_t, result_t
from ._cursor import Cursor
from ._kernel import THIS_PACKAGE, Kernel, caller, current_kernel, look_up
from ._stored import Printable, Stored, is_in_sympy, number_form, number_from_wire
from ._tree import CHILDREN, COEFFICIENT, NAME, Tree

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from types import FrameType
    from typing import Any

    from typing_extensions import Concatenate, ParamSpec

    from ._requests import Number, Target

    Rest = ParamSpec("Rest")

_pulled_names: dict[str, list[str]] = {}


class Ex(Stored):
    """An expression. Algorithms change it in place, so copy it to keep its present value."""

    __slots__ = ("_state",)
    _state: Any

    def __init__(
        self,
        input_form: Any = "",
        make_ref: bool = True,
        kernel: Kernel | None = None,
        *,
        num: Any = None,
    ) -> None:
        source = input_form if num is None else num
        self._start(None)
        if isinstance(source, str):
            self._parse(source, caller(), kernel)
        elif not isinstance(source, Printable):
            self._tree = Tree(number_form(source), is_unclean=False, is_edited=True)
        elif tree := source._tree_at_hand():
            self._tree = Tree(source._form(), tree.is_unclean, is_edited=True)
        else:
            self._handle = _requests.copy(source)

    def _start(self, tree: Tree | None) -> None:
        self._tree = tree
        self._state = result_t.unchanged

    def _parse(self, text: str, frame: FrameType, kernel: Kernel | None) -> None:
        if "::" in text:
            _refuse_declaration(text)
        kernel = kernel or current_kernel(frame)
        pulled = _pull(text) if "@" in text else {}
        hook = _post_process_of(frame)
        self._handle = _requests.parse(kernel, text, pulled, hook is post_process)
        if kernel.call_embedded_python_functions and len(self):
            if _call_embedded_functions(self.top(), frame):
                self.cleanup()
        self._post_process(hook, kernel)
        self._state = result_t.unchanged

    def _step(
        self,
        request: Callable[Concatenate[Target, Rest], bool],
        *arguments: Rest.args,
        **keywords: Rest.kwargs,
    ) -> Ex:
        """Has the engine change this, then post-processes it. The default hook runs natively."""
        frame = caller()
        hook = _post_process_of(frame)
        kernel = current_kernel(frame)
        if "sympy" in sys.modules:
            _installation.refresh()
        # A step that is interrupted may have had its effect all the same.
        has_changed = True
        try:
            has_changed = request((kernel, self, hook is post_process), *arguments, **keywords)
        finally:
            if self._tree is not None and (has_changed or self._tree.is_unclean):
                self._outdate_tree()
        if has_changed:
            self._state = result_t.changed
        self._post_process(hook, kernel)
        return self

    def _apply(self, algorithm: str, /, *arguments: object, **keywords: object) -> Ex:
        return self._step(_requests.apply, algorithm, arguments, keywords)

    def _applied(self, algorithm: str, /, *arguments: object, **keywords: object) -> Ex:
        """What the algorithm makes of a copy, with no `post_process`."""
        copy = Ex._adopt(_requests.copy(self))
        _requests.apply((current_kernel(), copy, False), algorithm, arguments, keywords)
        return copy

    def _post_process(self, hook: Callable[..., object] | None, kernel: Kernel) -> None:
        if hook is None or hook is post_process or not len(self):
            return
        _kernel.hook.call = sys._getframe(), kernel
        try:
            if _takes_kernel(hook):
                hook(kernel, self)
            else:
                hook(self)
        finally:
            _kernel.hook.call = None

    def cleanup(self) -> None:
        """Redoes the automatic clean-up and index checks, under the present declarations."""
        self._step(_requests.clean_up)

    def copy(self) -> Ex:
        """A copy, which algorithms change apart from this one."""
        return Ex(self)

    def changed(self) -> bool:
        """Whether an algorithm has changed it, or it was reset, since this was last asked."""
        has_changed = self._state is not result_t.unchanged
        self._state = result_t.unchanged
        return has_changed

    def reset(self) -> None:
        """Makes the next `changed()` true."""
        self._state = result_t.checkpointed

    def state(self) -> Any:
        """What `changed()` goes by, as a `result_t`."""
        return self._state

    def _head(self) -> tuple[str, Number]:
        if tree := self._tree_at_hand():
            name = tree.root.form[NAME]
            coefficient = tree.root.form[COEFFICIENT]
        else:
            name, coefficient, _ = _requests.head(self)
        if not name and not len(self):
            raise RuntimeError("Expression is empty, no head.")
        return name, coefficient

    def head(self) -> str:
        """The name of the top node."""
        return self._head()[0]

    def mult(self) -> Any:
        """The coefficient of the top node."""
        return number_from_wire(self._head()[1])

    def top(self) -> ExNode:
        """A cursor at the top node."""
        return ExNode._new(self, None)

    def matches(self, other: Printable) -> bool:
        """Whether this pattern covers the whole of `other`."""
        return _requests.matches(current_kernel(), self, other)

    def input_form(self) -> str:
        """Text that can be read back as maths."""
        return self._printed("input")

    def sympy_form(self) -> str:
        """Text in SymPy's notation."""
        return self._printed("sympy")

    def mma_form(self, unicode: bool = True) -> str:
        """Text in Mathematica's notation."""
        return self._printed("mathematica" if unicode else "mathematica in ascii")

    def __repr__(self) -> str:
        return _requests.printed(_kernel.global_kernel, self, "repr", None)

    def __len__(self) -> int:
        if tree := self._tree_at_hand():
            return len(tree.root.whole()) - CHILDREN
        return _requests.head(self)[2]

    def __int__(self) -> int:
        return _requests.integer(self)

    def __hash__(self) -> int:
        return hash(_requests.hash_of(self))

    def __eq__(self, other: object) -> bool:
        if isinstance(other, (str, float)):
            raise TypeError(
                f"an Ex can be compared with an Ex or an int, not a {type(other).__name__}"
            )
        if isinstance(other, int):
            other = Ex(other)
        if not isinstance(other, Printable):
            return NotImplemented
        return _requests.equals(self, other)

    def _combined(self, operator: str, other: object) -> Any:
        if not isinstance(other, Printable):
            return NotImplemented
        return Ex._adopt(_requests.arithmetic(current_kernel(), operator, self, other))

    def __add__(self, other: object) -> Any:
        return self._combined("+", other)

    def __sub__(self, other: object) -> Any:
        return self._combined("-", other)

    def __mul__(self, other: object) -> Any:
        return self._combined("*", other)

    def __iter__(self) -> Any:
        if "sympy" in sys.modules and is_in_sympy(caller()):
            # SymPy takes the expression for a list, as `solve` does.
            value = self._sympy_()
            return iter(value if isinstance(value, list) else [value])
        return iter(self.top())

    def __getitem__(self, key: int | slice | str | ExNode) -> Any:
        if isinstance(key, (str, ExNode)):
            return self.top()[key]
        if isinstance(key, slice):
            return Ex._adopt(_requests.some_children(self, range(len(self))[key]))
        return Ex._adopt(_requests.child(self, key))

    def __setitem__(self, key: int | ExNode, value: Printable) -> None:
        if isinstance(key, ExNode):
            self.top()[key] = value
        else:
            _requests.set_child(self, key, value)
            self._outdate_tree()

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Any:
        """The numerical value. Without this, NumPy would make an array of cursors."""
        from ._ntensor import NTensor

        return NTensor((), *_requests.nevaluate(current_kernel(), self, [], [])).__array__(dtype)

    def __getstate__(self) -> bytes:
        return _requests.encode(self)

    def __setstate__(self, state: bytes | str | tuple[str]) -> None:
        """Cadabra's own pickles hold the `input_form()`, alone or in a tuple."""
        self._start(None)
        content = state[0] if isinstance(state, tuple) and len(state) == 1 else state
        if not isinstance(content, (bytes, str)):
            raise RuntimeError("This pickle holds no expression of cdbls or of Cadabra.")
        kernel = current_kernel() if isinstance(content, str) else _kernel.global_kernel
        self._handle = _requests.decode(kernel, content)


class ExNode(Cursor):
    """A place in an expression. Iterating moves this same object, and edits trigger no clean-up."""

    __slots__ = ()

    def ex(self) -> Ex:
        """A copy of this node and all below it."""
        return Ex._of_form(self._form(), self._tree.is_unclean)


Ex.__module__ = ExNode.__module__ = "cadabra2"


def post_process(ex: Ex, _after_a_kernel: Ex | None = None, /) -> None:
    """Runs after every parse and every algorithm. Define your own to simplify differently."""
    (ex if _after_a_kernel is None else _after_a_kernel)._apply("collect_terms")


def _post_process_of(frame: FrameType) -> Callable[..., object] | None:
    return None if _kernel.hook.call else look_up(frame, "post_process")


def _takes_kernel(hook: Any) -> bool:
    """In a `.py` file, Cadabra's users write `def post_process(__cdbkernel__, ex)`."""
    code = getattr(hook, "__code__", None)
    if code is None:
        return False
    return bool(code.co_argcount - len(hook.__defaults__ or ()) - hasattr(hook, "__self__") == 2)


def _refuse_declaration(text: str) -> None:
    if any("::" in unquoted for unquoted in text.split('"')[::2]):
        raise RuntimeError(
            "A declaration cannot stand inside maths. Write it as a statement of its own, or call"
            ' the property, as in Symmetric(Ex("A_{m n}")).'
        )


def _pull(text: str) -> dict[str, Printable]:
    if text not in _pulled_names:
        _pulled_names[text] = _requests.pulled_names(text)
    frame = caller(outside=THIS_PACKAGE)
    pulled = {}
    for name in _pulled_names[text]:
        value = look_up(frame, name)
        if isinstance(value, Printable):
            pulled[name] = value
        elif isinstance(value, float) or hasattr(value, "denominator"):
            pulled[name] = Ex(value)
        elif value is None:
            raise RuntimeError(f"Python object '{name}' does not exist.")
        else:
            raise RuntimeError(
                f"@({name}) needs an expression or a number, not a {type(value).__name__}."
            )
    return pulled


def _call_embedded_functions(node: ExNode, frame: FrameType) -> bool:
    """Replaces each `f(...)` that names a Python function by its result, innermost first."""
    calls = [_call_embedded_functions(child, frame) for child in node.children()]
    function = look_up(frame, node.name)
    is_function = callable(function) and not isinstance(function, parent_rel_t)
    arguments = [argument.ex() for argument in node.args()] if is_function else []
    if not arguments:
        return any(calls)
    node[node] = Ex(node.multiplier) * Ex(function(*arguments))
    return True
