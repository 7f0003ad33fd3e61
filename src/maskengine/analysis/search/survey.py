"""The search of one rule: its defects with inputs that show them, and the rows that it reaches."""

import math
from collections.abc import Callable, Collection, Hashable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from maskengine.analysis.sampling import BESIDE
from maskengine.analysis.search import explore
from maskengine.analysis.search.defects import Defect, Hit, RowSet, formula_hits, row_sets
from maskengine.analysis.search.programs import Inputs, RulePrograms, is_derived, minimal_inputs
from maskengine.analysis.search.space import Batch, Space, rounded
from maskengine.analysis.search.sweep import Floats, Mask, Program
from maskengine.engine.outcomes import Outcome
from maskengine.engine.program import nodes as p
from maskengine.rulefile.tree import Adjustment, Row
from maskengine.text.numbers import significant
from maskengine.units import find_unit

_MOST_CASES, _MOST_BASES = 300_000, 20
# With more nodes than this, running the rule again to tidy each example would take minutes.
_LARGE = 1000
# Rows that meet on paper differ by far less than this across the width of a boundary.
_SMALLEST_DB, _SMALLEST_SHARE = 1e-4, 1e-6


class Counterexample(NamedTuple):
    """The plainest `inputs` that show a defect.

    `ranges` are those over which it was seen, with an infinite end where that is the end of the
    input's usual values. It is `contrived` if it needs an input set against its default's formula.
    """

    defect: Defect
    inputs: Inputs
    ranges: dict[str, tuple[float, float]]
    contrived: bool


@dataclass
class _Sighting:
    """Where a defect was best seen, and the lowest and highest inputs at which it was."""

    hit: Hit
    space: Space
    point: Floats
    usual: bool
    low: Floats
    high: Floats
    keep: list[str]


class RuleSurvey:
    """A search of one rule, first with the inputs that others follow from, and then with all.

    It tries `points` sets of inputs, which `reached` some rows and adjustments of the rule.
    `proofs` says for each of the `tables` of rows whether every case was tried, and the rows in
    `never_chosen` are proved to be so.
    """

    def __init__(self, programs: RulePrograms) -> None:
        self.programs, self.rule = programs, programs.rule
        self.points, self.has_value = 0, False
        self.never_chosen: set[Row] = set()
        self._reached: dict[Row | Adjustment, tuple[Space, p.Provenance, Floats]] = {}
        self._sightings: dict[Hashable, _Sighting] = {}
        self._steps: dict[Defect, tuple[Floats, int, list[float]]] = {}
        self.reached = self._reached.keys()
        full = programs.all_inputs()
        known = programs.example_inputs([name for name in self.rule.inputs if name in full])
        self._defaults = known[0]
        spaces = [
            Space([programs.program(given)], self.rule.inputs, known)
            for given in dict.fromkeys([programs.independent_inputs(), full])
        ]
        self._ordinary = spaces[0]
        for space in spaces:
            self._sets = list(row_sets(space))
            entrances: dict[Hashable, Floats] = {}
            for batch in explore.explore(space):
                self._look(space, batch)
                for rows in self._sets if space is self._ordinary else ():
                    entrances = dict(rows.entrances(batch)) | entrances
            # The bounds that move in a table are at their extremes where the table begins.
            for batch in explore.through(space, space.stack(entrances.values())[:, :_MOST_BASES]):
                self._look(space, batch)
        self.proofs = [self._prove(rows) for rows in self._sets]
        self.tables = list(dict.fromkeys(rows.rows for rows in self._sets))

    @property
    def defects(self) -> list[Defect]:
        return [seen.hit.defect for seen in self._sightings.values()]

    def counterexamples(self, wanted: Callable[[Defect, bool], bool]) -> Iterator[Counterexample]:
        """One for each defect that is `wanted`, which is also told whether that is contrived."""
        for seen in self._sightings.values():
            hit, space, contrived = seen.hit, seen.space, seen.space is not self._ordinary
            if wanted(hit.defect, contrived):
                point = explore.round_example(space, seen.point, partial(_shows_as_well, seen))
                ranges = {}
                for index in (n for n in hit.extent if space.axes[n].ordered):
                    low, high, usual = seen.low[index], seen.high[index], space.axes[index].usual
                    if significant(low, 4) != significant(high, 4):
                        low = low if low > usual[0] else -math.inf
                        ranges[space.names[index]] = low, high if high < usual[1] else math.inf
                inputs = self._fewest(space, point, seen.keep)
                yield Counterexample(hit.defect, inputs, ranges, contrived)

    def steps(self) -> Iterator[tuple[Defect, Inputs, list[float]]]:
        """Each step where it was first met, which is near an example, and every rise seen at it."""
        space = self._ordinary
        for step, (ends, index, rises) in self._steps.items():
            point, short = ends[:, 0], rounded(ends[:, 0], 6)
            # A number that is just off a boundary must stay so.
            plain = np.abs(short - point) > 2 * BESIDE * np.abs(point)
            point = np.where(plain & [axis.continuous for axis in space.axes], short, point)
            exact = np.intersect1d(ends[index], [0.0, *space.axes[index].breakpoints])
            point[index] = significant(exact[0], 10) if exact.size else short[index]
            yield step, self._fewest(space, point), rises

    def inputs_reaching(self, row: Row) -> Inputs:
        space, node, point = self._reached[row]
        if len(space.programs[0].nodes) <= _LARGE:
            point = explore.round_example(space, point, partial(_counts, node))
        return self._fewest(space, point)

    def _fewest(self, space: Space, point: Floats, keep: Collection[str] = ()) -> Inputs:
        inputs = space.inputs_at(point)
        usual = [name for name, value in inputs.items() if value == self._defaults.get(name)]
        if len(space.programs[0].nodes) > _LARGE:
            plain = [name for name in usual if not is_derived(self.rule.inputs[name])]
            return {name: value for name, value in inputs.items() if name not in plain}
        return minimal_inputs([self.programs], inputs, self._defaults, {*keep} - {*usual})

    def _look(self, space: Space, batch: Batch) -> None:
        sweep = batch.sweeps[0]
        self.points += sweep.size
        self.has_value |= bool((sweep.codes == 0).any())
        for hit in formula_hits(batch):
            self._note(space, hit, hit.defect)
        for rows in self._sets:
            for hit in rows.hits(batch):
                if hit.defect.kind == "first-match":
                    # One will do for a table. The losing row's inputs change nothing, but show it.
                    self._note(space, hit, rows.rows, rows.reads)
                else:
                    self._note(space, hit, hit.defect)
            if space is self._ordinary:
                self._note_steps(rows, batch)
        for node in sweep.program.parts:
            part, here = node.subject, sweep.reached[node]
            if isinstance(part, Row | Adjustment) and part not in self.reached and here.any():
                merit = here * (1 + _counts(node, batch))
                self._reached[part] = space, node, batch.points[:, merit.argmax()]

    def _note(self, space: Space, hit: Hit, key: Hashable, keep: Collection[int] = ()) -> None:
        points = hit.points
        if hit.defect.may_be_rounding:
            points = points[:, :: points.shape[1] // 40 + 1].copy()
            for axis, x in zip(space.axes, points, strict=True):
                x[:] = np.where(axis.admits(short := rounded(x, 8)), short, x)
            if not (points := points[:, hit.shows(space.scattered(points))]).shape[1]:
                return
        usual = space.is_usual(points)
        best = points[:, usual] if (is_usual := bool(usual.any())) else points
        low, high, names = points.min(axis=1), points.max(axis=1), [space.names[n] for n in keep]
        new = _Sighting(hit, space, best[:, best.shape[1] // 2], is_usual, low, high, names)
        old = self._sightings.setdefault(key, new)
        if old.space is space:
            old.low = new.low = np.minimum(old.low, low)
            old.high = new.high = np.maximum(old.high, high)
        if (space is self._ordinary, new.usual) > (old.space is self._ordinary, old.usual):
            self._sightings[key] = new

    def _note_steps(self, rows: RowSet, batch: Batch) -> None:
        y, in_db = batch.sweeps[0].result, getattr(find_unit(self.rule.unit), "decibel", False)
        for step, at in rows.steps(batch):
            rise = float(y[at + 1] - y[at])
            if abs(rise) > (_SMALLEST_DB if in_db else _SMALLEST_SHARE * max(abs(y[at]), 1e-2)):
                ends = batch.points[:, at : at + 2].copy()
                self._steps.setdefault(step, (ends, batch.axis[at], []))[2].append(rise)

    def _prove(self, rows: RowSet) -> bool:
        """Try every case, where the conditions compare inputs with fixed numbers only.

        Those numbers cut each input into points and intervals inside which no condition changes,
        and an axis holds a value from each. The other inputs are some that reach the rows.
        """
        space, select = rows.space, rows.select
        values = [space.axes[n].values for n in rows.reads]
        count = math.prod(axis.size for axis in values)
        program = Program(*rows.conditions or [p.Const(True)])
        if not rows.solved or count > min(_MOST_CASES, explore.MAX_VALUES / len(program.nodes)):
            return False
        inside = (self._reached[row] for row in rows.rows if row in self.reached)
        base = space.complete(next((own.inputs_at(point) for own, _, point in inside), {}))
        points = np.repeat(base[:, None], count, axis=1)
        for index, grid in zip(rows.reads, np.meshgrid(*values), strict=True):
            points[index] = grid.ravel()
        held = rows.held(space.sweep(program, points))
        holding = held.sum(axis=0)
        first = np.vstack([held, holding == 0]).argmax(axis=0)
        for n, row in enumerate(rows.rows):
            if not (held[n] if select.overlap and n < len(held) else first == n).any():
                self.never_chosen.add(row)
        doubtful = (holding == 0) & isinstance(select.otherwise, p.Halt)
        doubtful |= (holding > 1) & bool(select.overlap)
        if not doubtful.any():
            return True
        # A case that the scope keeps from the rows here might reach them with other inputs.
        batch = space.scattered(points[:, doubtful])
        _, distinct = np.unique(held[:, doubtful], axis=1, return_index=True)
        for more in (batch, *explore.through(space, batch.points[:, distinct[:_MOST_BASES]])):
            self._look(space, more)
        return bool(batch.sweeps[0].reached[select].all())


def _shows_as_well(seen: _Sighting, batch: Batch) -> Mask:
    return seen.hit.shows(batch) & (seen.space.is_usual(batch.points) | (not seen.usual))


def _counts(part: p.Provenance, batch: Batch) -> Mask:
    sweep = batch.sweeps[0]
    return sweep.reached[part] & ~sweep.outcome(Outcome.FAULT, Outcome.INVALID)
