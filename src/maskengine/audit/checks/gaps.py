"""Inputs for which no row holds.

A gap with a row on each side, or of a single point, is an error. Printed tables often stop
short of an input's ends, so that is a note.
"""

from collections.abc import Iterator

import numpy as np

from maskengine.analysis.sampling import BESIDE
from maskengine.analysis.search.space import Batch, Space
from maskengine.analysis.search.sweep import Floats, Ints, Mask
from maskengine.audit.checks.counterexamples import Defect, Hit
from maskengine.audit.checks.row_sets import RowSet
from maskengine.audit.findings import Severity
from maskengine.rulefile.tree import Row

_SAY_SO = "add a row {unspecified: the reason}"


def gaps(space: Space, rows: RowSet, batch: Batch) -> Iterator[Hit]:
    sweep = batch.sweeps[0]
    gap = rows.gap(sweep)
    if not gap.any():
        return
    row = np.where(sweep.reached[rows.select], sweep.chosen(rows.select), -1)
    row[row >= len(rows.rows)] = -1
    numbers = [n for n in rows.subjects if space.axes[n].ordered]
    along = gap & np.isin(batch.axis, numbers)
    joined = along[:-1] & along[1:] & (batch.line[:-1] == batch.line[1:])
    (starts,) = (along & ~np.r_[False, joined]).nonzero()
    (ends,) = (along & ~np.r_[joined, False]).nonzero()
    for start, end in zip(starts, ends, strict=True):
        before, after = (
            rows.rows[n] if (n := _row_beside(batch, row, at, step)) >= 0 else None
            for at, step in ((start, -1), (end, 1))
        )
        if before or after:
            yield _beside_rows(
                space, rows, before, after, batch.axis[start], batch.points[:, start : end + 1]
            )
    if len(numbers) < len(rows.reads):
        # A flag or a choice that no row takes leaves whole lines empty.
        empty = np.bincount(batch.line, row >= 0)[batch.line] == 0
        if (bare := along & empty if numbers else gap).any() and not all(
            space.axes[n].ordered for n in rows.reads
        ):
            place, advice = rows.rows[0].place, f"if that is meant, {_SAY_SO}"
            fault = Defect(
                "note", "gap", place, "no row holds", advice, lambda b: rows.gap(b.sweeps[0])
            )
            yield ("gap", rows.rows[0]), fault, batch.points[:, bare]


def _row_beside(batch: Batch, row: Ints, at: int, step: int) -> int:
    near = at + step
    return int(row[near]) if 0 <= near < row.size and batch.line[near] == batch.line[at] else -1


def _beside_rows(
    space: Space, rows: RowSet, before: Row | None, after: Row | None, index: int, points: Floats
) -> Hit:
    low, high = points[index, [0, -1]]
    single = bool(space.axes[index].continuous and high - low <= abs(high) * BESIDE / 10)
    nearest = after or before or rows.rows[0]
    between = bool(before and after)
    if before is after:
        problem = f"between two parts of '{nearest.label}'"
    elif before and after:
        problem = f"between '{before.label}' (line {before.place.line}) and '{nearest.label}'"
    else:
        problem = f"{'before' if after else 'beyond'} '{nearest.label}'"
    advice = f"if that is meant, {_SAY_SO}"
    if single:
        advice = f"this one point has no value: write <= for a <, or {_SAY_SO}"
    elif between:
        advice = f"correct a bound, restore a missing row, or {_SAY_SO}"

    def shows(batch: Batch) -> Mask:
        """Only this gap: the inputs that the rows read stay within it."""
        reads = list(rows.reads)
        x, own = batch.points[reads], points[reads]
        inside = (x >= own[:, :1]) & (x <= own[:, -1:])
        return rows.gap(batch.sweeps[0]) & inside.all(axis=0)

    extent = (index,) if len(rows.reads) == 1 else ()
    severity: Severity = "error" if single or between else "note"
    problem += ", no row holds"
    fault = Defect(severity, "gap", nearest.place, problem, advice, shows, extent, single > between)
    return ("gap", before, after, single), fault, points
