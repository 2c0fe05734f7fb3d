"""Writing, testing and timing algorithms in Python."""

from __future__ import annotations

import functools
import sys
import time
from collections.abc import Callable
from datetime import timedelta
from types import FrameType
from typing import Any

import _cdbls
from cadabra2 import Ex, ExNode, Kernel, _kernel, result_t
from cadabra2 import post_process as post_process  # Looked up by name, after each step made here.

__all__ = ["Algorithm", "CadabraTestError", "algo", "inherit_kernel", "test_algo", "time_algo"]


class Algorithm:
    """Walks an expression. A subclass defines `apply`, and usually `can_apply`."""

    def __init__(self, ex: Ex) -> None:
        self.ex = ex

    def can_apply(self, node: ExNode) -> bool:
        return True

    def apply(self, node: ExNode) -> Any:
        """Edits the node, and returns `result_t.changed` or `result_t.unchanged`."""
        raise NotImplementedError(f"{type(self).__name__} defines no apply()")

    def apply_generic(self, deep: bool = True, repeat: bool = False, depth: int = 0) -> Any:
        """Visits children before their parent, as the built-in algorithms do."""

        def visit(node: ExNode, level: int) -> bool:
            descends = level < depth if depth else deep
            changes = [visit(child, level + 1) for child in node.children()] if descends else []
            return (level >= depth and self._changes(node)) or any(changes)

        return self._sweep(lambda top: visit(top, 0), repeat)

    def apply_pre_order(self, repeat: bool = False) -> Any:
        """Visits a parent first, and its children only if it has not changed."""

        def visit(node: ExNode) -> bool:
            return self._changes(node) or sum(map(visit, node.children())) > 0

        return self._sweep(visit, repeat)

    def _changes(self, node: ExNode) -> bool:
        result = self.apply(node) if self.can_apply(node) else result_t.unchanged
        if not isinstance(result, result_t):
            raise TypeError(
                f"an algorithm returns result_t.changed or result_t.unchanged, not {result!r}"
            )
        if result is result_t.error:
            raise RuntimeError("the algorithm returned result_t.error")
        return result is result_t.changed

    def _sweep(self, visit: Callable[[ExNode], bool], repeat: bool) -> Any:
        rounds = 0
        while (repeat or not rounds) and visit(self.ex.top()):
            self.ex.cleanup()
            self.ex._state = result_t.changed
            rounds += 1
            if rounds > _cdbls.round_limit:
                raise RuntimeError(
                    f"The expression still changes after {_cdbls.round_limit} rounds."
                )
        return result_t.changed if rounds else result_t.unchanged


def algo(definition: Any = None, /, *, pre_order: bool = False) -> Callable[..., Any]:
    """Makes an algorithm of a function of a node, or of a subclass of `Algorithm`."""
    if definition is None:
        return functools.partial(algo, pre_order=pre_order)

    class OfFunction(Algorithm):
        def __init__(self, ex: Ex, *arguments: Any, **keywords: Any) -> None:
            super().__init__(ex)
            self.arguments = arguments
            self.keywords = keywords

        def apply(self, node: ExNode) -> Any:
            return definition(node, *self.arguments, **self.keywords)

    @functools.wraps(definition, updated=())
    def algorithm(
        ex: Ex,
        *arguments: Any,
        deep: bool = True,
        repeat: bool = False,
        depth: int = 0,
        **keywords: Any,
    ) -> Ex:
        walker = (definition if isinstance(definition, type) else OfFunction)(
            ex, *arguments, **keywords
        )
        if pre_order:
            walker.apply_pre_order(repeat)
        else:
            walker.apply_generic(deep, repeat, depth)
        return ex

    return algorithm


class CadabraTestError(AssertionError):
    """A function under `test_algo` did not return what was expected."""


def test_algo(
    expected: Ex, throw_on_fail: bool = False
) -> Callable[[Callable[..., Ex]], Callable[..., Ex]]:
    """Decorates a function so that each call prints whether it returned `expected`."""

    def decorate(function: Callable[..., Ex]) -> Callable[..., Ex]:
        @functools.wraps(function)
        def tested(*arguments: Any, **keywords: Any) -> Ex:
            produced = function(*arguments, **keywords)
            if produced == expected:
                print(f"{function.__name__} passed")
                return produced
            print(f"{function.__name__} FAILED\n  Expected: {expected}\n  Produced: {produced}")
            if throw_on_fail:
                raise CadabraTestError(f"{function.__name__} returned {produced}, not {expected}")
            return produced

        return tested

    return decorate


def time_algo(
    algo: Callable[..., object], ex: Ex, *args: object, iterations: int = 100
) -> timedelta:
    """The mean time of a call on a copy of `ex`. Without `--no-cache`, this times the cache."""
    copies = [ex.copy() for _ in range(iterations)]
    started = time.perf_counter()
    for copy in copies:
        algo(copy, *args)
    return timedelta(seconds=(time.perf_counter() - started) / iterations)


def inherit_kernel() -> Kernel:
    """The scope of declarations of the nearest caller that has its own, or else the global one."""
    frame: FrameType | None = sys._getframe(1)
    while frame and "__cdbkernel__" not in frame.f_locals:
        frame = frame.f_back
    kernel: Kernel = frame.f_locals["__cdbkernel__"] if frame else _kernel.global_kernel
    return kernel
