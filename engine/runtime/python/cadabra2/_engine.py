"""Messages to the engine, and the handles that stand for what it holds."""

from __future__ import annotations

import _thread
import builtins
import marshal
import os
import sys

import _cdbls

from . import _linger

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, TypeVar

    AnyHandle = TypeVar("AnyHandle", bound="Handle")

# The last version of the format that has no back-references.
MARSHAL_VERSION = 2

calls = 0
# A forked process computes, but only the original reports on the run.
is_forked = False
_released: list[tuple[int]] = []
lock = _thread.RLock()
_is_in_message = False
# An interrupt ended the wait for a reply, which is still to come.
_reply_is_owed = False
_interrupt_is_due = False
_was_interrupted = False


class Handle:
    """An object in the engine, which lives as long as this one."""

    __slots__ = ("__weakref__", "_handle")
    _handle: tuple[int]
    # Module globals may be gone when the last objects die.
    _release = _released.append

    @classmethod
    def _adopt(cls: type[AnyHandle], handle: tuple[int]) -> AnyHandle:
        adopted = object.__new__(cls)
        adopted._handle = handle
        return adopted

    def __del__(self) -> None:
        if hasattr(self, "_handle"):
            self._release(self._handle)


def call(request: str, *arguments: object) -> Any:
    """The engine's answer, in which a new handle is a tuple for `_adopt`. It may call back meanwhile."""
    global calls
    message = ["call", request, _to_wire(arguments)]
    with lock:
        calls += 1
        failure: BaseException | None = None
        while True:
            reply = _exchange(message, awaits_reply=True)
            if reply[0] == "return":
                return reply[1]
            if reply[0] == "raise":
                raise _exception(*reply[1:])
            if reply[0] == "raise again" and failure:
                raise failure
            _, module, function, values = reply
            try:
                __import__(module)
                message = [
                    "return",
                    function,
                    [_to_wire(getattr(sys.modules[module], function)(*values))],
                ]
            except BaseException as error:
                failure = error
                message = ["raise", function, [f"{type(error).__name__}: {error}"]]


def note(request: str, *arguments: object) -> None:
    """Tells the engine something, without waiting."""
    with lock:
        _exchange(["note", request, _to_wire(arguments)], awaits_reply=False)


def interrupt(*_signal: object) -> None:
    """Raises KeyboardInterrupt, but never inside a message, and only once, so that clean-up can finish."""
    global _interrupt_is_due, _was_interrupted
    _interrupt_is_due = _is_in_message
    if not _is_in_message and not _was_interrupted:
        _was_interrupted = True
        raise KeyboardInterrupt


def _to_wire(value: Any) -> object:
    if isinstance(value, Handle):
        return value._handle
    if value is None or type(value) in (str, bool, int, float, bytes):
        return value
    if isinstance(value, (list, tuple, range)):
        return [_to_wire(item) for item in value]
    if isinstance(value, dict):
        return {str(key): _to_wire(item) for key, item in value.items()}
    if isinstance(value, (str, float)):
        return str(value) if isinstance(value, str) else float(value)
    if hasattr(value, "tolist"):
        # NumPy's scalars and arrays.
        return _to_wire(value.tolist())
    if hasattr(value, "__index__"):
        return int(value)
    raise TypeError(f"a value of type {type(value).__name__} cannot be used here")


def _exchange(message: list[Any], awaits_reply: bool) -> Any:
    global _is_in_message, _reply_is_owed
    _is_in_message = True
    try:
        while awaits_reply and _reply_is_owed:
            _reply_is_owed = _cdbls.receive()[0] == "call"
            if _reply_is_owed:
                _send(["raise", "", ["KeyboardInterrupt"]])
        _send(message)
        if not awaits_reply:
            return None
        # The wait itself can be interrupted, so that files are closed even if the engine is slow to stop.
        _reply_is_owed = True
        _leave_message()
        _linger.until_reply()
        _cdbls.incoming.peek(1)
        _is_in_message, _reply_is_owed = True, False
        return _cdbls.receive()
    finally:
        _leave_message()


def _leave_message() -> None:
    global _is_in_message
    _is_in_message = False
    if _interrupt_is_due:
        interrupt()


def _send(message: list[Any]) -> None:
    released = _released[:]
    del _released[: len(released)]
    data = marshal.dumps([*message, released], MARSHAL_VERSION)
    data = len(data).to_bytes(8, "little") + data
    while data:
        data = data[os.write(_cdbls.to_engine, data) :]


def _exception(kind: str, message: str, hint: str | None, span: list[int] | None) -> BaseException:
    global _was_interrupted
    _was_interrupted |= kind == "KeyboardInterrupt"
    error: BaseException = getattr(builtins, kind)(message)
    vars(error).update(cdbls_hint=hint, cdbls_span=span)
    return error
