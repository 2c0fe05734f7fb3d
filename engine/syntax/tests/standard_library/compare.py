"""Has each file of the library lowered, takes the hooks out again, and compares the trees."""

from __future__ import annotations

import ast
import json
import sys
import sysconfig
import tokenize
import warnings
from pathlib import Path

SAMPLE = [
    "dataclasses.py",
    "enum.py",
    "string.py",
    "textwrap.py",
    "tokenize.py",
    "test/test_fstring.py",
    "test/test_grammar.py",
    "test/test_named_expressions.py",
    "test/test_tstring.py",
    "test/test_type_aliases.py",
]


def is_call(node: object, name: str) -> bool:
    return isinstance(node, ast.Call) and isinstance(node.func, ast.Name) and node.func.id == name


def is_underscore(node: ast.AST) -> bool:
    return isinstance(node, ast.Name) and node.id == "_"


def shape(node: object) -> object:
    """The tree as plain data, without the calls that lowering adds."""
    if isinstance(node, list):
        return [shape(item) for item in without_hooks(node)]
    if not isinstance(node, ast.AST):
        return node
    if isinstance(node, ast.Call) and is_call(node, "__cdb_trace__"):
        return shape(node.args[1])
    fields = [shape(value) for _, value in ast.iter_fields(node)]
    if isinstance(node, (ast.Module, ast.ClassDef, ast.FunctionDef, ast.AsyncFunctionDef)):
        fields.append(ast.get_docstring(node, clean=False))
    return (
        type(node).__name__,
        getattr(node, "lineno", 0) if isinstance(node, ast.stmt) else 0,
        fields,
    )


def without_hooks(items: list[object]) -> list[object]:
    """Undoes the trace of `n += 1`, and what a final `;` does: it sets `_` and displays it."""
    kept: list[object] = []
    for item in items:
        call = item.value if isinstance(item, ast.Expr) else None
        if is_call(call, "__cdb_show__"):
            undo_underscore(kept)
        elif not (isinstance(call, ast.Call) and is_trace_of_target(call, kept)):
            kept.append(item)
    return kept


def is_trace_of_target(call: ast.Call, before: list[object]) -> bool:
    last = before[-1] if before else None
    if not (is_call(call, "__cdb_trace__") and isinstance(last, ast.AugAssign)):
        return False
    return ast.unparse(call.args[1]) == ast.unparse(last.target) and call.lineno == last.end_lineno


def undo_underscore(kept: list[object]) -> None:
    for at in reversed(range(len(kept))):
        item = kept[at]
        if isinstance(item, ast.Assign) and is_underscore(item.targets[0]):
            if len(item.targets) > 1:
                del item.targets[0]
            elif at > 0 and isinstance(kept[at - 1], ast.AugAssign):
                del kept[at]
            else:
                kept[at] = ast.copy_location(ast.Expr(item.value), item)
            return


def keeps_its_meaning(path: Path) -> bool:
    try:
        with tokenize.open(path) as file:
            text = file.read()
        expected = shape(ast.parse(text))
    except (SyntaxError, ValueError, RecursionError):
        return True  # The library's tests include files that are wrong on purpose.
    print(json.dumps(text), flush=True)
    try:
        lowered = json.loads(sys.stdin.buffer.readline())
        return all(python == text or shape(ast.parse(python)) == expected for python in lowered)
    except SyntaxError as error:
        print(error, error.text, file=sys.stderr)
        return False


def main() -> None:
    warnings.simplefilter("ignore")
    sys.setrecursionlimit(10_000)
    library = Path(sysconfig.get_path("stdlib"))
    paths = sorted(library.rglob("*.py")) if sys.argv[1] == "all" else [library / n for n in SAMPLE]
    paths = [path for path in paths if path.exists() and "site-packages" not in path.parts]
    changed = [str(path) for path in paths if not keeps_its_meaning(path)]
    print(f"{len(paths)} files, {len(changed)} changed", *changed, sep="\n", file=sys.stderr)
    sys.exit(bool(changed))


main()
