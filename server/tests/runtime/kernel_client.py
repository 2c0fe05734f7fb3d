"""Executes a notebook as Jupyter does, and then talks to a kernel as its editor does."""

import nbformat
from jupyter_client.manager import start_new_kernel
from nbclient import NotebookClient

PATIENCE = 120
CELLS = [
    "F_{a b}::AntiSymmetric.\nex := \\alpha F_{b a} / 2.\ncanonicalise(ex);",
    "substitute(_, $\\alpha -> 2$)\nprint(ex)\nlen(ex)",
    "def broken():\n    bad := A_{a} + B_{b};\nbroken()",
    "import matplotlib.pyplot as plt\nplt.plot([1, 2])\nplt.show()",
    "[ex, sympy.sqrt(2)];",
]

notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(cell) for cell in CELLS])
notebook.metadata.kernelspec = {"name": "cadabra2", "display_name": "Cadabra2"}
NotebookClient(notebook, allow_errors=True, timeout=PATIENCE, startup_timeout=PATIENCE).execute()
[typeset], [printed], [error], [plot], [both] = (cell.outputs for cell in notebook.cells)
latex = typeset.data["text/latex"].replace(" ", "").replace(r"\,", "")
assert latex == r"$\displaystyle-\frac{1}{2}\alphaF_{ab}$", latex
assert printed.text == "-F_{a b}\n", printed
assert error.traceback[2:4] == ["In [3], line 2", "    bad := A_{a} + B_{b};"], error
assert plot.data["image/png"]
assert r"\sqrt{2}" in both.data["text/latex"], both

manager, client = start_new_kernel(kernel_name="cdbls", startup_timeout=PATIENCE)
try:
    reply = client.complete("x = canonical", reply=True, timeout=PATIENCE)["content"]
    assert (reply["matches"], reply["cursor_start"]) == (["canonicalise"], 4), reply

    def interrupt_once_running(message):
        if message["msg_type"] == "stream":
            manager.interrupt_kernel()

    endless = "ex := a + b.\nprint('running', flush=True)\nwhile True: sort_sum(ex)"
    reply = client.execute_interactive(
        endless, output_hook=interrupt_once_running, timeout=PATIENCE, stop_on_error=False
    )
    assert reply["content"]["ename"] == "KeyboardInterrupt", reply
    reply = client.execute_interactive("assert len(distribute(ex)) == 2", timeout=PATIENCE)
    assert reply["content"]["status"] == "ok", reply
finally:
    client.stop_channels()
    manager.shutdown_kernel(now=True)
