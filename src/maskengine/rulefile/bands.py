"""Segments that list separate frequency bands, and so need no rows for what lies between them."""

from typing import NamedTuple

from maskengine.expression import tree as syntax
from maskengine.rulefile import tree
from maskengine.rulefile.input_domain import with_unit
from maskengine.text.numbers import show_value
from maskengine.units import find_unit

_MOST_LISTED = 12
# A gap looks like a slip of the pen under these shares of its frequency and of the bands beside it.
_SLIVER_OF_FREQUENCY, _SLIVER_OF_BAND = 0.003, 0.05


class Band(NamedTuple):
    """A row's range of the input `over`, and whether it includes each end."""

    low: float
    high: float
    has_low: bool
    has_high: bool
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


def are_separate(below: Band, above: Band) -> bool:
    """Whether the gap between two bands is meant.

    A row that leaves out an end leaves it to a neighbour, so a gap there is a wrong bound or a
    missing row.
    """
    narrower = min(band.high - band.low for band in (below, above))
    sliver = min(_SLIVER_OF_FREQUENCY * above.low, _SLIVER_OF_BAND * narrower)
    return below.has_high and above.has_low and above.low - below.high > sliver


def _band(rule: tree.Definition, condition: syntax.Node) -> Band | None:
    if isinstance(condition, syntax.Name) and (named := rule.where.get(condition.name)):
        return _band(rule, named.body.node) if isinstance(named.body, tree.Formula) else None
    is_and = isinstance(condition, syntax.Operation) and condition.operator == "and"
    # Each comparison as its lesser side and its greater, and whether they may be equal.
    pairs: list[tuple[syntax.Node, syntax.Node, bool]] = []
    for test in condition.children if is_and else (condition,):
        if not isinstance(test, syntax.Comparison) or {"==", "!="} & set(test.operators):
            return None
        for at, sign in enumerate(test.operators):
            lesser, greater = test.operands[at : at + 2][:: 1 if sign[0] == "<" else -1]
            pairs.append((lesser, greater, "=" in sign))
    for order in (pairs, pairs[::-1]):
        match order:
            case [(start, syntax.Name(name), has_low), (syntax.Name(again), end, has_high)]:
                low, high = _number(rule, start), _number(rule, end)
                is_input = name not in rule.where and name not in rule.document.constants
                declared = rule.inputs.get(name) if is_input and name == again else None
                if declared and _is_frequency(declared) and low and high and 0 < low <= high:
                    return Band(low, high, has_low, has_high, declared)
    return None


def _number(rule: tree.Definition, node: syntax.Node) -> float | None:
    if isinstance(node, syntax.Name) and node.name in rule.document.constants:
        return rule.document.constants[node.name].value
    return node.value if isinstance(node, syntax.Number) else None


def _is_frequency(declared: tree.Input) -> bool:
    unit = find_unit(declared.unit)
    return unit is not None and unit.kind == "frequency"
