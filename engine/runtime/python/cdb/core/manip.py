"""Rearranging equations and inequalities. Whatever returns its argument changes it in place."""

from __future__ import annotations

import itertools
from collections.abc import Callable

from cadabra2 import Ex, ExNode, _requests
from cadabra2 import post_process as post_process  # Looked up by name, after each step made here.
from cadabra2._algorithms import ALGORITHMS

from cdb._parts import bare, factors_of, product_of, sum_of, terms_of
from cdb.utils.node import n_args, nth_arg

__all__ = [
    "add_through",
    "apply_through",
    "eq_to_subrule",
    "get_basis_component",
    "get_factor",
    "get_lhs",
    "get_rhs",
    "isolate",
    "multiply_through",
    "n_args",
    "nth_arg",
    "swap_sides",
    "to_lhs",
    "to_rhs",
]

_RELATIONS = (r"\equals", r"\unequals", r"\less", r"\greater")
_MIRRORED = {r"\less": r"\greater", r"\greater": r"\less"}


def eq_to_subrule(ex: Ex) -> Ex:
    """A new rule that replaces the right side of an equation by its left side."""
    if ex.head() != r"\equals":
        raise ValueError("eq_to_subrule called on expression which is not an equation")
    rule = swap_sides(ex.copy())
    rule.top().name = r"\arrow"
    return rule


def get_lhs(ex: Ex) -> Ex:
    """A copy of the left side of an equation, inequality or rule."""
    return _sides(ex, "get_lhs")[0]


def get_rhs(ex: Ex) -> Ex:
    """A copy of the right side of an equation, inequality or rule."""
    return _sides(ex, "get_rhs")[1]


def swap_sides(ex: Ex) -> Ex:
    """Exchanges the sides, and turns an inequality round."""
    ex[1], ex[0] = _sides(ex, "swap_sides")
    _mirror(ex)
    return ex


def multiply_through(ex: Ex, factor: Ex | float, auto_distribute: bool = False) -> Ex:
    """Multiplies both sides from the left. A negative number turns an inequality round."""
    multiplier = Ex(factor)
    _through(
        ex,
        "multiply_through",
        lambda side: _times(multiplier, side),
        mirrors=_is_negative_number(multiplier),
    )
    if auto_distribute:
        ALGORITHMS["distribute"](ex)
    return ex


def add_through(ex: Ex, factor: Ex | float) -> Ex:
    """Adds the same terms to both sides."""
    return _through(ex, "add_through", lambda side: side + Ex(factor))


def apply_through(ex: Ex, op: Ex) -> Ex:
    r"""Replaces each side by `op`, with that side in place of its `#`, as in `\partial_{m}{#}`."""
    if not any(op["#"]):
        raise ValueError(f"apply_through: `{op}` needs a # to mark the place of each side")
    return _through(ex, "apply_through", lambda side: op.copy()._step(_requests.fill, side))


def get_factor(node: Ex | ExNode, term: Ex) -> Ex | None:
    """What multiplies `term` in a product, or None if `term` is neither a factor nor all of it."""
    product = Ex(node)
    if 1 < len(factors_of(term)) < len(factors_of(product)):
        return None
    return _cofactor(product, term)


def get_basis_component(ex: Ex, basis: Ex) -> Ex:
    """The coefficient of `basis` in a sum, or in each side of an equation. `ex` stays as it is."""
    if ex.head() == r"\equals":
        return _through(
            ex.copy(), "get_basis_component", lambda side: get_basis_component(side, basis)
        )
    cofactors = (_cofactor(term, basis) for term in terms_of(ex))
    component = sum_of(cofactor for cofactor in cofactors if cofactor is not None)
    ALGORITHMS["collect_terms"](component)
    return component


def to_rhs(ex: Ex, *parts: Ex, match_type: str = "all") -> Ex:
    """Moves terms to the right side: all of them, unless some `parts` are named.

    A term moves if it has a part as a factor ("all"), is a numerical multiple of one ("numeric"),
    or equals one ("exact").
    """
    return _move(ex, "to_rhs", 0, parts, match_type)


def to_lhs(ex: Ex, *parts: Ex, match_type: str = "all") -> Ex:
    """Moves terms to the left side, chosen as in `to_rhs`."""
    return _move(ex, "to_lhs", 1, parts, match_type)


def isolate(ex: Ex, term: Ex, divide_through: bool = True) -> Ex:
    """Gathers the multiples of `term` alone on the left, then divides by its coefficient."""
    solved = _move(ex.copy(), "isolate", 0, (), "all")
    left = to_lhs(solved, term)[0]
    # factor_out works on sums only, so a single term goes in as two halves.
    half = Ex("1/2") * left
    left = ALGORITHMS["factor_out"](left if left.head() == r"\sum" else half + half, bare(term))
    solved[0] = left
    if divide_through:
        divisor = _cofactor(left, term)
        if divisor is None or not bare(term).matches(factors_of(left)[0]):
            raise RuntimeError(
                f"isolate: `{term}` is no factor that can be taken out of the terms of `{ex}`"
            )
        solved[0] = term
        solved[1] = _quotient(solved[1], divisor)
        if divisor.mult() < 0 and ex.head() in _MIRRORED:
            # The other factors count as positive, so the sign of the coefficient decides.
            _mirror(solved)
    solved.cleanup()
    ex.top().replace(solved)
    return ex


def _sides(ex: Ex, function: str) -> tuple[Ex, Ex]:
    count = n_args(ex)
    if count != 2 or len(ex) != 2:
        raise ValueError(
            f"{function} called on expression whose top node contains {count} arguments, 2 required"
        )
    return ex[0], ex[1]


def _mirror(ex: Ex) -> None:
    ex.top().name = _MIRRORED.get(ex.head(), ex.head())


def _is_negative_number(ex: Ex) -> bool:
    return ex.head() == "1" and ex.mult() < 0


def _through(ex: Ex, function: str, change: Callable[[Ex], Ex], mirrors: bool = False) -> Ex:
    is_list = ex.head() == r"\comma"
    if not is_list and ex.head() not in (*_RELATIONS, r"\arrow"):
        raise ValueError(
            f"{function} called on expression which is not an equation, inequality or rule"
        )
    changed = [
        _through(ex[at], function, change, mirrors) if is_list else change(ex[at])
        for at in range(len(ex))
    ]
    for at, part in enumerate(changed):
        ex[at] = part
    if mirrors:
        _mirror(ex)
    ex.cleanup()
    return ex


def _cofactor(product: Ex, part: Ex) -> Ex | None:
    factors = factors_of(product)
    wanted = bare(part)
    coefficient = product.mult() / part.mult()
    if wanted.matches(bare(product)):
        return Ex(coefficient)
    for chosen in itertools.combinations(range(len(factors)), len(factors_of(part))):
        if wanted.matches(product_of(1, (factors[at] for at in chosen))):
            return product_of(
                coefficient, (factor for at, factor in enumerate(factors) if at not in chosen)
            )
    return None


def _times(factor: Ex, side: Ex) -> Ex:
    """Unlike `*`, this checks the indices of the product."""
    return Ex("@(factor) @(side)")


def _quotient(dividend: Ex, divisor: Ex) -> Ex:
    return Ex("@(dividend)/@(divisor)")


_MATCHES: dict[str, Callable[[Ex, Ex], bool]] = {
    "all": lambda term, part: get_factor(term, part) is not None,
    "numeric": lambda term, part: bare(part).matches(bare(term)),
    "exact": lambda term, part: term == part,
}


def _move(ex: Ex, function: str, source: int, parts: tuple[Ex, ...], match_type: str) -> Ex:
    if ex.head() not in _RELATIONS or len(ex) != 2:
        raise ValueError(f"{function} called on expression which is not an equation or inequality")
    if match_type not in _MATCHES:
        raise ValueError(
            f"{function}: match_type is 'all', 'numeric' or 'exact', not {match_type!r}"
        )
    staying, moving = (terms_of(ex[source]), []) if parts else ([], terms_of(ex[source]))
    for part in parts:
        moves = [_MATCHES[match_type](term, part) for term in staying]
        chosen = list(itertools.compress(staying, moves))
        # Scripts depend on the order in which Cadabra appends them.
        moving += chosen if part.head().endswith("??") else reversed(chosen)
        staying = [term for term, moved in zip(staying, moves) if not moved]
    ex[source] = sum_of(staying)
    ex[1 - source] = sum_of([ex[1 - source], *(Ex(-1) * term for term in moving)])
    if not parts:
        ex.cleanup()
    return ex
