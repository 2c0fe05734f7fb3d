"""Measures how quickly `cdbls lsp` answers an editor, and how its memory grows.

python tests/benchmarks/editor.py target/release/cdbls [FILE.cdb]
"""

from __future__ import annotations

import argparse
import json
import os
import queue
import statistics
import subprocess
import tempfile
import threading
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import psutil

Json = dict[str, Any]

DEFAULT_FILE = Path(__file__).parents[2] / "server" / "tests" / "lsp" / "derivation.cdb"
ENDLESS_RUN = "while True:\n    pass\n"
TYPED = "typed := " + " + ".join(f"{n} A_{{a}} B^{{a}}" for n in range(2, 14)) + ";\n"


class Editor:
    """Talks to one server."""

    def __init__(self, binary: Path, cache: str) -> None:
        environment = {**os.environ, "CDBLS_CACHE_DIR": cache}
        self.process = subprocess.Popen(
            [binary, "lsp"], stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=environment
        )
        self.messages: queue.Queue[Json] = queue.Queue()
        self.version = 0
        threading.Thread(target=self._read, daemon=True).start()
        capabilities = {
            "window": {"workDoneProgress": True},
            "experimental": {"cdblsResults": True},
        }
        options = {"evaluate": "onSave"}
        self.request("initialize", {"capabilities": capabilities, "initializationOptions": options})
        self.notify("initialized", {})

    def _read(self) -> None:
        assert self.process.stdout
        while header := self.process.stdout.readline():
            self.messages.put(json.loads(self.process.stdout.read(int(header.split()[1]) + 2)))
        self.messages.put({})

    def _send(self, message: Json) -> None:
        assert self.process.stdin
        body = json.dumps({"jsonrpc": "2.0", **message}).encode()
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.process.stdin.flush()

    def notify(self, method: str, params: Json) -> None:
        self._send({"method": method, "params": params})

    def request(self, method: str, params: Json) -> Json:
        self._send({"id": method, "method": method, "params": params})
        return self.wait(None, lambda _: True)

    def wait(self, method: str | None, wanted: Callable[[Json], bool]) -> Json:
        while True:
            message = self.messages.get(timeout=600)
            if not message:
                raise SystemExit("The server has ended.")
            if "method" in message and "id" in message:
                self._send({"id": message["id"], "result": None})
            params: Json = message.get("params") or message.get("result") or {}
            if message.get("method") == method and wanted(params):
                return params

    def open(self, uri: str, text: str) -> None:
        document = {"uri": uri, "languageId": "cdb", "version": self.version, "text": text}
        self.notify("textDocument/didOpen", {"textDocument": document})

    def change(self, uri: str, change: Json) -> None:
        self.version += 1
        document = {"uri": uri, "version": self.version}
        self.notify(
            "textDocument/didChange", {"textDocument": document, "contentChanges": [change]}
        )

    def save(self, uri: str) -> None:
        self.notify("textDocument/didSave", {"textDocument": {"uri": uri}})

    def save_to_results(self, uri: str, text: str) -> tuple[float, str]:
        """Gives the seconds until the last result is here, and the server's account of the run."""
        self.change(uri, {"text": text})
        start = time.perf_counter()
        self.save(uri)
        end = self.wait("$/progress", lambda progress: progress["value"]["kind"] == "end")
        everything = {
            "start": {"line": 0, "character": 0},
            "end": {"line": text.count("\n") + 1, "character": 0},
        }
        self.request("textDocument/inlayHint", {"textDocument": {"uri": uri}, "range": everything})
        seconds, account = time.perf_counter() - start, end["value"]["message"]
        if not account.startswith("finished"):
            raise SystemExit(f"The file does not run: {account}")
        return seconds, account

    def megabytes(self) -> float:
        """Of the server and its worker. Python starts afresh for each run."""
        server = psutil.Process(self.process.pid)
        return (
            float(sum(process.memory_info().rss for process in [server, *server.children()])) / 1e6
        )


def report(name: str, seconds: list[float], note: str = "") -> None:
    slowest = sorted(seconds)[int(0.95 * (len(seconds) - 1) + 0.5)]
    median = statistics.median(seconds)
    print(f"{name:<44} median {1e3 * median:7.1f} ms   95% {1e3 * slowest:7.1f} ms   {note}")


def with_last_statement(text: str, number: int) -> str:
    return f"{text}\nlast := {number} A_{{a}} B^{{a}};\n"


def measure_saves(editor: Editor, uri: str, text: str) -> None:
    def measure(name: str, texts: list[str]) -> None:
        runs = []
        for edited in texts:
            # People pause between saves, and the worker starts the next Python meanwhile.
            time.sleep(0.3)
            runs.append(editor.save_to_results(uri, edited))
        report(name, [seconds for seconds, _ in runs], runs[-1][1].partition("; ")[2])

    measure("save to results, cold", [with_last_statement(text, 1)])
    measure(
        "save to results, last statement changed",
        [with_last_statement(text, n) for n in range(2, 22)],
    )
    before, _, after = text.rpartition(":=")
    measure(
        "save to results, last definition changed", [f"{before}:= {n}{after}" for n in range(2, 22)]
    )
    tops = [f"# note {n}\nUnrelated{n}_{{a b}}::Symmetric.\n" for n in range(20)]
    measure(
        "save to results, comment and declaration",
        [top + with_last_statement(text, 1) for top in tops],
    )


def long_file() -> str:
    head = "{a,b,c,d,e,f}::Indices(position=independent).\n\\partial{#}::PartialDerivative.\n"
    block = (
        "# Step @\nT@_{a b}::Symmetric.\n"
        "rule@ := T@_{a b} -> \\partial_{a}{V_{b}} + \\partial_{b}{V_{a}}\n"
        "                   - @ g_{a b} g^{c d} \\partial_{c}{V_{d}}.\n"
        "ex@ := T@_{a b} (U^{a} U^{b} + 2 g^{a b}).\n"
        "substitute(ex@, rule@)\ndistribute(ex@)\n"
        "substitute(ex@, $g_{a b} U^{b} -> W_{a}$)\ncanonicalise(ex@);\n\n"
    )
    return head + "".join(block.replace("@", str(number)) for number in range(500))


def measure_typing(
    editor: Editor, uri: str, name: str, line: int, first_column: int, text: str
) -> None:
    seconds = []
    for column, character in enumerate(text, first_column):
        place = {"line": line, "character": column}
        start = time.perf_counter()
        editor.change(uri, {"range": {"start": place, "end": place}, "text": character})
        editor.wait(
            "textDocument/publishDiagnostics", lambda found: found.get("version") == editor.version
        )
        seconds.append(time.perf_counter() - start)
        time.sleep(0.03)
    report(name, seconds)


def measure_long_file(editor: Editor, uri: str) -> None:
    editor.open(uri, long_file() + ENDLESS_RUN)
    measure_typing(editor, uri, "keystroke to diagnostics, 5,000 lines", 2502, 0, TYPED)
    editor.save(uri)
    measure_typing(editor, uri, "the same, while the file runs", 2502, 0, TYPED)
    editor.request(
        "workspace/executeCommand", {"command": "cdbls.clearResults", "arguments": [uri]}
    )
    measure_typing(
        editor, uri, "the same, in the declaration of all indices", 0, 1, "i,j,k,l,m,n,p,q,r,s," * 2
    )
    editor.notify("textDocument/didClose", {"textDocument": {"uri": uri}})


def measure_large_result(editor: Editor, uri: str) -> None:
    product = " ".join("(" + " + ".join(f"{name}{n}" for n in range(10)) + ")" for name in "abcdef")
    editor.open(uri, f"ex := {product}.\ndistribute(ex)\n")
    editor.save(uri)
    result = editor.wait("cdbls/results", lambda results: results["status"] == "finished")[
        "results"
    ][-1]

    def measure(name: str, method: str, params: Json, expected: str) -> None:
        seconds = []
        for _ in range(20):
            start = time.perf_counter()
            answer = editor.request(method, params)
            seconds.append(time.perf_counter() - start)
            if expected not in json.dumps(answer):
                raise SystemExit(f"The {name} lacks {expected!r}.")
        report(f"a million terms, {name}", seconds)

    on_result = {"textDocument": {"uri": uri}, "position": {"line": 1, "character": 12}}
    measure("hover", "textDocument/hover", on_result, "1000000 terms")
    measure(
        "last page",
        "cdbls/result",
        {"uri": uri, "id": result["id"], "page": 19_999},
        "a9 b9 c9 d9 e9 f9",
    )
    measure_typing(editor, uri, "a million terms, keystroke to diagnostics", 2, 0, TYPED)
    editor.notify("textDocument/didClose", {"textDocument": {"uri": uri}})


def measure_interrupts(editor: Editor, uri: str) -> None:
    product = " ".join(f"(a{n} + b{n} + c{n})" for n in range(13))
    scripts = {
        "Python": ENDLESS_RUN,
        "Rust": f"while True:\n    distribute(${product}$)\n",
        "SymPy": "sympy.factorint((2**521 - 1) * (2**607 - 1))\n",
    }
    for name, script in scripts.items():
        editor.open(uri, script)
        seconds = []
        for _ in range(5):
            editor.save(uri)
            time.sleep(1.5 if name == "SymPy" else 0.3)
            start = time.perf_counter()
            editor.request(
                "workspace/executeCommand", {"command": "cdbls.interrupt", "arguments": [uri]}
            )
            editor.wait("cdbls/results", lambda results: results["status"] == "interrupted")
            seconds.append(time.perf_counter() - start)
        report(f"interrupt, in {name}", seconds)


def measure_memory(editor: Editor, uri: str, text: str, saves: int) -> None:
    readings = []
    for save in range(1, saves + 1):
        editor.save_to_results(uri, with_last_statement(text, 100 + save))
        if save % max(saves // 5, 1) == 0:
            readings.append(f"{save}: {editor.megabytes():.1f} MB")
    print("memory after so many saves:", ", ".join(readings))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path)
    parser.add_argument(
        "file", type=Path, nargs="?", default=DEFAULT_FILE, help="runs in its own folder"
    )
    parser.add_argument(
        "--saves", type=int, default=500, help="how many saves the memory is watched for"
    )
    arguments = parser.parse_args()
    uri, text = arguments.file.resolve().as_uri(), arguments.file.read_text(encoding="utf-8")
    with tempfile.TemporaryDirectory() as scratch:
        editor = Editor(arguments.binary.resolve(), scratch)
        try:
            editor.open(uri, text)
            measure_saves(editor, uri, text)
            measure_memory(editor, uri, text, arguments.saves)
            measure_long_file(editor, Path(scratch, "long.cdb").as_uri())
            measure_large_result(editor, Path(scratch, "large.cdb").as_uri())
            measure_interrupts(editor, Path(scratch, "endless.cdb").as_uri())
        finally:
            editor.notify("exit", {})
            editor.process.wait()


if __name__ == "__main__":
    main()
