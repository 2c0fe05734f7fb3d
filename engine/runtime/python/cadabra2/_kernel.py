"""Kernels, which hold declarations, and how a call finds its caller's kernel and variables."""

from __future__ import annotations

import _thread
import sys

import _cdbls

from . import _requests
from ._constants import Constant, scalar_backend_t, warn_t
from ._engine import Handle

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from types import FrameType
    from typing import Any, TypeVar

    Answer = TypeVar("Answer")

MOST_REMEMBERED = 4096
UNASKED = object()
# Before Python 3.12 each of these runs in a frame of its own, and a generator still does.
COMPREHENSIONS = ("<listcomp>", "<setcomp>", "<dictcomp>", "<genexpr>")


def _modules_of(package: str) -> set[str]:
    files = [file for file in _cdbls.sources if file.startswith(f"{package}/")]
    return {package, *(file[: -len(".py")].replace("/", ".") for file in files)}


THIS_PACKAGE = _modules_of("cadabra2")
# These work in the kernel of whoever calls them, and with that caller's `post_process`.
TRANSPARENT = THIS_PACKAGE | _modules_of("cdbls")


class Kernel(Handle):
    """A scope of declarations, with the flags that go with it."""

    # The Cadabra release whose behaviour cdbls follows: scripts compare against it.
    version = "2.6.0"
    build = "cdbls"
    display_fractions = False
    call_embedded_python_functions = False
    _warning_level = int(warn_t.warning)
    _warning_callback: Callable[[str], object] | None = None

    def __init__(self, with_built_ins: bool = True) -> None:
        self._handle = _requests.new_scope(bool(with_built_ins))

    @property
    def scalar_backend(self) -> Any:
        return scalar_backend_t.sympy

    @scalar_backend.setter
    def scalar_backend(self, backend: object) -> None:
        if backend is not scalar_backend_t.sympy:
            raise NotImplementedError("cdbls has no Mathematica back end")

    @property
    def sympy_scalars(self) -> bool:
        """Whether `evaluate`, `complete` and `simplify` use SymPy. It holds for all scopes."""
        return _requests.sympy_scalars(None)

    @sympy_scalars.setter
    def sympy_scalars(self, setting: bool) -> None:
        _requests.sympy_scalars(bool(setting))

    def configure_warnings(
        self,
        *,
        level: Constant | int | None = None,
        callback: Callable[[str], object] | None = None,
    ) -> None:
        if level is not None:
            self._warning_level = int(level)
        if callback is not None:
            self._warning_callback = callback

    def warn(self, msg: str, level: Constant | int = warn_t.notset) -> None:
        if int(level) <= self._warning_level:
            return
        if self._warning_callback:
            self._warning_callback(msg)
        else:
            print(f"Warning: {msg}")


def create_scope() -> Kernel:
    """A scope with the built-in declarations only. Assign it to `__cdbkernel__` to use it."""
    return Kernel()


def create_empty_scope() -> Kernel:
    """A scope without even the built-in declarations."""
    return Kernel(with_built_ins=False)


# Despite its name, it copies nothing in Cadabra either.
create_scope_from_global = create_scope

# The engine starts with this scope, under the first handle.
global_kernel = Kernel._adopt((0,))


class Hook(_thread._local):
    """While this thread runs a user's `post_process`: its caller's frame, and the step's kernel."""

    call: tuple[FrameType, Kernel] | None = None


hook = Hook()


def caller(outside: set[str] = TRANSPARENT) -> FrameType:
    """The nearest frame that is not in one of these modules."""
    frame = sys._getframe(1)
    while frame.f_globals.get("__name__") in outside and frame.f_back:
        frame = frame.f_back
    return frame


def look_up(frame: FrameType, name: str, default: object = None) -> Any:
    """As in Cadabra, outer functions are not searched. A comprehension is part of its function."""
    while name not in (variables := frame.f_locals):
        around = _around_comprehension(frame)
        if not around:
            return frame.f_globals.get(name, default)
        frame = around
    return variables[name]


def _around_comprehension(frame: FrameType) -> FrameType | None:
    code = frame.f_code
    if code.co_name not in COMPREHENSIONS:
        return None
    # A generator may be run by a function that it was passed to.
    around = frame.f_back
    while around and not any(constant is code for constant in around.f_code.co_consts):
        around = around.f_back
    return around


def current_kernel(frame: FrameType | None = None) -> Kernel:
    """The caller's. A standard package with no kernel of its own works in its caller's."""
    frame = frame or caller()
    if hook.call and _is_body_of_hook(frame, hook.call[0]):
        return hook.call[1]
    kernel: Kernel | None = look_up(frame, "__cdbkernel__")
    if kernel is not None:
        return kernel
    if frame.f_back and frame.f_code.co_filename.startswith(_cdbls.EMBEDDED):
        return current_kernel(frame.f_back)
    if not _cdbls.is_package:
        return global_kernel
    # Cadabra's rule: a module that has no kernel gets one of its own.
    kernel = frame.f_globals["__cdbkernel__"] = create_scope()
    return kernel


def _is_body_of_hook(frame: FrameType, called_from: FrameType) -> bool:
    """Whether this is the user's `post_process` itself, and that has no kernel of its own."""
    while around := _around_comprehension(frame):
        frame = around
    return frame.f_back is called_from and "__cdbkernel__" not in frame.f_locals


def remembering(question: object, ask: Callable[[], Answer]) -> Answer:
    """Asks the engine only once between two declarations. `question` names the kernel too."""
    answers = _requests.remembered
    answer: Answer = answers.get(question, UNASKED)
    if answer is UNASKED:
        answer = ask()
        if len(answers) >= MOST_REMEMBERED:
            answers.clear()
        answers[question] = answer
    return answer
