"""Whether the samples of a cut show its side lobes wherever there is a limit."""

import math

import numpy as np
from numpy.typing import NDArray

from maskengine.compliance.limit_result import ranges_text
from maskengine.patterns.model import Floats

Flags = NDArray[np.bool_]
Indices = NDArray[np.intp]
SIDES = {"positive": 1, "negative": -1}
# Lobes widen away from the axis, so beyond this angle the step may double.
FAR_DEG = 20.0
_COARSEST_DEG, _UNKNOWN_BEAM_DEG = 1.0, 0.5
# With a step of a whole lobe, every sample could lie in a null.
_OF_A_LOBE = 0.75
# Positions are often written with few digits, which makes even steps look uneven.
STEP_SLACK = 1.02


def widest_step_deg(lobe_deg: float | None) -> float:
    return _UNKNOWN_BEAM_DEG if lobe_deg is None else min(_COARSEST_DEG, _OF_A_LOBE * lobe_deg)


def hidden_db(step_deg: float, lobe_deg: float) -> float:
    """How far a lobe shaped as a cosine peaks above two samples that lie on either side of it."""
    if step_deg >= lobe_deg:
        return math.inf
    return -20 * math.log10(math.cos(math.pi / 2 * step_deg / lobe_deg))


def runs(flags: Flags) -> tuple[Indices, Indices]:
    """The first and the last index of each run of true values."""
    changes = np.flatnonzero(np.diff(flags, prepend=False, append=False))
    return changes[::2], changes[1::2] - 1


def ranges(grid: Floats, flags: Flags) -> tuple[tuple[float, float], ...]:
    first, last = runs(flags)
    return tuple(zip(grid[first].tolist(), grid[last].tolist(), strict=True))


def find_coverage(
    angles_deg: Floats, grid: Floats, limited: Flags, step_deg: float, exact: bool
) -> tuple[list[str], tuple[str, ...]]:
    """The sides of the axis that cover the mask and, when neither does, why not.

    `limited` tells which angles of the fine `grid` have a limit. In an `exact` pattern, a step
    that is too wide is a range with no data.
    """
    faults = {
        side: _faults(sign * angles_deg[::sign], grid, limited, step_deg, exact)
        for side, sign in SIDES.items()
    }
    sides = [side for side, (count, _) in faults.items() if not count]
    # One side would be enough, so the better one shows what is needed.
    return sides, min(faults.values(), key=lambda fault: fault[0])[1]


def signed_gaps(
    angles_deg: Floats, grid: Floats, limited: Flags, step_deg: float, exact: bool
) -> tuple[str, ...]:
    """Why a mask with two sides of its own is not covered. Here `grid` has both signs."""
    gaps: list[str] = []
    for side, sign in SIDES.items():
        here = sign * grid >= 0
        half = np.abs(grid[here][::sign]), limited[here][::sign]
        faults = _faults(sign * angles_deg[::sign], *half, step_deg, exact)[1]
        gaps += [f"on the {side} side, {fault}" for fault in faults]
    return tuple(gaps)


def _faults(
    angles: Floats, grid: Floats, limited: Flags, step_deg: float, exact: bool
) -> tuple[float, tuple[str, ...]]:
    """How much of the mask one side leaves out, and how in words."""
    if len(angles) > 1:
        # A sweep may stop one step short of the axis or of the back, where it meets the other side.
        start = [0.0] if 0 < angles[0] <= (angles[1] - angles[0]) * STEP_SLACK else []
        end = [180.0] if 0 < 180 - angles[-1] <= (angles[-1] - angles[-2]) * STEP_SLACK else []
        angles = np.concatenate([start, angles, end]) if start or end else angles
    missing = limited & ((grid < angles[0]) | (grid > angles[-1]))
    before = angles[np.maximum(np.searchsorted(angles, grid, "right") - 1, 0)]
    after = angles[np.minimum(np.searchsorted(angles, grid, "left"), len(angles) - 1)]
    allowed = np.where(grid > FAR_DEG, 2 * step_deg, step_deg)
    coarse = limited & ~missing & (after - before > allowed * STEP_SLACK)
    if exact:
        missing, coarse = missing | coarse, np.zeros_like(coarse)
    gaps = []
    if missing.any():
        gaps.append(
            f"the mask holds from {ranges_text(ranges(grid, missing))}, where there is no data"
        )
    if coarse.any():
        first, last = before[coarse][0], after[coarse][-1]
        gaps.append(
            f"between {max(first, 0):g} and {last:g} deg the samples are up to "
            f"{(after - before)[coarse].max():.3g} deg apart, too coarse to show the side lobes; "
            f"they need a step of {step_deg:.2g} deg, or {2 * step_deg:.2g} beyond {FAR_DEG:g} deg"
        )
    return 2.0 * missing.sum() + coarse.sum(), tuple(gaps)
