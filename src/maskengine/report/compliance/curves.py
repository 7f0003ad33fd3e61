"""What the plots of a check show, whichever library draws them."""

from collections.abc import Sequence

import numpy as np

from maskengine.compliance import LimitResult
from maskengine.compliance.emissions import is_by_offset
from maskengine.compliance.limit_result import OFF_AXIS, hertz_text, limit_cells
from maskengine.patterns import Cut
from maskengine.patterns.model import Floats
from maskengine.report.compliance.content import Panel

Span = tuple[float, float]
ANGLE_LABEL = "Angle off the axis (deg)"
EXCESS = "#b3261e"
MASK_COLOURS = ("#000000", "#009E73", "#E69F00", "#CC79A7", "#56B4E9")
_MOST_POINTS = 1600
# An envelope has no value where its points are further apart than this.
_HOLE_DEG = 1.5
_DEPTH_DB, _HIGHEST_MARGIN_DB = 40.0, 30.0


def levels_of(panel: Panel) -> tuple[Floats, str]:
    """The levels to draw, and their unit. Under masks in several units, they are the cut's own."""
    if panel.cut and len({limit.unit for limit in panel.limits}) != 1:
        return panel.cut.levels, panel.cut.unit
    return panel.limits[0].samples.levels, panel.limits[0].unit


def level_label(panel: Panel) -> str:
    unit = levels_of(panel)[1]
    quantity = "Gain" if unit.lower() in ("dbi", "dbd") else "E.i.r.p."
    return f"{quantity if panel.cut else 'Level'} ({unit})"


def axis_label(limit: LimitResult) -> str:
    """What the traces under a limit run along."""
    along = limit.axis.replace("_", " ").capitalize()
    if limit.frequency_hz and is_by_offset(limit.axis):
        along += f" from {hertz_text(limit.frequency_hz)}"
    return f"{along} ({limit.axis_unit})".removesuffix(" ()")


def limit_label(limit: LimitResult) -> str:
    rule, _, verdict, margin, angle, _ = limit_cells(limit)
    return f"{rule}: {verdict}" + (f", {margin} at {angle}" if limit.samples_judged else "")


def mask_over(limit: LimitResult, levels: Floats) -> tuple[Floats, Floats]:
    """A limit's mask on the scale of these levels, and on both sides of an antenna's axis."""
    phi, mask = limit.mask
    mask = mask + (levels[0] - limit.samples.levels[0])
    if phi[0] >= 0 and limit.axis == OFF_AXIS:
        return np.r_[-phi[::-1], 0, phi], np.r_[mask[::-1], np.nan, mask]
    return phi, mask


def with_holes(cut: Cut, x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """A cut's points, with NaN where an envelope has no value."""
    holes = np.flatnonzero((np.diff(x) > _HOLE_DEG) & cut.envelope) + 1
    return np.insert(x, holes, np.nan), np.insert(y, holes, np.nan)


def heights(levels: Floats, limits: Sequence[LimitResult]) -> tuple[Span, Span]:
    """The levels and the margins to show. Deep nulls and wide margins decide nothing."""
    masks = [mask_over(limit, levels)[1] for limit in limits]
    shown = np.concatenate([[levels.max()], *masks])
    shown = shown[np.isfinite(shown)]
    floor = shown.min() - _DEPTH_DB if len(shown) > 1 else levels.max() - 2 * _DEPTH_DB
    top = min(max(levels.min(), floor), shown.min()) - 3, shown.max() + 3
    worst = [limit.worst_margin_db or 0.0 for limit in limits]
    least, most = max(min([0.0, *worst]), -200), max([0.0, *worst])
    return top, (least - 3, max(_HIGHEST_MARGIN_DB, most + 10))


def thinned(x: Floats, y: Floats, span: Span, most: int = _MOST_POINTS) -> tuple[Floats, Floats]:
    """The points in the span. Of very many, the extremes of each stretch, so no peak is lost."""
    first, last = np.searchsorted(x, span)
    x, y = x[max(first - 1, 0) : last + 1], y[max(first - 1, 0) : last + 1]
    if len(x) <= most:
        return x, y
    starts = np.unique(np.searchsorted(x, np.linspace(x[0], x[-1], most // 2)))
    extremes = np.column_stack([np.fmin.reduceat(y, starts), np.fmax.reduceat(y, starts)])
    return np.repeat(x[starts], 2), extremes.ravel()
