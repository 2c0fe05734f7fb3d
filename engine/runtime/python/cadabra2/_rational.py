"""The type of a coefficient. Both choices are slow to import, so this is loaded on first use."""

try:
    from gmpy2 import mpq as Rational
except ImportError:
    from fractions import Fraction as Rational

__all__ = ["Rational"]
