"""Gaps, overlaps, steps and undefined formulas, as they show in a batch of points."""

from collections.abc import Callable, Hashable, Iterator
from functools import partial
from typing import Literal, NamedTuple

import numpy as np

from maskengine.analysis.sampling import BESIDE
from maskengine.analysis.search.boundaries import descend
from maskengine.analysis.search.space import Batch, Space
from maskengine.analysis.search.sweep import Floats, Ints, Mask, Sweep
from maskengine.engine.program import nodes as p
from maskengine.rulefile.tree import Adjustment, Formula, Row

_MOST_PAIRS = 20


class Defect(NamedTuple):
    """Something wrong or doubtful in a rule, which is equal wherever it is met again.

    A `gap`, a `hole` of one point and a `step` lie between the rows `before` and `after`, of which
    one may be None at the end of a table. `no-row` is a flag or a choice that the table starting
    at `after` leaves out. In an `overlap` both rows hold, and `first-match` is one that the file
    settles. A `formula` is `undefined` or `infinite`; with none, the result is, or is a `null`.
    Rows on a distance such as `abs(f - 100)` meet twice, and `side` tells the two places apart.
    """

    kind: Literal[
        "gap", "hole", "step", "no-row", "overlap", "first-match", "undefined", "infinite", "null"
    ]
    before: Row | None = None
    after: Row | None = None
    formula: Formula | None = None
    side: int = 0

    @property
    def is_between_rows(self) -> bool:
        return bool(self.before and self.after)

    @property
    def may_be_rounding(self) -> bool:
        """Whether rounding alone could cause it, so that it counts only at typeable numbers."""
        at_an_end = self.kind == "hole" and not self.is_between_rows
        return at_an_end or self.kind == "null" or self.formula is not None


class Hit(NamedTuple):
    """A defect, the `points` of a batch that have it, and a test that `shows` it in any batch.

    `extent` lists the axes along which its range is worth giving.
    """

    defect: Defect
    points: Floats
    shows: Callable[[Batch], Mask]
    extent: tuple[int, ...] = ()


def _hits(find: Callable[[Sweep], dict[Defect, Mask]], batch: Batch) -> Iterator[Hit]:
    """The defects in a batch, of a kind that shows at single points."""

    def shows(defect: Defect, other: Batch) -> Mask:
        return find(other.sweeps[0]).get(defect, np.zeros(other.line.size, dtype=bool))

    for defect, found in find(batch.sweeps[0]).items():
        yield Hit(defect, batch.points[:, found], partial(shows, defect))


def formula_hits(batch: Batch) -> Iterator[Hit]:
    """The formulas of the rule itself that are undefined or infinite."""
    return _hits(_formula_defects, batch)


def _formula_defects(sweep: Sweep) -> dict[Defect, Mask]:
    found: dict[Defect, Mask] = {}
    counts = np.bincount(sweep.codes, minlength=len(sweep.program.codes) + 1)
    for halt, code in sweep.program.codes.items():
        if not counts[code] or halt.frame.path:
            continue
        if halt.message.kind == "infinite":
            found |= _infinite(sweep, sweep.codes == code)
        elif halt.message.kind == "undefined" and isinstance(halt.subject, Formula):
            defect = Defect("undefined", formula=halt.subject)
            found[defect] = (sweep.codes == code) | found.get(defect, False)
    found[Defect("null")] = np.isneginf(sweep.result)
    return {defect: points for defect, points in found.items() if points.any()}


def _infinite(sweep: Sweep, left: Mask) -> dict[Defect, Mask]:
    """The formulas that make a result infinite, which the engine refuses only as a whole."""
    found: dict[Defect, Mask] = {}
    for node in sweep.program.parts:
        match node.subject:
            case Row(_, Formula() as formula) | (Formula() as formula) | Adjustment(_, _, formula):
                defect = Defect("infinite", formula=formula)
                own = left & sweep.reached[node] & np.isinf(sweep.value(node))
                found[defect], left = own | found.get(defect, False), left & ~own
    return found | {Defect("infinite"): left}


class RowSet:
    """One table of rows, as it appears in the program of a space.

    `reads` are the numbers of the axes that the conditions read, and `subjects` of those that they
    bound. They are `solved` if they can change only at the breakpoints of those axes.
    """

    def __init__(self, space: Space, select: p.Select, rows: tuple[Row, ...]) -> None:
        self.space, self.select, self.rows = space, select, rows
        self.conditions = select.operands[:-1:2]
        found = space.boundaries
        # Comparisons inside the things compared belong to other tables.
        parts = descend(self.conditions, lambda n: () if isinstance(n, p.Compare) else n.children)
        tests = [part for part in parts if isinstance(part, p.Compare)]
        reads = {name for condition in self.conditions for name in found.reads[condition]}
        bounded = {name for test in tests for name in found.subjects(test)} or reads
        self.reads = tuple(n for n, name in enumerate(space.names) if name in reads)
        self.subjects = tuple(n for n, name in enumerate(space.names) if name in bounded)
        # A comparison that bounds no input outright can step along any that it reads.
        stepped = bounded.union(*(found.reads[test] for test in tests if not found.subjects(test)))
        self._stepped = [n for n in self.reads if space.names[n] in stepped]
        self.solved = found.solved.issuperset(tests)
        common = reads.intersection(*(found.reads[condition] for condition in self.conditions))
        self._offsets = [
            node.operands[0]
            for node in p.walk(*self.conditions)
            if isinstance(node, p.Apply) and node.operation == "abs" and found.reads[node] <= common
        ]

    def held(self, sweep: Sweep) -> Mask:
        """Whether each condition holds at each point."""
        held = [sweep.holds(condition) for condition in self.conditions]
        return np.array(held, dtype=bool).reshape(-1, sweep.size)

    def hits(self, batch: Batch) -> Iterator[Hit]:
        extent = tuple(n for n in self.reads if n not in self.subjects) or self.reads
        for hit in _hits(self._overlaps, batch):
            yield hit._replace(extent=extent) if self.select.overlap else hit
        if (gap := self._in_gap(batch)).any():
            yield from self._gaps(batch, gap)

    def steps(self, batch: Batch) -> Iterator[tuple[Defect, int]]:
        """Each point right after which another row takes over, with a value on both sides."""
        sweep = batch.sweeps[0]
        row, axes = sweep.chosen(self.select), self.space.axes
        valued = np.isfinite(sweep.result) & self._has_row(sweep)
        valued &= np.isin(batch.axis, [n for n in self._stepped if axes[n].continuous])
        valued &= self.space.is_usual(batch.points)
        sides = self._sides(sweep)
        for at in (batch.neighbours(valued) & (row[:-1] != row[1:])).nonzero()[0]:
            low, high = batch.points[batch.axis[at], at : at + 2]
            if high - low <= 2 * BESIDE * (max(abs(low), abs(high)) if low * high else 1):
                yield Defect("step", self.rows[row[at]], self.rows[row[at + 1]], side=sides[at]), at

    def entrances(self, batch: Batch) -> Iterator[tuple[Hashable, Floats]]:
        """The points just inside the table, at breakpoints where it takes over from another."""
        sweep, axes = batch.sweeps[0], self.space.axes
        inside = sweep.reached[self.select]
        for at in (batch.neighbours(sweep.codes == 0) & (inside[:-1] != inside[1:])).nonzero()[0]:
            index, point = batch.axis[at], batch.points[:, at + inside[at + 1]]
            ends = batch.points[index, at : at + 2]
            if axes[index].ordered and np.isin(ends, axes[index].breakpoints).any():
                yield (self.rows, index, point[index]), point

    def _has_row(self, sweep: Sweep) -> Mask:
        """Where a row is chosen. Elsewhere the rule has a value if an `or` hides the table."""
        row = sweep.chosen(self.select)
        return sweep.reached[self.select] & (row >= 0) & (row < len(self.rows))

    def _sides(self, sweep: Sweep) -> Ints:
        """At each point, how many of the distances that the rows go by are taken downwards."""
        below = ((sweep.value(offset) < 0).astype(np.intp) for offset in self._offsets)
        return sum(below, np.zeros(sweep.size, dtype=np.intp))

    def _overlaps(self, sweep: Sweep) -> dict[Defect, Mask]:
        """The points at which two rows hold, by the first two that do."""
        if halt := self.select.overlap:
            several = sweep.ends_in([halt])
        else:
            several = sweep.reached[self.select] & (sweep.codes == 0)
            several &= self.held(sweep).sum(axis=0) > 1
        if not several.any():
            return {}
        held, sides, found = self.held(sweep).cumsum(axis=0), self._sides(sweep), {}
        pairs = (held == 1).argmax(axis=0) * len(held) + (held == 2).argmax(axis=0)
        for pair in np.unique(pairs[several])[:_MOST_PAIRS]:
            one, other = (self.rows[n] for n in divmod(pair, len(held)))
            for side in np.unique(sides[both := several & (pairs == pair)]):
                defect = Defect("overlap" if halt else "first-match", one, other, side=side)
                found[defect] = both & (sides == side)
        return found

    def _in_gap(self, batch: Batch) -> Mask:
        halt = self.select.otherwise
        return batch.sweeps[0].ends_in([halt] if isinstance(halt, p.Halt) else [])

    def _gaps(self, batch: Batch, gap: Mask) -> Iterator[Hit]:
        sweep, axes = batch.sweeps[0], self.space.axes
        row, sides = sweep.chosen(self.select), self._sides(sweep)
        has_row = self._has_row(sweep)
        numbers = [n for n in self.subjects if axes[n].ordered]
        along = gap & np.isin(batch.axis, numbers)
        joined = batch.neighbours(along)
        (starts,) = (along & ~np.r_[False, joined]).nonzero()
        (ends,) = (along & ~np.r_[joined, False]).nonzero()

        def row_at(near: int, line: int) -> Row | None:
            on_line = 0 <= near < row.size and batch.line[near] == line
            return self.rows[row[near]] if on_line and has_row[near] else None

        for start, end, line in zip(starts, ends, batch.line[starts], strict=True):
            before, after = row_at(start - 1, line), row_at(end + 1, line)
            if before or after:
                index, points = batch.axis[start], batch.points[:, start : end + 1]
                low, high = points[index, [0, -1]]
                single = axes[index].continuous and high - low <= abs(high) * BESIDE / 10
                defect = Defect("hole" if single else "gap", before, after, side=sides[start])
                extent = self.reads if len(self.reads) == 1 else ()
                yield Hit(defect, points, partial(self._in_this_gap, points), extent)
        if not all(axes[n].ordered for n in self.reads):
            # A flag or a choice that no row takes leaves whole lines empty.
            empty = np.bincount(batch.line, has_row)[batch.line] == 0
            if (bare := along & empty if numbers else gap).any():
                yield Hit(Defect("no-row", after=self.rows[0]), batch.points[:, bare], self._in_gap)

    def _in_this_gap(self, gap: Floats, batch: Batch) -> Mask:
        x, own = batch.points[list(self.reads)], gap[list(self.reads)]
        return self._in_gap(batch) & ((x >= own[:, :1]) & (x <= own[:, -1:])).all(axis=0)


def row_sets(space: Space) -> Iterator[RowSet]:
    """The tables of rows of the rule itself."""
    for node in space.programs[0].nodes:
        if isinstance(node, p.Select) and node.purpose == "rows":
            values = (*node.operands[1::2], node.otherwise)
            own = [v.subject for v in values if isinstance(v, p.Provenance) and not v.frame.path]
            if rows := tuple(row for row in own if isinstance(row, Row)):
                yield RowSet(space, node, rows)
