"""How far every level of a cut may rise before it fails, with a rule's tolerances.

Which samples a tolerance governs depends on the angles and on the shape of the pattern, never on
its level. So a cut that passes at one level passes at every lower one.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from maskengine.compliance.coverage import SIDES, Flags
from maskengine.compliance.limit_result import ROUNDING_DB, Share
from maskengine.compliance.lobes import Lobes
from maskengine.compliance.masks import Mask
from maskengine.compliance.options import Settings
from maskengine.errors import EvaluationError
from maskengine.patterns.model import Floats
from maskengine.rulefile import tree

_ROUNDING = 1e-7


@dataclass(frozen=True, eq=False)
class CutMargins:
    """Margins, NaN where not judged. `limited_deg` is how far from 0 the mask starts and ends.

    Along another axis than phi, the degrees are that axis's unit. There are no `lobes` there, so a
    share of peaks excuses nothing.
    """

    angles_deg: Floats
    margins_db: Floats
    lobes: Lobes | None
    limited_deg: tuple[float, float]
    step_deg: float
    complete: bool


@dataclass(frozen=True, eq=False)
class _Allowance:
    """A tolerance with its formulas worked out. It governs the samples `inside`."""

    source: tree.Tolerance
    share: float
    range_deg: tuple[float, float]
    inside: Flags
    in_range: Flags
    spilled: Flags
    excess_db: Floats
    spillover_db: Floats


def headroom(mask: Mask, cut: CutMargins, settings: Settings) -> tuple[float, tuple[Share, ...]]:
    """The rise in dB that still passes, and the use of each tolerance at the present level."""
    allowances = list(_allowances(mask, cut, settings))
    margins, lobes = cut.margins_db, cut.lobes
    allowed_db = np.zeros(len(margins))
    # A lobe counts where its peak is, even if its flank lies under the next tolerance of peaks.
    by_peaks = np.zeros(len(margins), dtype=bool)
    for allowance in allowances:
        by_peaks |= allowance.inside & ~allowance.spilled & (allowance.source.kind == "peaks")
    ceilings, shares = [], []
    for allowance in allowances:
        if lobes and allowance.source.kind == "peaks":
            counted = (allowance.inside & ~np.isnan(margins))[lobes.peaks] & ~lobes.is_main
            shared = by_peaks & lobes.members(counted) & ~lobes.members(lobes.is_main)
            groups = _of_peaks(allowance, cut, lobes, counted, shared)
        else:
            shared = allowance.inside & ~allowance.spilled
            groups = _of_angles(allowance, cut, shared)
        allowed_db = np.where(shared, allowance.excess_db, allowed_db)
        allowed_db = np.where(allowance.spilled, allowance.spillover_db, allowed_db)
        for side, least, weights, total in groups:
            budget = total * allowance.share / 100
            budget = math.floor(budget + _ROUNDING) if allowance.source.kind == "peaks" else budget
            ceilings.append(_ceiling(least, weights, budget))
            used = float(weights[least < -ROUNDING_DB].sum())
            shares.append(_share(allowance, side, used, budget, total))
    with np.errstate(invalid="ignore"):
        capped = np.where(np.isneginf(margins), margins, margins + allowed_db)
    return min([float(np.fmin.reduce(capped)), *ceilings]), tuple(shares)


def _ceiling(margins: Floats, weights: Floats, budget: float) -> float:
    """The margin of the first item that no longer fits the budget, taking the worst first."""
    order = np.argsort(margins)
    over = np.searchsorted(np.cumsum(weights[order]), budget + _ROUNDING, "right")
    ceiling = float(margins[order[over]]) if over < len(order) else math.inf
    return math.inf if math.isnan(ceiling) else ceiling


def _share(allowance: _Allowance, side: str, used: float, budget: float, total: float) -> Share:
    excess = float(allowance.excess_db.max())
    spillover = float(allowance.spillover_db.max()) if allowance.spilled.any() else None
    used, budget, total = (round(float(amount), 6) for amount in (used, budget, total))
    cap = excess if math.isfinite(excess) else None
    return Share(
        allowance.source.ref, allowance.source.kind, side, used, budget, total, cap, spillover
    )


def _allowances(mask: Mask, cut: CutMargins, settings: Settings) -> Iterator[_Allowance]:
    angles, phi = cut.angles_deg, np.abs(cut.angles_deg)
    clipped = np.clip(phi, *settings.angles_deg)
    asked = np.copysign(clipped, angles) if mask.signed else clipped
    free = np.ones(len(phi), dtype=bool)
    spillover = np.zeros(len(phi), dtype=bool)
    for first, last in settings.spillover_deg:
        spillover |= (angles >= first) & (angles <= last)

    def decibels(formula: tree.Formula | None, absent: float) -> Floats:
        return np.fmax(mask.value(formula, asked), 0) if formula else np.array([absent])

    def single(formula: tree.Formula | None, absent: float, largest: float = math.inf) -> float:
        values = mask.value(formula, asked) if formula else np.array([absent])
        if formula and not (0 <= values[0] <= largest and (values == values[0]).all()):
            raise EvaluationError(
                f"{formula.place}: in a tolerance of {mask.rule.id}, {formula.text} must be one "
                f"number from 0 to {largest:g}, the same at every angle"
            )
        return float(values[0])

    for tolerance in mask.definition.tolerances:
        holds = mask.holds(tolerance.when, asked)
        if not holds.any() or (tolerance.kind == "peaks" and not cut.lobes):
            continue
        start = max(single(tolerance.start, cut.limited_deg[0]), settings.angles_deg[0])
        end = min(single(tolerance.end, cut.limited_deg[1]), settings.angles_deg[1])
        # The mask's own ends are known only to the fineness of the grid, and need no test.
        in_range = (phi == clipped) & (phi >= start - _ROUNDING if tolerance.start else True)
        in_range &= phi <= end + _ROUNDING if tolerance.end else True
        inside = in_range & holds & free
        free &= ~inside
        if inside.any():
            yield _Allowance(
                tolerance,
                single(tolerance.share, 0, 100),
                (start, end),
                inside,
                in_range,
                inside & spillover & (tolerance.spillover is not None),
                decibels(tolerance.excess, math.inf),
                decibels(tolerance.spillover, 0),
            )


_Group = tuple[str, Floats, Floats, float]


def _of_peaks(
    allowance: _Allowance, cut: CutMargins, lobes: Lobes, counted: Flags, shared: Flags
) -> Iterator[_Group]:
    """For each side or for both: each lobe's margin, its weight of 1, and the number of peaks."""
    peaks = lobes.peaks
    least = lobes.least(np.where(shared, cut.margins_db, np.nan))
    in_range = allowance.inside & ~np.isnan(cut.margins_db)
    in_range &= ~(allowance.spilled & allowance.source.excludes_spillover)
    sides: dict[str, Flags] = {"both": np.ones(len(in_range), dtype=bool)}
    if allowance.source.each_side:
        sides = {side: sign * cut.angles_deg > 0 for side, sign in SIDES.items()}
    for side, here in sides.items():
        if side == "both" or (counted & here[peaks]).any():
            chosen = least[counted & here[peaks]]
            found = float((counted & lobes.distinct & (in_range & here)[peaks]).sum())
            room = _room(cut, lobes, in_range & here)
            yield side, chosen, np.ones(len(chosen)), min(found, room)


def _room(cut: CutMargins, lobes: Lobes, samples: Flags) -> float:
    """How many side lobes the aperture can make in the angles of these samples."""
    if lobes.width_deg is None:
        return math.inf
    extent_deg = np.diff(cut.angles_deg)[samples[1:] & samples[:-1]].sum()
    return float(math.ceil(extent_deg / lobes.width_deg))


def _of_angles(allowance: _Allowance, cut: CutMargins, shared: Flags) -> Iterator[_Group]:
    """For each side or for both: each sample's margin, the degrees it stands for, and the total."""
    angles, (start, end) = cut.angles_deg, allowance.range_deg
    # A sample stands for the angles half-way to its neighbours, but not for a hole in the data.
    halves = np.minimum(np.diff(angles) / 2, 2 * cut.step_deg)
    # The two ends of a full turn are neighbours, so -179.9 to 180 gives what -180 to 180 does.
    seam = (360 - (angles[-1] - angles[0])) / 2
    seam = seam if cut.lobes and seam <= 2 * cut.step_deg else 0.0
    low, high = angles - np.append(seam, halves), angles + np.append(halves, seam)
    phi = np.abs(angles)
    foreign = allowance.in_range & ~allowance.inside & (phi > start) & (phi < end)
    foreign |= allowance.spilled & allowance.source.excludes_spillover
    groups = []
    for side, sign in SIDES.items():
        if not (allowance.inside & (sign * angles > 0)).any():
            continue
        first, last = sorted((sign * start, sign * end))
        widths = np.clip(high, first, last) - np.clip(low, first, last)
        for at, turn in ((0, 360), (-1, -360)) if cut.lobes else ():
            widths[at] += np.ptp(np.clip([low[at] + turn, high[at] + turn], first, last))
        # Where data is missing the result is inconclusive anyway, and the rest may yet be clean.
        total = (widths.sum() if cut.complete else end - start) - widths[foreign].sum()
        here = shared & ((widths > 0) | (sign * angles > 0))
        # Even a sample that stands for no width must not be excused by a share of nothing.
        weights = np.maximum(widths[here], 2 * _ROUNDING)
        groups.append((side, cut.margins_db[here], weights, max(float(total), 0.0)))
    if allowance.source.each_side or not groups:
        yield from groups
    else:
        _, margins, degrees, totals = zip(*groups, strict=True)
        yield "both", np.concatenate(margins), np.concatenate(degrees), sum(totals)
