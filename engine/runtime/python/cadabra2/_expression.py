"""`Ex`, an expression, and the `post_process` that follows each change to one."""

from __future__ import annotations

import sys

from . import _kernel
from ._constants import result_t
from ._engine import Handle, call
from ._kernel import Kernel, caller, current_kernel, look_up
from ._lazy import Lazy

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from types import FrameType
    from typing import Any

    from ._node import ExNode

_sympy = Lazy("cadabra2._sympy")
_pulled_names: dict[str, list[str]] = {}


class Printable(Handle):
    """What an expression and a cursor have in common."""

    __slots__ = ()

    def _printed(self, form: str) -> str:
        text: str = call("print", current_kernel(), self, form)
        return text

    def __str__(self) -> str:
        return self._printed("str")

    def input_form(self) -> str:
        return self._printed("input")

    def _latex_(self) -> str:
        return self._printed(
            "latex with fractions" if current_kernel().display_fractions else "latex"
        )

    def _sympy_(self) -> Any:
        return _sympy.to_sympy(self)

    def _cursor(self, walk: str, name: str | None = None) -> ExNode:
        from ._node import ExNode

        return ExNode._open(self, walk, name)


class Ex(Printable):
    """An expression. Algorithms change it in place, so copy it to keep its present value."""

    __slots__ = ("_state",)
    _state: Any

    def __init__(
        self, input_form: Any = "", make_ref: bool = True, kernel: Kernel | None = None
    ) -> None:
        self._state = result_t.unchanged
        if isinstance(input_form, str):
            self._parse(input_form, caller(), kernel)
        elif isinstance(input_form, Printable):
            self._handle = call("copy", input_form)
        else:
            self._handle = call("number", number_to_wire(input_form))

    @classmethod
    def _adopt(cls, handle: tuple[int]) -> Ex:
        adopted = super()._adopt(handle)
        adopted._state = result_t.unchanged
        return adopted

    def _parse(self, text: str, frame: FrameType, kernel: Kernel | None) -> None:
        kernel = kernel or current_kernel(frame)
        pulled = _pull(text, frame) if "@" in text else {}
        hook = _post_process_of(frame)
        self._handle = call("parse", kernel, text, pulled, hook is post_process)
        if kernel.call_embedded_python_functions:
            from ._node import call_embedded_functions

            call_embedded_functions(self, frame)
        self._post_process(hook, kernel)
        self._state = result_t.unchanged

    def _step(self, request: str, *arguments: object) -> Ex:
        """Has the engine change this expression, then post-processes it. The default hook runs natively."""
        frame = caller()
        hook, kernel = _post_process_of(frame), current_kernel(frame)
        if call(request, kernel, self, hook is post_process, *arguments):
            self._state = result_t.changed
        self._post_process(hook, kernel)
        return self

    def _post_process(self, hook: Callable[[Ex], object] | None, kernel: Kernel) -> None:
        if hook is None or hook is post_process or not len(self):
            return
        _kernel.hook.call = sys._getframe(), kernel
        try:
            hook(self)
        finally:
            _kernel.hook.call = None

    def cleanup(self) -> None:
        """Redoes the automatic clean-up and the index checks, under the declarations now in force."""
        self._step("clean_up")

    def copy(self) -> Ex:
        return Ex(self)

    def changed(self) -> bool:
        """Whether an algorithm changed this expression, or it was reset, since the last time of asking."""
        state, self._state = self._state, result_t.unchanged
        return state is not result_t.unchanged

    def reset(self) -> None:
        self._state = result_t.checkpointed

    def state(self) -> Any:
        return self._state

    def head(self) -> str:
        name: str = call("name", self)
        return name

    def mult(self) -> Any:
        return number_from_wire(call("coefficient", self))

    def top(self) -> ExNode:
        return self._cursor("top")

    def matches(self, other: Printable) -> bool:
        """Whether this pattern covers the whole of `other`."""
        return bool(call("matches", current_kernel(), self, other))

    def sympy_form(self) -> str:
        return self._printed("sympy")

    def mma_form(self, unicode: bool = True) -> str:
        return self._printed("mathematica" if unicode else "mathematica in ascii")

    def __repr__(self) -> str:
        return self._printed("repr")

    def __len__(self) -> int:
        return int(call("length", self))

    def __int__(self) -> int:
        return int(call("integer", self))

    def __hash__(self) -> int:
        return hash(call("hash", self))

    def __eq__(self, other: object) -> bool:
        if isinstance(other, (str, float)):
            raise TypeError(
                f"an Ex can be compared with an Ex or an int, not a {type(other).__name__}"
            )
        if isinstance(other, int):
            other = Ex(other)
        if not isinstance(other, Printable):
            return NotImplemented
        return bool(call("equals", self, other))

    def _combined(self, operator: str, other: object) -> Any:
        if not isinstance(other, Printable):
            return NotImplemented
        return Ex._adopt(call("arithmetic", current_kernel(), operator, self, other))

    def __add__(self, other: object) -> Any:
        return self._combined("+", other)

    def __sub__(self, other: object) -> Any:
        return self._combined("-", other)

    def __mul__(self, other: object) -> Any:
        return self._combined("*", other)

    def __iter__(self) -> Any:
        if "sympy" in sys.modules and _sympy.is_in_sympy(caller()):
            return iter(_sympy.entries(self))
        return self._cursor("nodes")

    def __getitem__(self, key: int | slice | str | ExNode) -> Any:
        if isinstance(key, str):
            return self._cursor("nodes", key)
        if isinstance(key, Printable):
            return key._counterpart(self)
        if isinstance(key, slice):
            return Ex._adopt(call("slice", self, range(len(self))[key]))
        return Ex._adopt(call("child", self, key))

    def __setitem__(self, key: int | ExNode, value: Ex) -> None:
        if isinstance(key, Printable):
            self.top()[key] = value
        else:
            call("set_child", self, key, value)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Any:
        """The numerical value. Without this, NumPy would make an array of cursors."""
        return sys.modules["cadabra2"].nevaluate(self, {}).__array__(dtype)

    def __getstate__(self) -> bytes:
        state: bytes = call("encode", self)
        return state

    def __setstate__(self, state: bytes) -> None:
        self._handle, self._state = call("decode", state), result_t.unchanged


Ex.__module__ = "cadabra2"


def post_process(ex: Ex) -> None:
    """Runs after every parse and every algorithm. Define your own to simplify differently."""
    sys.modules["cadabra2"].collect_terms(ex)


def maths(text: str, offset: int) -> Ex:
    """Maths written in a file, `offset` bytes from its start."""
    try:
        return Ex(text)
    except RuntimeError as error:
        # Unless it comes from other maths, in a `post_process`.
        if "cdbls_place" not in vars(error) and "cdbls_span" in vars(error):
            span = vars(error)["cdbls_span"] or [0, len(text.encode())]
            vars(error)["cdbls_place"] = caller().f_code.co_filename, [offset + end for end in span]
        raise


def number_to_wire(number: Any) -> float | list[int]:
    if isinstance(number, float):
        return number
    if not hasattr(number, "denominator"):
        raise TypeError(f"expected maths or a number, not a value of type {type(number).__name__}")
    return [int(number.numerator), int(number.denominator)]


def number_from_wire(number: float | list[int]) -> Any:
    return number if isinstance(number, float) else _rational_type()(*number)


def _rational_type(found: list[Any] = []) -> Any:  # noqa: B006 - a failed import is slow, so it is tried once.
    if not found:
        try:
            found.append(__import__("gmpy2").mpq)
        except ImportError:
            found.append(__import__("fractions").Fraction)
    return found[0]


def _post_process_of(frame: FrameType) -> Callable[[Ex], object] | None:
    return None if _kernel.hook.call else look_up(frame, "post_process")


def _pull(text: str, frame: FrameType) -> dict[str, Printable]:
    if text not in _pulled_names:
        _pulled_names[text] = call("pulled_names", text)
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
