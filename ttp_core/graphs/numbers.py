"""Exact numbers. In floating point 0.1 + 0.2 is not 0.3, and a flow algorithm may chase the gap for ever."""

import math
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from numbers import Integral, Rational, Real

from ttp_core import tables
from ttp_core.errors import InputError

Number = int | Fraction | float  # in exact work, the only float is infinity


def exact(value: object, what: str, *, unlimited: bool = False) -> Number:
    """The whole number or fraction that `value` stands for. A float is read to 15 digits.

    Raises `InputError`, calling the value `what`, unless it is a finite number, or is infinity and
    `unlimited` is true.

    >>> exact(0.1 + 0.2, "the cost"), exact(1 / 3, "the cost"), exact(2.0, "the cost")
    (Fraction(3, 10), Fraction(1, 3), 2)
    """
    if type(value) is int:
        return value
    if isinstance(value, bool) or not isinstance(value, Real | Decimal):
        raise InputError(f"{what} must be a number, not {value!r}.")
    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, Rational):
        meant = Fraction(int(value.numerator), int(value.denominator))
    elif math.isfinite(value):
        meant = Fraction(value) if isinstance(value, Decimal) else _meant_by(float(str(value)))
    elif unlimited and float(value) == math.inf:
        return math.inf
    else:
        raise InputError(f"{what} must be a finite number, not {value}.")
    return meant.numerator if meant.denominator == 1 else meant


@lru_cache(maxsize=4096)
def _meant_by(value: float) -> Fraction:
    if value.is_integer():
        return Fraction(value)
    decimal = Fraction(f"{value:.15g}")
    if decimal == Fraction(f"{value:.13g}"):
        return decimal
    simple = Fraction(value).limit_denominator(1000)
    return simple if math.isclose(simple, value, rel_tol=1e-15) else decimal


def written(value: Number) -> str:
    """Write an exact number as it was most likely typed.

    >>> written(Fraction(-3, 10)), written(Fraction(1, 3)), written(math.inf)
    ('−0.3', '1/3', '∞')
    """
    if isinstance(value, Fraction) and (10**6 % value.denominator == 0 or value.denominator > 1000):
        value = float(value)
    return tables.number(value, decimals=15 if -1e-4 < value < 1e-4 else 6)
