"""Assumptions about scalars."""

from __future__ import annotations

from cadabra2 import _requests
from cadabra2._expression import Ex
from cadabra2._kernel import current_kernel


def assume(conditions: Ex) -> None:
    """Declares inequalities and equations that scalars obey from here on, in this scope.

    Under `assume($M > 0, r > 2 M$)`, roots, powers, logarithms and absolute values simplify. Under
    `assume($e**3 = 0$)`, series in `e` are cut as they are computed. Conditions that contradict
    each other, or earlier ones, are an error, and none of them is kept.
    """
    if not isinstance(conditions, Ex):
        kind = type(conditions).__name__
        raise TypeError(f"assume() takes maths such as $r > 0$, not a value of type {kind}")
    _requests.assume(current_kernel(), conditions)
