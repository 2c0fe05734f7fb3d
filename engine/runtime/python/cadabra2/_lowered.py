"""The functions that lowered Cadabra code calls, and what the engine gives for such code."""

from __future__ import annotations

import builtins

import _cdbls

from . import _display, _requests, _tracing
from ._expression import Ex
from ._kernel import caller

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator

    from ._requests import Lowered


def install() -> None:
    vars(builtins).update(
        __cdb_maths__=maths,
        __cdb_show__=_display.show,
        __cdb_converge__=converge,
        __cdb_begin__=_tracing.begin,
        __cdb_trace__=_tracing.trace,
    )


def python_of(lowered: Lowered, file: str) -> str:
    """Raises what is wrong with the file, if the engine has given that instead."""
    if isinstance(lowered, str):
        return lowered
    message, line, span = lowered
    error = SyntaxError(message, (file, line, None, None))
    vars(error)["cdbls_place"] = file, span
    raise error


def maths(text: str, offset: int) -> Ex:
    """Maths written in a file, `offset` bytes from its start."""
    try:
        return Ex(text)
    except RuntimeError as error:
        # Unless it comes from other maths, in a `post_process`.
        if "cdbls_place" not in vars(error) and "cdbls_span" in vars(error):
            span = vars(error)["cdbls_span"] or [0, len(text.encode())]
            file = caller().f_code.co_filename
            vars(error)["cdbls_place"] = file, [offset + end for end in span]
        raise


def converge(ex: Ex, current: Callable[[], Ex]) -> Iterator[None]:
    if not isinstance(ex, Ex):
        raise TypeError(f"converge works on an Ex, not on a value of type {type(ex).__name__}")
    ex.reset()
    rounds = 0
    growth = [0, 0, 0]
    while current().changed():
        if rounds:
            growth = _requests.growth(current(), growth)
        rounds += 1
        if rounds > _cdbls.round_limit:
            limit = _cdbls.round_limit
            raise RuntimeError(f"converge: the expression still changes after {limit} rounds.")
        yield
