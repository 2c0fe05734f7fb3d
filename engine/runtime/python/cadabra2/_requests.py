"""One typed function for each request of the engine, under the request's own name.

The groups follow the files of `src/session`. A test holds the names to the engine's list.
"""

# The engine's answers have no static type: these signatures are where they get one.
# mypy: disable-error-code="no-any-return"

from __future__ import annotations

from ._engine import Handle, Id, Operand, call, note

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Mapping, Sequence
    from typing import Any, TypedDict, Union

    # What every step starts with: the kernel, the expression that it changes, and whether the
    # default `post_process` is in force. A step answers whether the expression changed.
    Target = tuple[Handle, Handle, bool]
    # An integer, a float, or a numerator and a denominator.
    Number = Union[int, float, Sequence[int]]
    # What SymPy's objects cross as; see `_sympy_terms`.
    Term = list[Any]
    # The Python that a file stands for, or the message, line and span of what is wrong with it.
    Lowered = Union[str, tuple[str, int, list[int]]]
    # A property's kind, its title, its objects, its arguments, and what else it can tell.
    Description = tuple[str, str, Id, Id, dict[str, Any]]

    class Job(TypedDict):
        file: str
        arguments: list[str]
        folder: str | None
        import_paths: list[str]
        records_tags: bool
        checks_claims: bool
        relays_output: bool
        displays_are_results: bool
        reports_files: bool
        takes_checkpoints: bool


# Answers that hold until the next declaration, by the question. Cursors ask the same ones often.
remembered: dict[object, Any] = {}


# Steps


def pulled_names(text: str) -> list[str]:
    return call("pulled_names", text)


def parse(kernel: Handle, text: str, pulled: Mapping[str, Operand], collects: bool) -> Id:
    return call("parse", kernel, text, pulled, collects)


def clean_up(target: Target) -> bool:
    return call("clean_up", *target)


# Algorithms


def apply(
    target: Target, algorithm: str, arguments: Sequence[object], keywords: Mapping[str, object]
) -> bool:
    return call("apply", *target, algorithm, arguments, keywords)


def parameters(algorithm: str) -> list[tuple[str, str, bool, object]]:
    """After `ex`: the name and type of each, whether it may be left out, and its default."""
    return call("parameters", algorithm)


# Expressions


def arithmetic(kernel: Handle, operator: str, left: Operand, right: Operand) -> Id:
    return call("arithmetic", kernel, operator, left, right)


def list_of(parts: Sequence[Operand]) -> Id:
    """One list of their entries."""
    return call("list_of", parts)


def copy(ex: Operand) -> Id:
    return call("copy", ex)


def head(ex: Operand) -> tuple[str, Number, int]:
    """The name and coefficient of the top node, and the number of its children."""
    return call("head", ex)


def integer(ex: Operand) -> int:
    return call("integer", ex)


def hash_of(ex: Operand) -> int:
    return call("hash_of", ex)


def equals(left: Operand, right: Operand) -> bool:
    return call("equals", left, right)


def matches(kernel: Handle, pattern: Operand, ex: Operand) -> bool:
    return call("matches", kernel, pattern, ex)


def children(ex: Operand) -> list[Id]:
    return call("children", ex)


def child(ex: Operand, position: int) -> Id:
    return call("child", ex, position)


def some_children(ex: Operand, positions: Sequence[int]) -> Id:
    """The top node over only these."""
    return call("some_children", ex, positions)


def set_child(ex: Handle, position: int, new: Operand) -> None:
    call("set_child", ex, position, new)


def fill(target: Target, filling: Operand) -> bool:
    """Puts it in the place of each `#`, with its dummies out of the way."""
    return call("fill", *target, filling)


def encode(ex: Operand) -> bytes:
    return call("encode", ex)


def decode(kernel: Handle, state: bytes | str) -> Id:
    """From what `encode` gave, or from the `input_form()` that Cadabra pickles."""
    return call("decode", kernel, state)


def growth(ex: Operand, record: Sequence[int]) -> list[int]:
    """Adds a round of `converge` to its record, and fails if the expression keeps growing."""
    return call("growth", ex, *record)


def printed(kernel: Handle, ex: Operand, form: str, parent: str | None) -> str:
    """With the brackets that a parent of that name calls for."""
    return call("printed", kernel, ex, form, parent)


# Trees


def tree(ex: Handle) -> tuple[bytes, bool]:
    """The marshalled form of `_tree`, and whether it has been edited since its last clean-up."""
    return call("tree", ex)


def inherits_indices(kernel: Handle, node: Operand) -> bool:
    return call("inherits_indices", kernel, node)


def is_value(kernel: Handle, index: Operand) -> bool:
    """Whether it is a number or a coordinate, which is not summed over when repeated."""
    return call("is_value", kernel, index)


def compare(left: Operand, right: Operand, ignores_position: bool) -> str:
    """The name of a member of `match_t`."""
    return call("compare", left, right, ignores_position)


# Declarations


def new_scope(with_built_ins: bool) -> Id:
    return call("new_scope", with_built_ins)


def declare(kernel: Handle, kind: str, objects: Operand, arguments: Operand | None) -> Description:
    remembered.clear()
    return call("declare", kernel, kind, objects, arguments)


def assume(kernel: Handle, conditions: Operand) -> None:
    remembered.clear()
    call("assume", kernel, conditions)


def declare_geometry(
    kernel: Handle, metric: Operand, keywords: Sequence[tuple[str, Operand]]
) -> None:
    remembered.clear()
    call("declare_geometry", kernel, metric, keywords)


def declaration(
    kernel: Handle, ex: Operand, kinds: Sequence[str], label: str, ignores_position: bool
) -> Description | None:
    """The first of one of these kinds that covers `ex`."""
    return call("declaration", kernel, ex, kinds, label, ignores_position)


def declarations(kernel: Handle) -> list[Description]:
    return call("declarations", kernel)


def fresh_index(members: Operand, ex: Operand) -> Id:
    return call("fresh_index", members, ex)


# Components


def component(target: Target, values: Operand) -> bool:
    return call("component", *target, values)


def entries_as_rules(target: Target) -> bool:
    return call("entries_as_rules", *target)


def without_zero_entries(target: Target) -> bool:
    return call("without_zero_entries", *target)


# SymPy


def installation(identity: str) -> None:
    """Names all in this Python on which SymPy's answers depend. It is part of each step's key."""
    note("installation", identity)


def to_sympy(kernel: Handle, ex: Operand) -> Term:
    return call("to_sympy", kernel, ex)


def from_sympy(target: Target, term: Term, sources: Sequence[Operand]) -> bool:
    """Names are spelled as in the `sources`."""
    return call("from_sympy", *target, term, sources)


def sympy_scalars(setting: bool | None) -> bool:
    return call("sympy_scalars", setting)


# Numerics. Complex numbers cross as bytes: pairs of native floats.


def nevaluate(
    kernel: Handle, ex: Operand, variables: Sequence[Operand], axes: Sequence[bytes]
) -> tuple[bool, bytes]:
    """Whether all values are real, and the values: then without their imaginary parts."""
    return call("nevaluate", kernel, ex, variables, axes)


def nval(target: Target, variables: Sequence[Operand], values: bytes) -> bool:
    return call("nval", *target, variables, values)


def nintegrate(
    kernel: Handle,
    ex: Operand,
    variables: Sequence[Operand],
    constants: bytes,
    ends: tuple[float, float],
) -> tuple[float, float]:
    """Over the first variable. Gives the real and the imaginary part."""
    return call("nintegrate", kernel, ex, variables, constants, *ends)


def ndsolve(
    target: Target,
    names: Sequence[Operand],
    values: Sequence[float],
    variable: Operand,
    ends: tuple[float, float],
    stop: Operand,
) -> bool:
    return call("ndsolve", *target, names, values, variable, *ends, stop)


def function_domain(ex: Operand) -> list[tuple[Id, float, float]]:
    return call("function_domain", ex)


# Lowering


def lower_main(with_pauses: bool) -> Lowered:
    return call("lower_main", with_pauses)


def lower(file: str, text: str | None = None, is_imported: bool = True) -> Lowered:
    """Reads the file, unless its text is given."""
    return call("lower", file, text, is_imported)


def plain_python(file: str, text: str | None) -> Lowered:
    """As `lower`, in terms of Cadabra's own interface."""
    return call("plain_python", file, text)


def is_unfinished(text: str) -> bool:
    """Whether the last statement lacks its terminator, a `$` or a bracket."""
    return call("is_unfinished", text)


def unsaved_text(file: str) -> str | None:
    """What the editor holds of a file, if that is not on the disk."""
    return call("unsaved_text", file)


# The script


def job(process: int) -> Job:
    return call("job", process)


def tag(name: str, text: str) -> None:
    note("tag", name, text)


def claims() -> list[list[int]]:
    """The first and last line of each statement that is marked `# cdbls: verify`."""
    return call("claims")


def claim_begins() -> None:
    call("claim_begins")


def claim_ends(kernel: Handle, line: int | None, old_and_new: Sequence[Operand]) -> None:
    """`line` is None if the statement failed."""
    call("claim_ends", kernel, line, old_and_new)


def output(stream: int, line: int | None, data: bytes) -> None:
    note("output", stream, line, data)


def file(path: str, is_written: bool) -> None:
    note("file", path, is_written)


def subprocess(nanoseconds: int) -> None:
    note("subprocess", nanoseconds)


def save_figure(png: bytes) -> str:
    return call("save_figure", png)


def figure(line: int, path: str) -> None:
    note("figure", line, path)


def finish(used_sympy: bool, outcome: Sequence[object]) -> None:
    call("finish", used_sympy, *outcome)


# Statements


def statement(
    place: tuple[int, int, float], kernel: Handle, calls_before: int, value: Operand | None
) -> None:
    """`place` is its first line, its last line and its seconds."""
    note("statement", *place, kernel, calls_before, value)


def statement_text(place: tuple[int, int, float], text: str, latex: list[str] | None) -> None:
    note("statement_text", *place, text, latex)


# Other processes


def fork() -> str:
    """The path of a socket, on which a copy of this session waits for a forked process."""
    return call("fork")


def checkpoint(line: int, size: int) -> bool:
    """Whether there is room for a paused copy of this process. It is then told to connect."""
    return call("checkpoint", line, size)


def script_starts() -> str | None:
    """In a process that goes on from a checkpoint, gives the Python that is still to run."""
    return call("script_starts")


def launcher() -> tuple[str, str]:
    """The folder from which a new Python can import `cadabra2`, and the program that it needs."""
    return call("launcher")
