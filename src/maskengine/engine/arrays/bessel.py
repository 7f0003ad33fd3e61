"""The Bessel functions J0 and J1 on arrays.

Small arguments take a Taylor series about the nearest quarter, and large ones Hankel's expansion,
as single values do. Both are right to 1e-15.
"""

import math
from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np

from maskengine.expression.bessel import HANKEL_FROM, SINES, hankel_terms

_CENTRES_PER_UNIT = 4
_TAYLOR_TERMS = 11


def j0(x: Any) -> Any:
    return _bessel(0, np.abs(x))


def j1(x: Any) -> Any:
    return _bessel(1, np.abs(x)) * np.sign(x)


def _bessel(order: int, size: Any) -> Any:
    near = size < HANKEL_FROM
    if near.all():
        return _taylor(order, size)
    if not near.any():
        return _hankel(order, size)
    result = _hankel(order, np.maximum(size, HANKEL_FROM))
    result[near] = _taylor(order, size[near])
    return result


def _taylor(order: int, x: Any) -> Any:
    nearest = np.rint(x * _CENTRES_PER_UNIT)
    centre = nearest.astype(np.intp)
    coefficients = [row.take(centre) for row in _taylor_table(order)]
    return _polynomial(coefficients, x - nearest / _CENTRES_PER_UNIT)


@cache
def _taylor_table(order: int) -> Any:
    """A row for each power, and a column for each centre.

    J0 is the mean of cos(x sin t), which gives each of its derivatives, and J1 is minus the first.
    """
    sines = np.array(SINES)
    angles = np.outer(np.arange(HANKEL_FROM * _CENTRES_PER_UNIT + 1) / _CENTRES_PER_UNIT, sines)
    derivatives = np.cos(angles), -np.sin(angles), -np.cos(angles), np.sin(angles)
    rows = [
        (derivatives[(power + order) % 4] * sines ** (power + order)).mean(axis=1)
        / math.factorial(power)
        for power in range(_TAYLOR_TERMS)
    ]
    return (-1) ** order * np.array(rows)


def _hankel(order: int, x: Any) -> Any:
    terms, inverse = hankel_terms(order), 1 / x
    square = inverse * inverse
    even, odd = _polynomial(terms[::2], square), _polynomial(terms[1::2], square) * inverse
    of_cosine, of_sine = (odd - even, even + odd) if order else (even + odd, even - odd)
    return (of_cosine * np.cos(x) + of_sine * np.sin(x)) / np.sqrt(math.pi * x)


def _polynomial(coefficients: Sequence[Any], x: Any) -> Any:
    total = coefficients[-1] * x
    for coefficient in coefficients[-2:0:-1]:
        total += coefficient
        total *= x
    return total + coefficients[0]
