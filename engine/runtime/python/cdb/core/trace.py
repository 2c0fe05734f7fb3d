"""Traces."""

from __future__ import annotations

from cadabra2 import Ex, ExNode
from cadabra2 import post_process as post_process  # Looked up by name, after each step made here.
from cadabra2._properties import PROPERTIES

from cdb._parts import factors_of, product_of, sum_of, terms_of
from cdb.utils.develop import inherit_kernel
from cdb.utils.node import empty_sum, n_indices, nth_child

__all__ = ["combine_traces"]
# Scripts get these too from Cadabra's module, with `import *`.
__all__ += ["empty_sum", "inherit_kernel", "n_indices", "nth_child"]


def combine_traces(ex: Ex) -> Ex:
    """Writes the traces in each sum as one, in place. Factors without indices go inside."""
    _combine_below(ex.top())
    ex.cleanup()
    return ex


def _combine_below(node: ExNode) -> None:
    for argument in node.args():
        _combine_below(argument)
    if node.name != r"\sum":
        return
    others: list[Ex] = []
    traced: dict[str, list[Ex]] = {}
    for term in terms_of(node.ex()):
        split = _as_trace(term)
        if split:
            traced.setdefault(split[0], []).append(split[1])
        else:
            others.append(term)
    if traced:
        node.replace(
            sum_of([*others, *(_trace(name, sum_of(terms)) for name, terms in traced.items())])
        )


def _as_trace(term: Ex) -> tuple[str, Ex] | None:
    """The name and argument of a single trace that equals the term."""
    factors = factors_of(term)
    traces = [at for at, factor in enumerate(factors) if PROPERTIES["Trace"].get(factor)]
    if len(traces) != 1:
        return None
    before = factors[: traces[0]]
    trace = factors[traces[0]]
    after = factors[traces[0] + 1 :]
    if len(trace) != 1 or n_indices(trace) or not all(map(_is_scalar, before + after)):
        return None
    return trace.head(), product_of(term.mult(), [*before, trace[0], *after])


def _is_scalar(factor: Ex) -> bool:
    operators = (
        PROPERTIES["ImplicitIndex"],
        PROPERTIES["NonCommuting"],
        PROPERTIES["SelfNonCommuting"],
    )
    return not any(n_indices(node) or any(kind.get(node) for kind in operators) for node in factor)


def _trace(name: str, argument: Ex) -> Ex:
    trace = Ex(1)
    trace.top().name = name
    trace.top().append_child(argument)
    return trace
