"""Starts an engine of cdbls for a Python that cdbls did not start, and takes its modules from it.

The engine's stdin and stdout are the channel. A third pipe, the lifeline, stops a step when a byte
is written to it, and ends the engine when the last process that holds it has gone.
"""

from __future__ import annotations

import marshal
import os
import sys
from _frozen_importlib_external import MAGIC_NUMBER


def take_over(name: str) -> None:
    """Replaces the stand-in that is being imported by the engine's module of that name."""
    connect()
    del sys.modules[name]
    __import__(name)


def connect(is_package: bool = True) -> None:
    if "_cdbls" in sys.modules:
        return
    program = _find_program()
    from_engine, its_stdout = os.pipe()
    its_stdin, to_engine = os.pipe()
    its_lifeline, lifeline = os.pipe()
    try:
        _start(program, its_stdin, its_stdout, its_lifeline)
    finally:
        for its_end in (its_stdin, its_stdout, its_lifeline):
            os.close(its_end)
    size = int.from_bytes(_read(from_engine, 8), "little")
    greeting = marshal.loads(_read(from_engine, size))
    boot = type(sys)("_cdbls")
    vars(boot).update(
        pipes=[from_engine, to_engine, lifeline],
        greeting=greeting,
        is_package=is_package,
        launch_folder=os.path.dirname(os.path.abspath(__file__)),
    )
    code = greeting["bytecode"].get(MAGIC_NUMBER.hex(), {}).get("_cdbls.py")
    exec(marshal.loads(code) if code else greeting["sources"]["_cdbls.py"], vars(boot))
    sys.modules["_cdbls"] = boot


def cadabra2() -> None:
    """The command of that name."""
    connect()
    __import__("cadabra2._command")._command.cadabra2()


def cadabra2python() -> None:
    """The command of that name."""
    connect()
    __import__("cadabra2._command")._command.cadabra2python()


def _find_program() -> str:
    """The one that `cdbls python` names, or else that of the wheel installed for this Python."""
    name = "cdbls.exe" if sys.platform == "win32" else "cdbls"
    beside_python = os.path.join(os.path.dirname(sys.executable), name)
    for program in (os.environ.get("CDBLS_EXECUTABLE", ""), beside_python):
        if os.path.isabs(program) and os.path.isfile(program):
            return program
    from importlib import metadata

    for installed in metadata.distributions(name="cdbls"):
        for file in installed.files or []:
            if file.name == name and os.path.isfile(program := str(file.locate())):
                return program
    raise ImportError(f"cdbls is not installed for {sys.executable}. Run `pip install cdbls`.")


def _start(program: str, stdin: int, stdout: int, lifeline: int) -> None:
    """Gives the engine a process group of its own, as it is for Python to decide about Ctrl-C."""
    if sys.platform == "win32":
        import msvcrt
        import subprocess

        handle = msvcrt.get_osfhandle(lifeline)
        os.set_handle_inheritable(handle, True)
        # Kept, or Python would warn that a process is still running.
        globals()["_engine"] = subprocess.Popen(
            [program, "engine", str(handle)],
            stdin=stdin,
            stdout=stdout,
            startupinfo=subprocess.STARTUPINFO(lpAttributeList={"handle_list": [handle]}),
            creationflags=subprocess.CREATE_NEW_PROCESS_GROUP,
        )
    else:
        # `subprocess` would take longer to import than the engine takes to start.
        moves = [
            (os.POSIX_SPAWN_DUP2, end, to) for end, to in [(stdin, 0), (stdout, 1), (lifeline, 3)]
        ]
        os.posix_spawn(
            program, [program, "engine", "3"], os.environ, file_actions=moves, setpgroup=0
        )


def _read(pipe: int, size: int) -> bytes:
    data = bytearray()
    while len(data) < size:
        more = os.read(pipe, size - len(data))
        if not more:
            raise ImportError("The engine of cdbls could not start.")
        data += more
    return bytes(data)
