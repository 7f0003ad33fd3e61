"""The search for numbers and ranges that a sentence gives."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from maskengine.audit.source.encoded import Limit
from maskengine.audit.source.evidence import MISSING, Evidence
from maskengine.audit.source.quantities import ANY_UNIT, Quantity
from maskengine.audit.source.shapes import is_distinctive, same
from maskengine.audit.source.text import Entry

# The most tokens between the two ends of a range, as in "1 GHz and about 70".
_RANGE_GAP = 6


def is_printed_as(measure: Limit, value: float, printed: Quantity, unit_optional: bool) -> bool:
    """A short number needs its unit beside it, unless `unit_optional`."""
    if not printed.unit:
        allowed = unit_optional or measure.unit in ("", ANY_UNIT) or is_distinctive(value)
        return allowed and same(printed.value, value)
    scale = measure.scale(printed.unit)
    return scale is not None and same(printed.value * scale, value)


def loose_quantities(entry: Entry) -> Iterator[Quantity]:
    """The line's quantities that are no bound of an inequality."""
    for each in entry.quantities:
        spans = (span for span in entry.statement.ranges if not span.dashed)
        if not any(span.start <= each.at < span.end for span in spans):
            yield each


def _is_cell(entry: Entry, number: Quantity) -> bool:
    """Whether it fills a cell of a table of values, whose unit is in the heading."""
    token = entry.statement.token
    first = number.at - (token(number.at - 1).kind == "sign")
    sides = [token(first - 1), token(number.at + 1)]
    fills = all(each.kind == "cell" or not each.text for each in sides)
    return fills and "\t" in entry.plain and bool(entry.clause.table) and not entry.statement.ranges


def find_number(
    measure: Limit, value: float, entries: Sequence[Entry], goes_up: bool | None = None
) -> Evidence:
    """`goes_up` says of a bound whether the number itself belongs with the values above it."""
    found = MISSING
    for entry in entries:
        for printed in loose_quantities(entry):
            in_cell = _is_cell(entry, printed)
            # On a line of its own, a short number is the mark of a footnote or of a figure's axis.
            said = in_cell or printed.unit or entry.statement.words > 1 or is_distinctive(value)
            if not (said and is_printed_as(measure, value, printed, unit_optional=in_cell)):
                continue
            if None in (goes_up, printed.goes_up) or goes_up == printed.goes_up:
                return Evidence("matched", (entry.index,), shared=1)
            problem = f"the source puts {value:.12g} itself on the other side"
            found = Evidence("missing", (entry.index,), problem, 1)
    return found


@dataclass(frozen=True)
class Band:
    low: float
    high: float
    lines: tuple[int, ...]


def bands(measure: Limit, entries: Sequence[Entry]) -> list[Band]:
    """Each two numbers side by side that could be a range of this quantity, in the file's unit."""
    numbers = [each for entry in entries for each in loose_quantities(entry)]
    found = []
    for at, (first, second) in enumerate(pairwise(numbers)):
        opens_another = at + 2 < len(numbers) and numbers[at + 2].paired
        gap = second.at - first.at if first.line == second.line else second.at + 1
        if first.paired or opens_another or second.line - first.line > 1 or gap > _RANGE_GAP:
            continue
        units = [first.unit or second.unit, second.unit or first.unit]
        scales = [measure.scale(unit) if unit or not measure.unit else None for unit in units]
        if not units[0] and (second.paired or is_distinctive(first.value)):
            scales = [1.0, 1.0]
        if scales[0] is not None and scales[1] is not None:
            low, high = sorted((first.value * scales[0], second.value * scales[1]))
            found.append(Band(low, high, (first.line, second.line)))
    return found


def find_band(measure: Limit, low: float, high: float, entries: Sequence[Entry]) -> Evidence:
    """One printed range, or several that adjoin."""
    printed = sorted(bands(measure, entries), key=lambda band: band.low)
    reached = [Band(low, low, ())]
    for band in printed:
        if start := next((each for each in reached if same(each.high, band.low)), None):
            reached.append(Band(low, band.high, start.lines + band.lines))
    whole = [each for each in reached[1:] if same(each.high, high)]
    if whole:
        return Evidence("matched", min(whole, key=lambda each: len(each.lines)).lines, shared=2)
    for band in printed:
        if same(band.low, low) or same(band.high, high):
            problem = f"the source has {band.low:.12g} to {band.high:.12g}"
            return Evidence("missing", band.lines, problem, 1)
    return MISSING
