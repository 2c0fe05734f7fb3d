"""SymPy objects from the engine's terms, and back. A term is `[kind, name, *terms]`.

Nothing is parsed, so a symbol called `E`, `I` or `zeta` stays a symbol.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any

import sympy
from sympy.core.function import AppliedUndef, FunctionClass

from . import _installation

Term = list[Any]

LONGEST_SHOWN = 500
CONSTANTS = {"I": sympy.I, "pi": sympy.pi, "oo": sympy.oo}
# What SymPy offers besides its classes of functions.
OPERATORS: dict[str, Callable[..., Any]] = {
    **{
        name: getattr(sympy, name)
        for name in "Add Mul Pow Eq Ne Lt Gt Matrix Subs Sum Min Max".split()
    },
    **{name: getattr(sympy, name) for name in "sqrt cbrt diff integrate".split()},
    "bigO": sympy.Order,
    "list": lambda *entries: list(entries),
    # A symbol of which `assume` has said that it is positive, negative or real.
    "Assumed": lambda symbol, fact: sympy.Symbol(symbol.name, **{fact.name: True}),
}
RELATIONS = {"==": "Eq", "!=": "Ne", "<": "Lt", ">": "Gt", "<=": "Le", ">=": "Ge"}

_answers: dict[tuple[str, ...], Term] = {}


def apply(function: str, arguments: str, term: Term) -> Term:
    """The engine calls this in the middle of a step, once for each scalar."""
    key = function, arguments, repr(term), _installation.state
    if key not in _answers:
        _answers[key] = describe(_applied(function, arguments, term), as_printed=True)
    return _answers[key]


def build(term: Term) -> Any:
    try:
        return _build(term)
    except Exception as error:
        raise _failure(_shown(term), error) from error


def describe(value: Any, as_printed: bool) -> Term:
    """Factors come in the order in which SymPy prints them, or else in the reverse of its own."""

    def named(name: str, parts: Iterable[object]) -> Term:
        return ["named", name, *(describe(part, as_printed) for part in parts)]

    if isinstance(value, dict):
        return ["named", "list", *(named("rule", pair) for pair in value.items())]
    if isinstance(value, (list, tuple, sympy.Tuple, sympy.FiniteSet)) or value is sympy.EmptySet:
        return named("list", value)
    if isinstance(value, sympy.MatrixBase):
        return named("Matrix", [value.tolist()])
    value = sympy.sympify(value, strict=True)
    if isinstance(value, (sympy.Rational, sympy.Float)):
        return ["number", str(value) if value.is_Rational else repr(float(value))]
    if value is sympy.E:
        return named("exp", [1])
    if value is -sympy.oo:
        return named("Mul", [-1, sympy.oo])
    if value.is_Atom:
        is_constant = any(value is constant for constant in CONSTANTS.values())
        return [
            "named" if is_constant else "symbol",
            value.name.replace("_", "") if value.is_Dummy else str(value),
        ]
    if value.is_Add:
        return named("Add", value.as_ordered_terms())
    if value.is_Mul:
        return _quotient(value) if as_printed else named("Mul", reversed(value.args))
    if isinstance(value, sympy.Derivative):
        return named("diff", [value.expr, *value.variables])
    if isinstance(value, sympy.Integral):
        *inner, outer = value.limits
        integrand = sympy.Integral(value.function, *inner) if inner else value.function
        return named("integrate", [integrand, outer if len(outer) > 1 else outer[0]])
    if isinstance(value, sympy.Order):
        return named("bigO", [value.expr])
    _, *rest = named(
        RELATIONS[value.rel_op] if value.is_Relational else type(value).__name__, value.args
    )
    return ["undefined" if isinstance(value, AppliedUndef) else "named", *rest]


def _applied(function: str, arguments: str, term: Term) -> Any:
    if term[:2] != ["named", "Assuming"]:
        return _called(function, arguments, term)
    # The scalar comes first, and then the relations that the script has assumed.
    scalar, *relations = term[2:]
    facts = [fact for fact in map(build, relations) if fact is not sympy.true]
    with sympy.assuming(*facts):
        result = _called(function, arguments, scalar)
        try:
            return sympy.refine(result) if isinstance(result, sympy.Expr) else result
        except Exception:
            # Refining only shortens a result that is right as it is.
            return result


def _called(function: str, arguments: str, term: Term) -> Any:
    try:
        value = _build(term)
        if not function:
            return value
        applied = getattr(type(value) if isinstance(value, sympy.MatrixBase) else sympy, function)
        if not arguments:
            return applied(value)
        names = {str(symbol): symbol for symbol in value.free_symbols}
        names |= {call.name: call.func for call in value.atoms(AppliedUndef)}
        return sympy.parse_expr(
            f"function__(value__, {arguments})", names | {"function__": applied, "value__": value}
        )
    except Exception as error:
        raise _failure(
            f"{function}({', '.join(filter(None, [_shown(term), arguments]))})", error
        ) from error


def _build(term: Term) -> Any:
    kind, name, *parts = term
    if kind == "number":
        return (
            sympy.Rational(name)
            if name.lstrip("-").replace("/", "").isdigit()
            else sympy.Float(float(name))
        )
    if kind == "symbol":
        return sympy.Symbol(name)
    if kind == "named" and not parts and name in CONSTANTS:
        return CONSTANTS[name]
    arguments = [_build(part) for part in parts]
    known = getattr(sympy, name, None)
    if kind == "named" and name in OPERATORS:
        return OPERATORS[name](*arguments)
    if kind == "named" and isinstance(known, FunctionClass) and len(arguments) in known.nargs:
        return known(*arguments)
    return sympy.Function(name)(*arguments)


def _quotient(product: Any) -> Term:
    """A product as SymPy prints it: the number, the numerator, and one over the denominator."""
    coefficient, rest = product.as_coeff_Mul()
    above = [describe(coefficient, as_printed=True)]
    below = []
    for factor in rest.as_ordered_factors():
        if factor.is_Pow and factor.exp.as_coeff_Mul()[0].is_negative:
            below.append(
                [
                    "named",
                    "Pow",
                    *(describe(part, as_printed=True) for part in (factor.base, -factor.exp)),
                ]
            )
        else:
            above.append(describe(factor, as_printed=True))
    reciprocal = [["named", "Pow", ["named", "Mul", *below], ["number", "-1"]]] if below else []
    return ["named", "Mul", *above, *reciprocal]


def _shown(term: Term) -> str:
    _, name, *parts = term
    shown = [_shown(part) for part in parts]
    if operator := {"Add": " + ", "Mul": "*", "Pow": "**"}.get(name) if parts else None:
        return f"({operator.join(shown)})"
    return f"{name}({', '.join(shown)})" if parts else str(name)


def _failure(sent: str, error: Exception) -> RuntimeError:
    sent = sent if len(sent) <= LONGEST_SHOWN else sent[:LONGEST_SHOWN] + " ..."
    return RuntimeError(f"SymPy failed on {sent}\n{type(error).__name__}: {error}")
