"""Bessel functions of one float. SciPy's would load NumPy, which single values do without."""

import math

_SWITCH = 25.0
# Bessel's integral is periodic, so the midpoint rule is exact to rounding below the switch.
_SINES = tuple(math.sin((k + 0.5) * math.pi / 40) for k in range(20))


def j0(x: float) -> float:
    if abs(x) < _SWITCH:
        return math.fsum([math.cos(x * sine) for sine in _SINES]) / len(_SINES)
    return _far(0, abs(x))


def j1(x: float) -> float:
    if abs(x) < _SWITCH:
        return math.fsum([sine * math.sin(x * sine) for sine in _SINES]) / len(_SINES)
    return _far(1, x) if x > 0 else -_far(1, -x)


def _far(order: int, x: float) -> float:
    """Hankel's expansion for large arguments."""
    if not math.isfinite(x):
        return math.nan
    series = term = 1 + 0j
    for k in range(1, 20):
        term *= 1j * (4 * order**2 - (2 * k - 1) ** 2) / (8 * k * x)
        series += term
    phase = complex(math.cos(x), math.sin(x)) * (1 - 1j) * (-1j) ** order
    return (series * phase).real / math.sqrt(math.pi * x)
