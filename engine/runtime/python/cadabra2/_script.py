"""Runs the main file under a supervisor, and reports how it ended."""

from __future__ import annotations

import _signal  # type: ignore[import-not-found, unused-ignore]
import _thread
import builtins
import faulthandler
import gc
import os
import sys

import _cdbls

from . import _children, _engine, _files, _importing, _requests, _tracing
from ._lowered import python_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import CodeType
    from typing import Any

    from ._requests import Job

COMPLETED: list[object] = ["exited", 0]
INTERRUPTED_STATUS = 130
# The flag of `from __future__ import annotations`, the one such import that still changes anything.
FUTURE_ANNOTATIONS = 0x1000000

from_supervisor, to_supervisor = _cdbls.pipes[2:]


def main() -> None:
    gc.freeze()
    gc.enable()
    _signal.signal(_signal.SIGINT, _engine.interrupt)
    _thread.start_new_thread(_obey_supervisor, (_thread.get_ident(),))
    # That thread cannot tell where Python crashed, nor answer during one long call into C.
    faulthandler.enable(to_supervisor, all_threads=False)
    if sys.platform != "win32":
        faulthandler.register(_signal.SIGUSR2, to_supervisor, all_threads=False)
    try:
        if os.environ.pop("CDBLS_PRELOAD_SYMPY", None):
            _importing.preload("sympy")
        _run(_requests.job(os.getpid()))
        outcome = COMPLETED
    except BaseException as error:
        if _engine.is_forked:
            # Only the original process reports on the run, so this one ends as Python has it.
            raise
        outcome = _outcome_of(error)
    if not _engine.is_forked:
        outcome = _flush(outcome)
        if outcome[0] == "interrupted" and _engine.is_still_busy():
            # The engine may take a while to free what it has made, and the user need not wait.
            os.write(to_supervisor, f"{outcome[1]}\n".encode())
            sys.exit(INTERRUPTED_STATUS)
        _requests.finish("sympy" in sys.modules, outcome)


def _run(job: Job) -> None:
    file = _tracing.main_file = job["file"]
    if job["folder"] and os.path.isdir(job["folder"]):
        os.chdir(job["folder"])
    if job["relays_output"]:
        _tracing.relay_output(job["displays_are_results"])
    elif "PYTHONIOENCODING" not in os.environ and hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(encoding="utf-8")
    if job["displays_are_results"]:
        _importing.after_import["matplotlib.pyplot"] = _take_over_showing
    if job["reports_files"]:
        _files.follow()
    names = _importing.enter_script(file, job["arguments"], job["import_paths"])
    if job["records_tags"]:
        from . import _tags

        _tags.install()
    try:
        if job["takes_checkpoints"]:
            _execute_with_checkpoints(job, names)
        else:
            exec(_compile_main(job), names)
        if job["records_tags"]:
            _tags.check_all_ended()
    except ModuleNotFoundError as error:
        if error.name:
            _importing.await_module(error.name, os.path.dirname(os.path.abspath(file)))
        raise
    finally:
        _tracing.print_displayed()


def _compile_main(job: Job, with_pauses: bool = False) -> CodeType:
    file = job["file"]
    python = python_of(_requests.lower_main(with_pauses), file)
    _children.expect(file, python)
    try:
        return _compile(python, job)
    except SyntaxError:
        if not with_pauses:
            raise
    # The pauses may have moved the error, or changed what Python says about it.
    return _compile_main(job)


def _compile(python: str, job: Job, flags: int = 0) -> CodeType:
    source: Any = python
    if job["checks_claims"] and (claims := _requests.claims()):
        from ._claims import with_claims

        source = with_claims(python, job["file"], claims)
    code: CodeType = compile(source, job["file"], "exec", flags, dont_inherit=True)
    return code


def _execute_with_checkpoints(job: Job, names: dict[str, Any]) -> None:
    from . import _checkpoints

    vars(builtins).update(__cdb_pause__=_checkpoints.pause)
    _checkpoints.start()
    while True:
        # Even a resumed run compiles the whole text, for the errors and warnings of a cold one.
        code = _compile_main(job, with_pauses=True)
        if rest := _requests.script_starts():
            code = _compile_quietly(rest, job, code.co_flags & FUTURE_ANNOTATIONS)
        try:
            exec(code, names)
            return
        except _checkpoints.Resumed:
            _thread.start_new_thread(_obey_supervisor, (_thread.get_ident(),))
            job = _requests.job(os.getpid())


def _compile_quietly(python: str, job: Job, flags: int) -> CodeType:
    warnings = _cdbls.standard_module("warnings")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return _compile(python, job, flags)


def _take_over_showing() -> None:
    from ._figures import take_over_showing

    take_over_showing()


def _outcome_of(error: BaseException) -> list[object]:
    if isinstance(error, KeyboardInterrupt):
        entry = error.__traceback__
        line = 0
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
    """Output that cannot be written, as on a full disk, fails the run and is not tried again."""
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
    try:
        while order := os.read(from_supervisor, 1):
            _obey(order, main_thread)
    except OSError:
        pass  # The supervisor has gone between its question and the answer.
    # cdbls has died: take the script's own processes along, where they have a group to themselves.
    if sys.platform != "win32" and os.getpgrp() == os.getpid():
        os.killpg(0, _signal.SIGKILL)
    os._exit(1)


def _obey(order: bytes, main_thread: int) -> None:
    if order == b"?":
        frame = sys._current_frames().get(main_thread)
        line = _tracing.current_line(frame) if frame else None
        del frame
        os.write(to_supervisor, b"%d\n" % (line or 0))
    elif sys.platform == "win32":
        _thread.interrupt_main()
    else:
        _signal.pthread_kill(main_thread, _signal.SIGINT)
