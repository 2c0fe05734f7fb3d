"""Calls to the engine, which only `_requests` makes, and the handles for what it holds."""

from __future__ import annotations

import _thread
import builtins
import os
import sys

import _cdbls

from . import _pipe

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, TypeVar

    AnyHandle = TypeVar("AnyHandle", bound="Handle")

# A handle on the wire. The engine gives out even numbers, and Python odd ones.
Id = tuple[int]
AS_THEY_ARE = {type(None), str, bool, int, float, bytes}

# The number of the latest call, which its reply repeats.
calls = 0
# A forked process computes, but only the original reports on the run.
is_forked = False
# The fork that is under way makes a checkpoint, and is not the script's own.
is_checkpointing = False
lock = _thread.RLock()
# Sent along with the next message: trees for the engine to keep, and handles that are done with.
_stored: list[list[object]] = []
_released: list[Id] = []
_latest_own_id = -1
# An exception ended the wait for a reply, and whether the engine was then told to stop its work.
_has_abandoned = False
_has_stopped_engine = False
_was_interrupted = False


class Operand:
    """Something that can be an argument of a request."""

    __slots__ = ()

    def _wire(self) -> Id:
        raise NotImplementedError


class Handle(Operand):
    """An object in the engine, which lives as long as this one."""

    __slots__ = ("__weakref__", "_handle")
    _handle: Id
    # Module globals may be gone when the last objects die.
    _release = _released.append

    @classmethod
    def _adopt(cls: type[AnyHandle], handle: Id) -> AnyHandle:
        adopted = object.__new__(cls)
        adopted._handle = handle
        return adopted

    def _wire(self) -> Id:
        return self._handle

    def __del__(self) -> None:
        if hasattr(self, "_handle"):
            self._release(self._handle)


def new_id() -> Id:
    global _latest_own_id
    _latest_own_id += 2
    return (_latest_own_id,)


def store(handle: Id, tree: bytes, is_unclean: bool) -> None:
    """Makes `handle` stand for `tree`, from the next message on."""
    _stored.append([handle, tree, is_unclean])


def call(request: str, *arguments: object) -> Any:
    """The engine's answer, in which a new handle is an `Id`. It may call back meanwhile."""
    global calls
    with lock:
        if _has_abandoned:
            _catch_up()
        values = list(map(_to_wire, arguments))
        calls += 1
        number = calls
        failure: BaseException | None = None
        try:
            _send("call", request, values)
            while True:
                kind, answered, *content = _pipe.receive()
                if answered != number:
                    _refuse_if_callback(kind)
                elif kind == "call":
                    failure = _call_back(*content) or failure
                else:
                    break
        except (EOFError, BrokenPipeError):
            raise _engine_has_gone() from None
        except BaseException:
            _abandon()
            raise
    if kind == "return":
        return content[0]
    raise failure if failure and kind == "raise again" else _exception(*content)


def note(request: str, *arguments: object) -> None:
    """Tells the engine something, without waiting."""
    with lock:
        _send("note", request, _to_wire(arguments))


def interrupt(*_signal: object) -> None:
    """Raises KeyboardInterrupt, but only once, so that the script's clean-up can finish."""
    global _was_interrupted
    if not _was_interrupted:
        _was_interrupted = True
        raise KeyboardInterrupt


def is_still_busy() -> bool:
    """Whether an interrupt has left a call that the engine has not been heard to end."""
    return _has_abandoned


def _call_back(module: str, function: str, values: list[Any]) -> BaseException | None:
    """Runs a function for the engine. Returns its exception, which the engine has raised again."""
    try:
        __import__(module)
        result = _to_wire(getattr(sys.modules[module], function)(*values))
    except BaseException as error:
        _send("raise", function, [])
        return error
    _send("return", function, [result])
    return None


def _abandon() -> None:
    """A supervisor stops the engine's work itself. Without one, that is done over the lifeline."""
    global _has_abandoned, _has_stopped_engine
    _has_abandoned = True
    if not (_cdbls.is_supervised or is_forked or _has_stopped_engine):
        _has_stopped_engine = True
        os.write(_cdbls.pipes[2], b"!")


def _catch_up() -> None:
    """Reads past whatever the engine still has to say about abandoned calls."""
    global calls, _has_abandoned, _has_stopped_engine
    calls += 1
    _pipe.send(["catch up", "", [_has_stopped_engine], calls, [], []])
    _has_stopped_engine = False
    while (reply := _pipe.receive())[1] != calls:
        _refuse_if_callback(reply[0])
    _has_abandoned = False


def _refuse_if_callback(kind: str) -> None:
    if kind == "call":
        _send("raise", "", [])


def _send(kind: str, name: str, values: object) -> None:
    stored = _stored[:]
    released = _released[:]
    _pipe.send([kind, name, values, calls, stored, released])
    # The collector may have released more in the meantime.
    del _stored[: len(stored)], _released[: len(released)]


def _to_wire(value: Any) -> object:
    if type(value) in AS_THEY_ARE:
        return value
    if isinstance(value, Operand):
        return value._wire()
    if isinstance(value, (list, tuple, range)):
        return list(map(_to_wire, value))
    if isinstance(value, dict):
        return {str(key): _to_wire(item) for key, item in value.items()} if value else {}
    if isinstance(value, (str, float)):
        return str(value) if isinstance(value, str) else float(value)
    if hasattr(value, "tolist"):
        # NumPy's scalars and arrays.
        return _to_wire(value.tolist())
    if hasattr(value, "__index__"):
        return int(value)
    raise TypeError(f"a value of type {type(value).__name__} cannot be used here")


def _engine_has_gone() -> BaseException:
    if _cdbls.is_supervised:
        return SystemExit(1)
    return RuntimeError(
        "The engine of cdbls has ended, perhaps for lack of memory. Restart Python."
    )


def _exception(
    kind: str = "RuntimeError",
    message: str = "A call back into Python failed.",
    hint: str | None = None,
    span: list[int] | None = None,
) -> BaseException:
    global _was_interrupted
    _was_interrupted |= kind == "KeyboardInterrupt"
    error: BaseException = getattr(builtins, kind)(message)
    vars(error).update(cdbls_hint=hint, cdbls_span=span)
    if hint and not _cdbls.is_supervised:
        vars(error)["__notes__"] = [f"hint: {hint}"]
    return error
