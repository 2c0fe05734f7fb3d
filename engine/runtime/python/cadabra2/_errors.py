"""Describes an exception that ended the script, in terms of the user's own files."""

from __future__ import annotations

import errno
import itertools
import os
import select
import stat
import sys
import traceback

import _cdbls

from . import _tracing
from ._files import is_library

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable
    from types import TracebackType

# Cadabra brings these along, so its scripts take them for granted.
OPTIONAL_PACKAGES = ("sympy", "mpmath", "gmpy2", "numpy", "scipy", "matplotlib")
# ERROR_BROKEN_PIPE, ERROR_NO_DATA and ERROR_PIPE_NOT_CONNECTED.
CLOSED_PIPE_ON_WINDOWS = (109, 232, 233)


def describe(error: BaseException) -> tuple[str, list[list[object]]]:
    """The message, and each call's file, line, function and columns. Bad maths adds its span."""
    calls: list[list[object]] = []
    entry = error.__traceback__
    while entry:
        code = entry.tb_frame.f_code
        if _is_users(code.co_filename):
            function = None if code.co_name == "<module>" else code.co_name
            calls.append(
                [
                    code.co_filename,
                    entry.tb_lineno or code.co_firstlineno,
                    function,
                    _columns(entry),
                ]
            )
        entry = entry.tb_next
    if (
        isinstance(error, SyntaxError)
        and error.filename
        and (error.lineno or 0) > 0
        and _is_users(error.filename)
    ):
        calls.append([error.filename, error.lineno, None, None])
        message = f"{type(error).__name__}: {error.msg}"
    else:
        # Python 3.9 would fail on the lines of a file that is not in UTF-8.
        described = traceback.TracebackException.from_exception(error, lookup_lines=False)
        message = "".join(described.format_exception_only()).strip()
    file, span = getattr(error, "cdbls_place", (None, None))
    if calls and calls[-1][0] == file:
        calls[-1].append(span)
    if hint := _hint(error):
        message += f"\nhint: {hint}"
    return message, calls


def _hint(error: BaseException) -> str | None:
    if isinstance(error, ModuleNotFoundError) and error.name in OPTIONAL_PACKAGES:
        return f"install it with `{sys.executable} -m pip install {error.name}`"
    return getattr(error, "cdbls_hint", None)


def reader_has_gone(error: BaseException) -> bool:
    """Tells a closed standard output, as in `| head`, from a broken pipe of the script's own."""
    # Windows reports a closed pipe as an invalid argument.
    signs = (errno.EPIPE, errno.EINVAL) if sys.platform == "win32" else (errno.EPIPE,)
    return isinstance(error, OSError) and error.errno in signs and _is_stdout_closed()


def _is_stdout_closed() -> bool:
    if sys.platform == "win32":
        import _winapi
        import msvcrt

        try:
            _winapi.WriteFile(msvcrt.get_osfhandle(1), b"")
        except OSError as error:
            return error.winerror in CLOSED_PIPE_ON_WINDOWS
        return False
    if hasattr(select, "poll"):
        poller = select.poll()
        # macOS reports nothing unless it is asked about writing, and then a hang-up.
        poller.register(1, select.POLLOUT)
        return any(events & (select.POLLERR | select.POLLHUP) for _, events in poller.poll(0))
    # Without `poll`, the writing end of a pipe counts as readable once it is broken.
    return stat.S_ISFIFO(os.fstat(1).st_mode) and bool(select.select([1], [], [], 0)[0])


def _is_users(file: str) -> bool:
    return file == _tracing.main_file or not (
        file.startswith((_cdbls.EMBEDDED, "<")) or is_library(file)
    )


def _columns(entry: TracebackType) -> list[int] | None:
    """Python knows them from version 3.11."""
    positions: Iterable[tuple[int, int, int, int]] = getattr(
        entry.tb_frame.f_code, "co_positions", tuple
    )()
    for first_line, last_line, start, end in itertools.islice(positions, entry.tb_lasti // 2, None):
        return [start, end] if first_line == last_line and start is not None else None
    return None
