"""The arrays that numerical evaluation gives."""

from __future__ import annotations

from array import array
from typing import Any


class NTensor:
    """An array of real or complex numbers. `numpy.array` takes it."""

    def __init__(self, shape: tuple[int, ...], is_real: bool, floats: bytes) -> None:
        self.shape = shape
        self._is_real = is_real
        self._floats = floats

    def is_real(self) -> bool:
        return self._is_real

    def tolist(self) -> Any:
        """Nested lists of numbers; without any axis, one number."""
        floats = array("d", self._floats)
        items: list[Any] = list(
            floats if self._is_real else map(complex, floats[::2], floats[1::2])
        )
        for length in reversed(self.shape):
            items = [items[start : start + length] for start in range(0, len(items), length)]
        return items[0]

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Any:
        import numpy

        values = numpy.frombuffer(self._floats, float if self._is_real else complex)
        return numpy.array(values.reshape(self.shape), dtype)

    def __repr__(self) -> str:
        return _written(self.tolist())


NTensor.__module__ = "cadabra2"


def _written(value: Any) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(_written, value))}]"
    if isinstance(value, complex):
        return f"{value.real:g} {'-' if value.imag < 0 else '+'} {abs(value.imag):g}i"
    return f"{value:g}"
