"""Kernels, which hold declarations, and how a call finds the kernel and the variables of its caller."""

from __future__ import annotations

import _thread
import sys

import _cdbls

from ._constants import Constant, scalar_backend_t, warn_t
from ._engine import Handle, call

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from types import FrameType
    from typing import Any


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
        self._handle = call("new_scope", with_built_ins)

    @property
    def scalar_backend(self) -> Any:
        return scalar_backend_t.sympy

    @scalar_backend.setter
    def scalar_backend(self, backend: object) -> None:
        if backend is not scalar_backend_t.sympy:
            raise NotImplementedError("cdbls has no Mathematica back end")

    @property
    def sympy_scalars(self) -> bool:
        """Whether `evaluate`, `complete` and `simplify` use SymPy. The setting holds for all scopes."""
        return bool(call("sympy_scalars", None))

    @sympy_scalars.setter
    def sympy_scalars(self, setting: bool) -> None:
        call("sympy_scalars", bool(setting))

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

# How often `converge` and an algorithm written in Python may repeat. The engine says when a run begins.
round_limit = 0


class Hook(_thread._local):
    """While this thread runs a user's `post_process`: the frame that called it, and the step's kernel."""

    call: tuple[FrameType, Kernel] | None = None


hook = Hook()


def caller() -> FrameType:
    """The nearest frame outside this package."""
    frame = sys._getframe(1)
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        frame = frame.f_back
    return frame


def look_up(frame: FrameType, name: str, default: object = None) -> Any:
    """As in Cadabra, enclosing functions are not searched."""
    variables = frame.f_locals
    return variables[name] if name in variables else frame.f_globals.get(name, default)


def current_kernel(frame: FrameType | None = None) -> Kernel:
    """The caller's. A standard package that has no kernel of its own works in that of its caller."""
    frame = frame or caller()
    if hook.call and frame.f_back is hook.call[0] and "__cdbkernel__" not in frame.f_locals:
        return hook.call[1]
    kernel: Kernel | None = look_up(frame, "__cdbkernel__")
    if kernel is None and frame.f_back and frame.f_code.co_filename.startswith(_cdbls.EMBEDDED):
        return current_kernel(frame.f_back)
    return kernel or global_kernel
