"""Writes THIRD-PARTY-LICENSES.md: the notices of every crate and font that is in the binary.

usage: python tests/licences.py [--check]
"""

from __future__ import annotations

import json
import re
import subprocess
import sys
from collections import defaultdict
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
TARGET = ROOT / "THIRD-PARTY-LICENSES.md"
SYSTEMS = ["x86_64-unknown-linux-gnu", "aarch64-apple-darwin", "x86_64-pc-windows-msvc"]
NOTICE_FILE = re.compile(r"licen[cs]e|copying|notice|^ofl", re.IGNORECASE)
PERMISSIVE = {
    *("0BSD", "Apache-2.0", "BSD-2-Clause", "BSD-3-Clause", "BSL-1.0", "CC0-1.0", "ISC", "MIT"),
    *("OFL-1.1", "Unicode-3.0", "Unicode-DFS-2016", "Unlicense", "Zlib"),
}

Package = dict[str, Any]


def linked_packages() -> list[Package]:
    """What the `cdbls` binary depends on, on any system, apart from tests, macros and builds."""
    platforms = [f"--filter-platform={system}" for system in SYSTEMS]
    command = ["cargo", "metadata", "--locked", "--format-version=1", *platforms]
    metadata = json.loads(subprocess.check_output(command, cwd=ROOT))
    packages = {package["id"]: package for package in metadata["packages"]}
    dependencies = {node["id"]: node["deps"] for node in metadata["resolve"]["nodes"]}
    pending = [key for key, package in packages.items() if package["name"] == "cdbls"]
    found = set()
    while pending:
        key = pending.pop()
        is_macro = any("proc-macro" in target["kind"] for target in packages[key]["targets"])
        if key in found or is_macro:
            continue
        found.add(key)
        for dependency in dependencies[key]:
            if any(use["kind"] is None for use in dependency["dep_kinds"]):
                pending.append(dependency["pkg"])
    others = [packages[key] for key in found if packages[key]["source"]]
    return sorted(others, key=lambda package: (package["name"], package["version"]))


def is_permissive(licence: str) -> bool:
    """`MIT OR LGPL` is, as we may choose. `MIT AND LGPL` is not."""
    choices = (set(re.findall(r"[\w.-]+", part)) for part in licence.split(" AND "))
    return all(choice & PERMISSIVE for choice in choices)


def notices(package: Package) -> list[str]:
    folder = Path(package["manifest_path"]).parent
    files = sorted(
        file
        for file in folder.rglob("*")
        if file.is_file()
        and NOTICE_FILE.search(file.name)
        and file.suffix not in (".rs", ".py")
        and "tests" not in file.relative_to(folder).parts
    )
    # Where there is a choice we take MIT, which is far shorter.
    if " AND " not in package["license"] and any("MIT" in file.name for file in files):
        files = [file for file in files if "APACHE" not in file.name.upper()]
    return [file.read_text(encoding="utf-8", errors="replace").strip() for file in files]


def document() -> str:
    rows = []
    holders = defaultdict(list)
    for package in linked_packages():
        name = package["name"]
        if not is_permissive(package["license"]):
            sys.exit(f"{name} is under {package['license']}, which cdbls cannot take.")
        authors = ", ".join(re.sub(r"\s*<.*>", "", author) for author in package["authors"])
        rows.append(f"| {name} | {package['license']} | {authors} |")
        for text in notices(package):
            holders[text].append(name)
    holders[(ROOT / "tree-sitter-cdb/NOTICE").read_text("utf-8").strip()].append("tree-sitter-cdb")
    parts = [
        "# Third-party licences",
        "The cdbls binary holds these libraries, and the KaTeX fonts (in `ratex-katex-fonts`).\n"
        "`tests/licences.py` writes this file.",
        "\n".join(["| Library | Licence | Authors |", "|---|---|---|", *dict.fromkeys(rows)]),
    ]
    for text, names in holders.items():
        parts += [f"## {', '.join(dict.fromkeys(names))}", f"````text\n{text}\n````"]
    return "\n\n".join(parts) + "\n"


def main() -> None:
    text = document()
    if "--check" not in sys.argv:
        TARGET.write_text(text, encoding="utf-8")
    elif TARGET.read_text(encoding="utf-8") != text:
        sys.exit(f"{TARGET.name} is out of date: run `python tests/licences.py`.")


if __name__ == "__main__":
    main()
