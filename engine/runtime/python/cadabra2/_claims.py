"""Has the engine check each statement that is marked `# cdbls: verify`.

The statement `step(ex)` becomes `with __cdb_claim__(line, "", ["step", "ex"]): step(ex)`.
"""

from __future__ import annotations

import ast
import builtins
import gc
import sys
from itertools import groupby
from types import FrameType

from . import _requests
from ._expression import Ex
from ._kernel import current_kernel, look_up


class Claim:
    """Expressions that are changed in place are compared by the engine, which holds them all.

    One that is assigned is compared with its origin: in `new = f(old)` that is `old`, and in
    `ex := ...` the earlier `ex`.
    """

    def __init__(self, line: int, assigned: str, mentioned: list[str]) -> None:
        self.line = line
        self.assigned = assigned
        self.frame = sys._getframe(1)
        names = [assigned] if assigned in mentioned else [*mentioned, assigned]
        values = (look_up(self.frame, name) for name in names if assigned)
        self.origin = next((value.copy() for value in values if _is_quantity(value)), None)

    def __enter__(self) -> None:
        _send_edits(self.frame)
        _requests.claim_begins()

    def __exit__(self, failure: object, *_details: object) -> None:
        _send_edits(self.frame)
        made = look_up(self.frame, self.assigned)
        pair = [self.origin, made] if self.origin is not None and isinstance(made, Ex) else []
        _requests.claim_ends(current_kernel(self.frame), None if failure else self.line, pair)


def with_claims(python: str, file: str, claims: list[list[int]]) -> ast.Module:
    """`claims` has the first and last line of each marked statement."""
    vars(builtins).update(__cdb_claim__=Claim)

    def claimed_line(statement: ast.stmt) -> int | None:
        if "__cdb_pause__" in _names(statement):
            return None
        return next((first for first, last in claims if first <= statement.lineno <= last), None)

    module = ast.parse(python, file)
    for node in list(ast.walk(module)):
        for field in ("body", "orelse", "finalbody"):
            block = getattr(node, field, None)
            # The body of `for x in y: f(x)` is on the line of its header, which is marked already.
            if isinstance(block, list) and not (isinstance(node, ast.stmt) and claimed_line(node)):
                groups = [(line, list(group)) for line, group in groupby(block, claimed_line)]
                block.clear()
                for line, group in groups:
                    block += [_wrapped(line, group)] if line else group
    return module


def _wrapped(line: int, statements: list[ast.stmt]) -> ast.stmt:
    first = statements[0]
    targets = getattr(first, "targets", [getattr(first, "target", None)])
    is_assignment = isinstance(first, (ast.Assign, ast.AugAssign))
    # Lowering assigns each call's result to `_`.
    names = [each.id for each in targets if isinstance(each, ast.Name) and each.id != "_"]
    assigned = names[0] if names and is_assignment else ""
    mentioned = [assigned] if isinstance(first, ast.AugAssign) else _names(first)
    wrapper = ast.parse(f"with __cdb_claim__({line}, {assigned!r}, {mentioned!r}): pass").body[0]
    assert isinstance(wrapper, ast.With)
    for node in ast.walk(wrapper):
        ast.copy_location(node, first)
    wrapper.body = statements
    return wrapper


def _names(statement: ast.stmt) -> list[str]:
    """The variables that it reads, in written order."""
    names = [node for node in ast.walk(statement) if isinstance(node, ast.Name)]
    names.sort(key=lambda name: (name.lineno, name.col_offset))
    return [name.id for name in names if isinstance(name.ctx, ast.Load)]


def _is_quantity(value: object) -> bool:
    return isinstance(value, Ex) and value != Ex() and value.head() != r"\arrow"


def _send_edits(frame: FrameType) -> None:
    """What cursors have changed reaches the engine only when it is next used."""
    for value in (*frame.f_globals.values(), *gc.get_objects()):
        if type(value) is Ex:
            value._wire()
