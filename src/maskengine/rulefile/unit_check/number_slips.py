"""Slips that show in a bare number: a power of ten pasted flat, and degrees among radians."""

import math
import re
from collections.abc import Iterator, Sequence

from maskengine.rulefile.unit_check.dimensions import Inferred
from maskengine.rulefile.unit_check.terms import Term, is_written_out
from maskengine.text.numbers import MINUS_SIGNS

_TIMES = "*×·⋅∙∗"
_TEN_MINUS = rf"(10 ?[-{MINUS_SIGNS}] ?([0-9]{{1,2}}))"
# 2.5 * 10-3, or 2.5 × 10 – 3.
_FLAT_FACTOR = re.compile(rf"(?:[{_TIMES}/] *(?=10 ?-[0-9])|\.[0-9]+ *× *){_TEN_MINUS}(?![0-9.])")
# 10-3 as a whole formula or a whole side of a comparison, where nobody would write it for 7.
_FLAT_ALONE = re.compile(
    rf"(?:^|[<>=≤≥≠]|\b(?:and|or|not)\b) *(?!10 ){_TEN_MINUS}(?= *(?:$|[<>=!≤≥≠]|and\b|or\b))"
)
# 3 × 108: a mantissa, then a 10 that has run into its exponent.
_RUN_TOGETHER = re.compile(
    rf"(?<![\w.^])[1-9](?:\.[0-9]+)? *[{_TIMES}] *(10([2-9]|1[0-9]))(?![\w.]| *(?:\^|\*\*))"
)


def flat_powers(text: str) -> Iterator[tuple[str, str, tuple[int, int]]]:
    """The message, hint and span of each power of ten that may have lost its raised exponent."""
    for power in (*_FLAT_FACTOR.finditer(text), *_FLAT_ALONE.finditer(text)):
        message = f"'{power[1]}' is read as a subtraction, but may be a power of ten"
        hint = f"write 10^-{power[2]}, or to subtract put brackets round what comes before"
        if power.re is _FLAT_ALONE:
            hint = f"write 10^-{power[2]}, or else {10 - int(power[2])}"
        yield message, hint, power.span(1)
    for power in _RUN_TOGETHER.finditer(text):
        message = f"'{power[1]}' is read as one number, but may be a power of ten"
        yield message, f"write 10^{power[2]}, or else {power[1]}.0", power.span(1)


def looks_like_degrees(term: Term) -> bool:
    """Whether a term is a whole number that is over a turn in radians, but not in degrees."""
    if not term.unit or term.unit.value is None or not is_written_out(term.node):
        return False
    return math.tau < abs(term.unit.value) <= 360 and term.unit.value % 1 == 0


def degrees_among_radians(terms: Sequence[Term]) -> list[Term]:
    """Of terms that share a unit, such numbers, if the others are plain angles in radians."""
    units = [term.unit for term in terms if not term.unit or term.unit.value is None]
    is_plain = units and all(map(_is_plain_angle, units))
    return [term for term in terms if is_plain and looks_like_degrees(term)]


def _is_plain_angle(unit: Inferred | None) -> bool:
    """A phase, such as `diameter / wavelength * radians(phi)`, may well be of several turns."""
    return bool(unit and unit.exact and len(unit.sources) == 1 and unit.usual_name == "rad")
