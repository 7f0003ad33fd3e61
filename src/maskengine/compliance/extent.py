"""Where a mask sets a limit along its own axis, and how much of that some data leaves out."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from maskengine.analysis.sampling import BESIDE, beside
from maskengine.compliance import tolerances
from maskengine.compliance.coverage import Flags, ranges
from maskengine.compliance.levels import Tolerate
from maskengine.compliance.limit_result import Share, ranges_text
from maskengine.compliance.masks import Mask
from maskengine.compliance.options import Settings
from maskengine.engine.roots import FAR, Range
from maskengine.engine.rule import Rule, profile
from maskengine.errors import MaskEngineError
from maskengine.patterns.model import Floats
from maskengine.rulefile.tree import Frozen
from maskengine.text.numbers import significant

EVERYWHERE = -math.inf, math.inf
_POINTS = 2001


@dataclass(frozen=True, eq=False)
class Extent:
    """A mask along its axis, within the span that was asked for.

    `domain` is what the rule accepts, and `edges` are its breakpoints. `curve` holds its limits on
    a fine grid. `limited` are the ranges with a limit, where an end that the rows leave open is
    infinite.
    """

    mask: Mask
    domain: Range
    span: Range
    edges: Floats
    curve: tuple[Floats, Floats]
    limited: tuple[Range, ...]

    def limits(self, positions: Floats) -> Floats:
        """The limit at each position, NaN where there is none."""
        return _limits(self.mask, self.domain, self.span, positions)[0]

    def touches(self, starts: Floats, ends: Floats) -> Flags:
        """Which of these intervals have a limit somewhere inside."""
        found = np.zeros(len(starts), dtype=bool)
        for low, high in self.limited:
            found |= (starts < high) & (ends > low)
        return found

    def missing(self, covered: Sequence[Range], to_last_edge: bool = False) -> list[str]:
        """The gap, if any, where there is a limit and no data.

        An open end is needed only as far as the data goes or, `to_last_edge`, as the rows do.
        """
        reach = [end for span in covered for end in span]
        reach += self.edges.tolist() if to_last_edge else []
        first, last = min(reach, default=math.inf), max(reach, default=-math.inf)
        left = []
        for low, high in self.limited:
            start = first if low == -math.inf and first < high else low
            end = last if high == math.inf and last > low else high
            for begins, stops in sorted(covered):
                if _is_before(start, min(begins, end)):
                    left.append((start, min(begins, end)))
                start = max(start, stops)
            if _is_before(start, end):
                left.append((start, end))
        where = ranges_text(left, self.mask.axis_unit) if left else ""
        return [f"{self.mask.rule.id} holds from {where}, where there is no data"] if left else []

    @property
    def is_open(self) -> bool:
        return any(math.isinf(end) for span in self.limited for end in span)

    def tolerate(self, positions: Floats, complete: bool) -> Tolerate:
        """How the rule's shares of the axis excuse the samples at these positions."""

        def headroom(margins: Floats) -> tuple[float, tuple[Share, ...]]:
            judged = ~np.isnan(margins)
            x = positions[judged]
            step = float(np.median(np.diff(positions)))
            ends = float(np.abs(x).min()), float(np.abs(x).max())
            found = tolerances.CutMargins(x, margins[judged], None, ends, step, complete)
            settings = Settings((0.0, math.inf), (), False, 0.0, None)
            return tolerances.headroom(self.mask, found, settings)

        return headroom


def _is_before(first: float, second: float) -> bool:
    """Whether one position is below another by more than rounding."""
    return first < second and not math.isclose(first, second, rel_tol=10 * BESIDE, abs_tol=BESIDE)


def _limits(mask: Mask, domain: Range, span: Range, positions: Floats) -> tuple[Floats, str]:
    x = positions if mask.signed else np.abs(positions)
    taken = np.minimum(np.abs(x), np.abs(360 - x)) if _folds(mask) else x
    asked = (taken >= domain[0]) & (taken <= domain[1])
    asked &= (positions >= span[0]) & (positions <= span[1])
    limits = np.full(len(x), np.nan)
    values, reason = mask.limits(x[asked]) if asked.any() else (None, "has no limit in that span")
    if values is not None:
        limits[asked] = values
    return limits, reason


def _folds(mask: Mask) -> bool:
    return mask.definition.inputs[mask.axis].fold


def find_extent(mask: Mask, data: Range, span: Range = EVERYWHERE) -> Extent | str:
    """The mask round data that runs over this range or, when it has no limit at all, the reason."""
    if reason := mask.out_of_scope():
        return reason
    parts = [p for p in profile(mask.rule, mask.axis, mask.given).stretches() if not p.refused]
    domain = parts[0].low, parts[-1].high
    edges = np.array([part.low for part in parts[1:]])
    low, high = domain
    if not mask.signed:
        domain = max(low, 0.0), high
        edges = np.r_[edges[edges >= 0], [low] if low > 1 / FAR else []]
        edges, low = np.union1d(-edges, edges), -high
    elif _folds(mask) and data[0] < 0:
        edges, low = np.union1d(-edges, edges), -high
    marks = np.array([*edges, *data, *(end for end in span if math.isfinite(end))])
    beyond = float(np.ptp(marks)) / 10
    first = low if low > -FAR else marks.min() - beyond
    last = high if high < FAR else marks.max() + beyond
    points = np.linspace(first, last, _POINTS), np.linspace(*data, _POINTS), marks, *beside(marks)
    # The limits for a percentage of time change most in its last decimals.
    near_all = 100 - np.geomspace(1e-5, 100, _POINTS if mask.axis_unit == "%" else 0)
    grid = np.unique(np.concatenate([*points, near_all]).clip(first, last))
    limits, reason = _limits(mask, domain, span, grid)
    if reason:
        return reason
    limited = [[_tidy(end) for end in ends] for ends in ranges(grid, ~np.isnan(limits))]
    for at, bound, outwards in ((0, low, -1), (-1, high, 1)):
        is_asked = not np.isnan(limits[at]) and math.isinf(span[at])
        if is_asked and (abs(bound) >= FAR or _goes_on(mask, bound, outwards)):
            limited[at][at] = outwards * math.inf
    edges = edges[(edges >= span[0]) & (edges <= span[1])]
    return Extent(mask, domain, span, edges, (grid, limits), tuple((a, b) for a, b in limited))


def _tidy(end: float) -> float:
    """An end that was found beside a breakpoint, as the breakpoint itself."""
    short = significant(end, 7) if abs(end) > BESIDE else 0.0
    return short if abs(short - end) <= 2 * BESIDE * max(abs(end), not short) else end


def _goes_on(mask: Mask, bound: float, outwards: int) -> bool:
    """Whether the rows give a limit beyond a bound of the input, and so have no end there."""
    definition, declared = mask.definition, mask.definition.inputs[mask.axis]
    free = replace(declared, min=None, max=None, above=None, below=None, fold=False)
    unbounded = Rule(replace(definition, inputs=Frozen({**definition.inputs, mask.axis: free})))
    position = bound + outwards * max(abs(bound), 1.0) / 1000
    with suppress(MaskEngineError):
        inputs = mask.inputs(position if mask.signed else abs(position))
        return not np.isnan(unbounded.evaluate(**inputs).values).any()
    return False
