"""The Bessel functions J0 and J1 of a single value, without NumPy."""

import math
from functools import cache

# The size of argument from which Hankel's expansion is used.
HANKEL_FROM = 25.0
# Bessel's integral is periodic, so the midpoint rule is exact to rounding below that.
SINES = tuple(math.sin((k + 0.5) * math.pi / 40) for k in range(20))


def j0(x: float) -> float:
    if abs(x) < HANKEL_FROM:
        return math.fsum([math.cos(x * sine) for sine in SINES]) / len(SINES)
    return _hankel(0, abs(x))


def j1(x: float) -> float:
    if abs(x) < HANKEL_FROM:
        return math.fsum([sine * math.sin(x * sine) for sine in SINES]) / len(SINES)
    return _hankel(1, x) if x > 0 else -_hankel(1, -x)


@cache
def hankel_terms(order: int) -> tuple[float, ...]:
    """The factors of 1, 1/x, 1/x^2 and so on in Hankel's expansion for large arguments."""
    terms = [1.0]
    for k in range(1, 20):
        terms.append(terms[-1] * (4 * order**2 - (2 * k - 1) ** 2) / (8 * k) * (-1) ** (k + 1))
    return tuple(terms)


def _hankel(order: int, x: float) -> float:
    if not math.isfinite(x):
        return math.nan
    terms = [term * x**-power for power, term in enumerate(hankel_terms(order))]
    even, odd = math.fsum(terms[::2]), math.fsum(terms[1::2])
    of_cosine, of_sine = (odd - even, even + odd) if order else (even + odd, even - odd)
    return (of_cosine * math.cos(x) + of_sine * math.sin(x)) / math.sqrt(math.pi * x)
