"""A Jupyter kernel for notebooks that were written for Cadabra's own."""

from __future__ import annotations

import builtins
import inspect
import json
import os
import re
import sys
import tempfile
from pathlib import Path
from typing import Any

try:
    from ipykernel.ipkernel import IPythonKernel
    from ipykernel.kernelapp import IPKernelApp
    from IPython.display import display as publish
    from jupyter_client.kernelspec import KernelSpecManager
except ModuleNotFoundError:
    sys.exit(f"The kernel needs ipykernel: `{sys.executable} -m pip install ipykernel` gets it.")

from cadabra2 import _errors, _importing, _readable, _requests
from cadabra2._lowered import python_of

NAME = "cdbls"
# The kernel that the notebooks of Cadabra's users ask for.
CADABRAS_NAME = "cadabra2"


class CadabraKernel(IPythonKernel):  # type: ignore[misc]
    """IPython carries the output and the pictures. The cells themselves never pass through it."""

    implementation = NAME
    banner = "Cadabra, on the cdbls engine"
    language_info = {
        "name": "cdb",
        "mimetype": "text/x-python",
        "codemirror_mode": "python",
        "pygments_lexer": "python",
        "file_extension": ".cdb",
    }

    def __init__(self, **keywords: object) -> None:
        super().__init__(**keywords)
        self.names = _importing.enter_script(os.path.abspath("notebook"), [], [])
        self.names["display"] = display
        self.cells: dict[str, str] = {}

    async def do_execute(
        self,
        code: str,
        silent: bool,
        store_history: bool = True,
        user_expressions: object = None,
        allow_stdin: bool = False,
        **_about_cell: object,
    ) -> dict[str, Any]:
        count = self.shell.execution_count
        self.shell.execution_count += store_history and not silent
        cell = f"In [{count}]"
        self.cells[cell] = code
        reply = {"status": "ok", "execution_count": count, "payload": [], "user_expressions": {}}
        self._forward_input(allow_stdin)
        try:
            python = python_of(_requests.lower(cell, code), cell)
            exec(_importing.compiled(python, cell), self.names)
        except BaseException as error:
            report = self.report_of(error)
            sys.stdout.flush()
            self.send_response(self.iopub_socket, "error", report)
            reply.update(report, status="error")
        finally:
            self._restore_input()
        # This shows the figures that are still open.
        self.shell.events.trigger("post_execute")
        return reply

    def report_of(self, error: BaseException) -> dict[str, Any]:
        """The lines are shown as they were typed, not as the Python that they became."""
        message, calls = _errors.describe(error)
        lines = []
        for file, line, *_ in calls:
            lines.append(f"{file}, line {line}")
            typed = self.cells.get(str(file), "").split("\n")[int(str(line)) - 1 :]
            lines += [f"    {text.strip()}" for text in typed[:1] if text]
        return {"ename": type(error).__name__, "evalue": str(error), "traceback": [*lines, message]}

    def do_complete(self, code: str, cursor_pos: int) -> dict[str, Any]:
        owner, dot, start = _name_before(code, cursor_pos).rpartition(".")
        if dot:
            names = dir(self.value_of(owner)) if self.value_of(owner) is not None else []
        else:
            names = [*self.names, *vars(builtins)]
        public = {name for name in names if start or not name.startswith("_")}
        return {
            "status": "ok",
            "matches": sorted(name for name in public if name.startswith(start)),
            "cursor_start": cursor_pos - len(start),
            "cursor_end": cursor_pos,
            "metadata": {},
        }

    def do_inspect(self, code: str, cursor_pos: int, *_more: object, **_how: object) -> Any:
        rest = re.split(r"\W", code[cursor_pos:], maxsplit=1)[0]
        value = self.value_of(_name_before(code[:cursor_pos].rstrip("("), cursor_pos) + rest)
        text = None if value is None else inspect.getdoc(value)
        data = {"text/plain": text} if text else {}
        return {"status": "ok", "found": bool(text), "data": data, "metadata": {}}

    def do_is_complete(self, code: str) -> dict[str, str]:
        is_open = _requests.is_unfinished(code) or code.rstrip(" ").endswith(":")
        return {"status": "incomplete", "indent": ""} if is_open else {"status": "complete"}

    def value_of(self, dotted: str) -> object:
        first, *attributes = dotted.split(".")
        value = self.names.get(first, vars(builtins).get(first))
        for attribute in attributes:
            value = getattr(value, attribute, None)
        return value


def _name_before(code: str, cursor: int) -> str:
    return re.split(r"[^\w.]", code[:cursor])[-1]


def display(obj: Any, cell_id: object = 0, delay_send: bool = False) -> None:
    """Shows a value below its cell, typeset if it is maths."""
    if obj is None:
        return
    shown = _readable.readable(obj)
    if shown.latex is not None:
        latex = _readable.latex_of(obj)
        publish({"text/latex": f"$\\displaystyle {latex}$", "text/plain": shown.text}, raw=True)
    elif hasattr(obj, "savefig"):
        _show_figure(obj)
    elif any(name.startswith("_repr_") for name in dir(obj)):
        publish(obj)
    else:
        publish({"text/plain": shown.text}, raw=True)


def _show_figure(figure: Any) -> None:
    from IPython.core.pylabtools import print_figure
    from IPython.display import Image

    publish(Image(print_figure(figure, "png")))
    # Or it would be shown again at the end of the cell.
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        pyplot.close(figure)


def serve(connection_file: str) -> None:
    IPKernelApp.launch_instance(["-f", connection_file], kernel_class=CadabraKernel)


def install(executable: str, prefix: str = "") -> None:
    """Registers the kernel for this user, or under `prefix`. A real Cadabra keeps its name."""
    manager = KernelSpecManager()
    specification = {
        "argv": [executable, "kernel", "serve", "{connection_file}"],
        "env": {"CDBLS_PYTHON": sys.executable},
        "language": "cdb",
        "metadata": {NAME: True},
    }
    titles = {NAME: "cdbls"}
    cadabra = manager.get_all_specs().get(CADABRAS_NAME)
    if cadabra is None or NAME in cadabra["spec"].get("metadata", {}):
        titles[CADABRAS_NAME] = "Cadabra2 (on cdbls)"
    for name, title in titles.items():
        with tempfile.TemporaryDirectory() as folder:
            os.chmod(folder, 0o755)
            text = json.dumps({**specification, "display_name": title}, indent=1)
            Path(folder, "kernel.json").write_text(text, encoding="utf-8")
            place = manager.install_kernel_spec(folder, name, not prefix, prefix=prefix or None)
        print(f"Installed the kernel `{name}` in {place}")
