"""Segments that list separate frequency bands, and so need no rows for what lies between them."""

from typing import NamedTuple

from maskengine.expression import tree as syntax
from maskengine.rulefile import tree
from maskengine.rulefile.input_domain import limits, with_unit
from maskengine.text.numbers import show_value
from maskengine.units import find_unit

_FREQUENCY_WORDS = {"frequency", "freq", "f"}
_OFFSET_WORDS = ("offset", "delta", "separation", "spacing", "distance", "width", "from")
_MOST_LISTED = 12
# A gap looks like a slip of the pen under these shares of its frequency and of the bands beside it.
_SLIVER_OF_FREQUENCY, _SLIVER_OF_BAND = 0.003, 0.05


class Band(NamedTuple):
    """A row's range of the input `over`."""

    low: float
    high: float
    over: tree.Input


def bands_of(rule: tree.Definition, segments: tree.Segments) -> dict[tree.Row, Band]:
    """The band of each row; none unless all are fixed, two-sided ranges of one frequency input."""
    bands = {}
    for row in segments.rows:
        if not row.condition or not (band := _band(rule, row.condition.node)):
            return {}
        bands[row] = band
    return bands if len({band.over for band in bands.values()}) == 1 else {}


def bands_text(bands: dict[tree.Row, Band]) -> str:
    """Such as `10.7 to 12.75, 14 to 14.5 GHz`."""
    ends = sorted((band.low, band.high) for band in bands.values())
    spans = [f"{show_value(low)} to {show_value(high)}" for low, high in ends]
    if len(spans) > _MOST_LISTED:
        spans[_MOST_LISTED - 1 : -1] = ["..."]
    return with_unit(", ".join(spans), next(iter(bands.values())).over)


def is_sliver(below: Band, above: Band) -> bool:
    """Whether the gap between two bands is so narrow that they were probably meant to meet."""
    narrower = min(band.high - band.low for band in (below, above))
    return above.low - below.high <= min(
        _SLIVER_OF_FREQUENCY * above.low, _SLIVER_OF_BAND * narrower
    )


def _band(rule: tree.Definition, condition: syntax.Node) -> Band | None:
    if isinstance(condition, syntax.Name) and (named := rule.where.get(condition.name)):
        return _band(rule, named.body.node) if isinstance(named.body, tree.Formula) else None
    is_and = isinstance(condition, syntax.Operation) and condition.operator == "and"
    # Each comparison as its lesser side and its greater.
    pairs: list[tuple[syntax.Node, ...]] = []
    for test in condition.children if is_and else (condition,):
        if not isinstance(test, syntax.Comparison) or {"==", "!="} & set(test.operators):
            return None
        for at, sign in enumerate(test.operators):
            pairs.append(test.operands[at : at + 2][:: 1 if sign[0] == "<" else -1])
    for order in (pairs, pairs[::-1]):
        match order:
            case [(start, syntax.Name(name)), (syntax.Name(again), end)] if name == again:
                low, high = _number(rule, start), _number(rule, end)
                is_input = name not in rule.where and name not in rule.document.constants
                declared = rule.inputs.get(name) if is_input else None
                if declared and _is_frequency(declared) and low and high and 0 < low <= high:
                    return Band(low, high, declared)
    return None


def _number(rule: tree.Definition, node: syntax.Node) -> float | None:
    if isinstance(node, syntax.Name) and node.name in rule.document.constants:
        return rule.document.constants[node.name].value
    return node.value if isinstance(node, syntax.Number) else None


def _is_frequency(declared: tree.Input) -> bool:
    """Whether an input is a place in the spectrum. An offset or a width has the same units."""
    unit, name = find_unit(declared.unit), declared.name.lower()
    if not unit or unit.kind != "frequency" or any(word in name for word in _OFFSET_WORDS):
        return False
    return limits(declared)[0] > 0 or not _FREQUENCY_WORDS.isdisjoint(name.split("_"))
