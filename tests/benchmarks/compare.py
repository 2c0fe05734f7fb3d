"""Runs the scripts of `scripts/` beside other programs, and writes a table and a chart of them.

usage: python tests/benchmarks/compare.py BINARY [--cadabra PYTHON] [--runs N] [--write]

`NAME.cdb` runs under cdbls, and under Cadabra unless it uses what only cdbls has. `NAME.frm` and
`NAME.mac` are the same work for FORM and Maxima, which run if they are on the PATH.
"""

from __future__ import annotations

import argparse
import os
import re
import shutil
import statistics
import subprocess
import tempfile
from pathlib import Path

SCRIPTS = Path(__file__).resolve().parent / "scripts"
DOCS = SCRIPTS.parents[2] / "docs"
PROGRAMS = ["cdbls", "Cadabra", "FORM", "Maxima"]
# CPU seconds after which a program is stopped.
LIMIT = 30

# Cadabra's package on PyPI has no command.
RUN_WITH_CADABRA = """
import sys, cadabra2
from cadabra2 import *
from cadabra2_defaults import *
__cdbkernel__ = cadabra2.__cdbkernel__
exec(cadabra2.cdb2python_string(open(sys.argv[1]).read(), True, ""))
"""

Times = dict[str, dict[str, float]]


def commands(script: Path, binary: str, cadabra: str | None) -> dict[str, list[str]]:
    found = {"cdbls": [binary, "run", str(script)]}
    if cadabra and "from cdbls" not in script.read_text(encoding="utf-8"):
        found["Cadabra"] = [cadabra, "-c", RUN_WITH_CADABRA, str(script)]
    if script.with_suffix(".frm").exists() and shutil.which("form"):
        found["FORM"] = ["form", "-q", str(script.with_suffix(".frm"))]
    if script.with_suffix(".mac").exists() and shutil.which("maxima"):
        found["Maxima"] = ["maxima", "--very-quiet", "--batch", str(script.with_suffix(".mac"))]
    return found


def cpu_seconds(command: list[str]) -> float:
    """Of the process and its children, with an empty cache. `LIMIT` if it was stopped."""
    with tempfile.TemporaryDirectory() as folder:
        before = os.times()
        finished = subprocess.run(
            ["bash", "-c", f'ulimit -t {LIMIT + 1}; exec "$@"', "bash", *command],
            cwd=folder,
            env={**os.environ, "CDBLS_CACHE_DIR": folder},
            capture_output=True,
            text=True,
        )
        after = os.times()
    seconds = after.children_user - before.children_user
    seconds += after.children_system - before.children_system
    if seconds >= LIMIT:
        return LIMIT
    # Maxima exits with 0 after an error, so its scripts say when they have finished.
    has_failed = command[0] == "maxima" and not re.search(r"^finished", finished.stdout, re.M)
    if finished.returncode or has_failed:
        raise SystemExit(
            f"{command[0]} failed on {command[-1]}:\n{finished.stdout}{finished.stderr}"
        )
    return seconds


def median_seconds(command: list[str], runs: int) -> float:
    first = cpu_seconds(command)
    if first == LIMIT:
        return LIMIT
    return statistics.median([first, *(cpu_seconds(command) for _ in range(runs - 1))])


def table(times: Times) -> str:
    def cell(row: dict[str, float], program: str) -> str:
        if program not in row:
            return ""
        text = f"over {LIMIT} s" if row[program] == LIMIT else f"{row[program]:.2f} s"
        return f"**{text}**" if len(row) > 1 and row[program] == min(row.values()) else text

    lines = ["| Script | " + " | ".join(PROGRAMS) + " |", "|---" + "|---:" * len(PROGRAMS) + "|"]
    for name, row in times.items():
        lines.append(f"| `{name}` | " + " | ".join(cell(row, each) for each in PROGRAMS) + " |")
    return "\n".join(lines)


def draw(times: Times, path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7, 1.2 + 0.32 * len(times)), layout="constrained")
    axes = figure.subplots()
    for program, marker in zip(PROGRAMS, "os^D"):
        rows = [(row[program], at) for at, row in enumerate(times.values()) if program in row]
        if rows:
            axes.scatter(*zip(*rows), label=program, marker=marker, zorder=2)
    axes.set(xscale="log", xlabel=f"CPU seconds (stopped at {LIMIT})")
    axes.set_yticks(range(len(times)), list(times))
    axes.invert_yaxis()
    axes.grid(color="0.9")
    figure.legend(loc="outside upper center", ncols=len(PROGRAMS), frameon=False)
    figure.savefig(path, dpi=110)


def write(times: Times) -> None:
    page = DOCS / "performance.md"
    before, _, rest = page.read_text(encoding="utf-8").partition("<!-- compare.py -->\n")
    after = rest.partition("<!-- end -->\n")[2]
    text = f"{before}<!-- compare.py -->\n{table(times)}\n<!-- end -->\n{after}"
    page.write_text(text, encoding="utf-8")
    draw(times, DOCS / "images/benchmark.png")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=os.path.abspath)
    parser.add_argument("--cadabra", metavar="PYTHON", help="an interpreter that has Cadabra")
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--write", action="store_true", help="update docs/performance.md")
    options = parser.parse_args()
    times = {
        script.stem: {
            program: median_seconds(command, options.runs)
            for program, command in commands(script, options.binary, options.cadabra).items()
        }
        for script in sorted(SCRIPTS.glob("*.cdb"))
    }
    print(table(times))
    if options.write:
        write(times)


if __name__ == "__main__":
    main()
