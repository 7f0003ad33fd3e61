"""The caution for a value outside an input's usual range, with what may have been meant."""

import math
from collections.abc import Iterator

from maskengine.rulefile import tree
from maskengine.rulefile.input_domain import with_unit
from maskengine.text.numbers import show_value
from maskengine.units import convert, find_unit, linear_map

# The units in which a bare number may have been meant, the likelier first.
_SISTER_UNITS = (
    *("MHz", "GHz", "kHz", "Hz"),
    *("cm", "mm", "m", "km"),
    *("cm2", "m2"),
    *("deg", "arcmin", "rad"),
    *("s", "ms", "min", "h"),
    *("W", "mW", "kW"),
    *("%", "1"),
)
_MOST_GUESSES = 2


def unusual_text(declared: tree.Input, value: float, guess: bool) -> str:
    low, high = declared.usual or (-math.inf, math.inf)
    usual = with_unit(f"{show_value(low)} to {show_value(high)}", declared)
    given = with_unit(f"{declared.name} = {show_value(value, 10)}", declared)
    fitting = [text for text, meant in _readings(declared, value) if low <= meant <= high]
    question = f"; did you mean {' or '.join(fitting[:_MOST_GUESSES])}?"
    return f"{given} is outside the usual {usual}{question if guess and fitting else ''}"


def _readings(declared: tree.Input, value: float) -> Iterator[tuple[str, float]]:
    """What else a bare number may have meant: in words, and as a number in the input's unit."""
    unit, number = find_unit(declared.unit), show_value(value, 10)
    if unit and unit.decibel and value > 0:
        level = 10 * math.log10(value)
        yield f"{show_value(level, 3)} {declared.unit}, which is {number} as a linear value", level
    for sister in _SISTER_UNITS if declared.type == "number" else ():
        if linear_map(sister, declared.unit):
            meant = convert(value, sister, declared.unit)
            in_own_unit = with_unit(show_value(meant, 10), declared)
            yield in_own_unit if sister == "1" else f"{number} {sister} ({in_own_unit})", meant
