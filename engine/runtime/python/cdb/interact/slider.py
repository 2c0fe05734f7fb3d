"""Sliders, which stay at their initial value."""

from __future__ import annotations

import sys

__all__ = ["Slider", "slider"]


class Slider:
    """The value of the variable `name`, which Cadabra's notebook window lets the reader choose."""

    def __init__(
        self,
        name: str,
        value: float = 0,
        min_value: float = 0,
        max_value: float = 1,
        step_size: float = 0.1,
    ) -> None:
        self.params = {
            "value": value,
            "variable": name,
            "min_value": min_value,
            "max_value": max_value,
            "step_size": step_size,
        }
        # It is the window that sets the variable, so without one that is done here.
        vars(sys.modules["__main__"]).setdefault(str(name), value)

    def __repr__(self) -> str:
        return "{variable} = {value} (from {min_value} to {max_value})".format(**self.params)


def slider(
    name: str, value: float = 0, min_value: float = 0, max_value: float = 1, step_size: float = 0.1
) -> Slider:
    """Gives the variable `name` its initial `value`, unless the script has set it."""
    return Slider(name, value, min_value, max_value, step_size)
