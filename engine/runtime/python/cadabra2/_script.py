"""Runs the main file and reports how it ended."""

from __future__ import annotations

import _signal  # type: ignore[import-not-found, unused-ignore]
import _thread
import builtins
import faulthandler
import os
import sys
from _frozen_importlib import ModuleSpec

import _cdbls

from . import _display, _engine, _expression, _forking, _importing, _kernel, _tracing
from ._engine import call

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator
    from typing import Any

COMPLETED: list[object] = ["exited", 0]


def main() -> None:
    _signal.signal(_signal.SIGINT, _engine.interrupt)
    _thread.start_new_thread(_obey_supervisor, (_thread.get_ident(),))
    # That thread cannot tell where Python crashed, nor answer while one long call holds the interpreter.
    faulthandler.enable(_cdbls.to_supervisor, all_threads=False)
    if sys.platform != "win32":
        faulthandler.register(_signal.SIGUSR2, _cdbls.to_supervisor, all_threads=False)
    # `-c` put the working folder first, where it would come before the script's own.
    sys.path[:] = [folder for folder in sys.path if folder]
    vars(builtins).update(
        __cdb_maths__=_expression.maths,
        __cdb_show__=_display.show,
        __cdb_converge__=converge,
        __cdb_begin__=_tracing.begin,
        __cdb_trace__=_tracing.trace,
    )
    try:
        if os.environ.pop("CDBLS_PRELOAD_SYMPY", None):
            _importing.preload("sympy")
        _run(**call("job", _importing.installation()))
        outcome = COMPLETED
    except BaseException as error:
        if _engine.is_forked:
            # Only the original process reports on the run, so this one ends as Python has it.
            raise
        outcome = _outcome_of(error)
    if not _engine.is_forked:
        outcome = _flush(outcome)
        call("finish", "sympy" in sys.modules, *outcome)


def converge(ex: _expression.Ex, current: Callable[[], _expression.Ex]) -> Iterator[None]:
    if not isinstance(ex, _expression.Ex):
        raise TypeError(f"converge works on an Ex, not on a value of type {type(ex).__name__}")
    ex.reset()
    rounds, growth = 0, [0, 0, 0]
    while current().changed():
        if rounds:
            growth = call("growth", current(), *growth)
        rounds += 1
        if rounds > _kernel.round_limit:
            raise RuntimeError(
                f"converge: the expression still changes after {_kernel.round_limit} rounds."
            )
        yield


def _run(
    file: str,
    arguments: list[str],
    folder: str | None,
    relays_output: bool,
    displays_are_results: bool,
    reports_files: bool,
    round_limit: int,
) -> None:
    _kernel.round_limit = round_limit
    if folder and os.path.isdir(folder):
        os.chdir(folder)
    _tracing.main_file = file
    if relays_output:
        _tracing.relay_output(displays_are_results)
    elif "PYTHONIOENCODING" not in os.environ and hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(encoding="utf-8")
    if reports_files:
        _tracing.report_files()
    sys.argv[:] = [file, *arguments]
    sys.path[:0] = dict.fromkeys([os.path.dirname(os.path.abspath(file)), os.getcwd()])
    _importing.install()
    _forking.install()
    module = sys.modules["__main__"] = type(sys)("__main__")
    # With a spec, the processes that `multiprocessing` spawns do not try to run this file as Python.
    module.__spec__ = ModuleSpec("__main__", None)
    vars(module).update(__file__=file, __builtins__=builtins)
    try:
        _importing.execute(call("lower_main"), file, vars(module))
    except ModuleNotFoundError as error:
        if error.name:
            _importing.await_module(error.name, os.path.dirname(os.path.abspath(file)))
        raise
    finally:
        _tracing.print_displayed()


def _outcome_of(error: BaseException) -> list[object]:
    if isinstance(error, KeyboardInterrupt):
        entry, line = error.__traceback__, 0
        while entry:
            line = (
                entry.tb_lineno if entry.tb_frame.f_code.co_filename == _tracing.main_file else line
            )
            entry = entry.tb_next
        return ["interrupted", line or 0]
    if isinstance(error, SystemExit):
        if error.code is None or isinstance(error.code, int):
            return ["exited", int(error.code or 0)]
        print(error.code, file=sys.stderr)
        return ["exited", 1]
    from ._errors import describe, reader_has_gone

    return COMPLETED if reader_has_gone(error) else ["failed", *describe(error)]


def _flush(outcome: list[object]) -> list[object]:
    """Output that cannot be written, as on a full disk, fails the run and is not tried again at exit."""
    streams: tuple[Any, ...] = (sys.stdout, sys.stderr)
    for number, stream in enumerate(streams, 1):
        try:
            stream.flush()
        except OSError as error:
            if stream is sys.stdout and outcome == COMPLETED:
                outcome = _outcome_of(error)
            os.dup2(os.open(os.devnull, os.O_WRONLY), number)
        except (ValueError, AttributeError):
            pass  # The script closed or replaced it.
    return outcome


def _obey_supervisor(main_thread: int) -> None:
    """Runs beside the script, so that it can be stopped and located whatever it is doing."""
    while order := os.read(_cdbls.from_supervisor, 1):
        if order == b"?":
            frame = sys._current_frames().get(main_thread)
            line = _tracing.current_line(frame) if frame else None
            del frame
            os.write(_cdbls.to_supervisor, b"%d\n" % (line or 0))
        elif sys.platform == "win32":
            _thread.interrupt_main()
        else:
            _signal.pthread_kill(main_thread, _signal.SIGINT)
    # cdbls has died: take the script's own processes along, where they have a group to themselves.
    if sys.platform != "win32" and os.getpgrp() == os.getpid():
        os.killpg(0, _signal.SIGKILL)
    os._exit(1)
