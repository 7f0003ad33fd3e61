"""One rule searched for gaps, overlaps, undefined formulas, steps and parts that never count."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import Literal

import numpy as np

from maskengine.analysis.programs import RulePrograms
from maskengine.analysis.search.explore import explore, round_example, through
from maskengine.analysis.search.space import Batch, Space
from maskengine.analysis.search.sweep import Floats, Mask
from maskengine.audit.checks.counterexamples import Counterexamples, is_large, minimal_inputs
from maskengine.audit.checks.faults import nulls, overlaps, undefined
from maskengine.audit.checks.gaps import gaps
from maskengine.audit.checks.row_sets import RowSet, prove, row_sets
from maskengine.audit.checks.steps import Steps
from maskengine.audit.findings import Finding, finding
from maskengine.engine.outcomes import Outcome
from maskengine.engine.program import nodes as p
from maskengine.rulefile import tree
from maskengine.rulefile.source import Place
from maskengine.text.layout import cited


@dataclass(frozen=True)
class Coverage:
    """How far a rule was searched, at `points` sets of inputs.

    `rows` is `proved` when every case was tried, so that there is no gap or overlap but those
    reported, and None for a rule without rows. Formulas are only ever sampled.
    """

    rule: str
    rows: Literal["proved", "sampled"] | None
    points: int


class Search:
    """First with the inputs that others follow from, and then with every input set freely."""

    def __init__(self, programs: RulePrograms, errors_only: bool) -> None:
        self.programs, self.rule, self.errors_only = programs, programs.rule, errors_only
        self._counterexamples = Counterexamples(programs)
        self._reached: dict[object, tuple[Space, p.Provenance, Floats]] = {}
        self._never: set[tree.Row] = set()
        self._has_value, self._points = False, 0
        full = programs.all_inputs()
        known = programs.example_inputs([name for name in self.rule.inputs if name in full])
        spaces = [
            Space([programs.program(given)], self.rule.inputs, known)
            for given in dict.fromkeys([programs.independent_inputs(), full])
        ]
        self._steps, self._space = Steps(programs, spaces[0]), spaces[-1]
        for space in spaces:
            self._sets = list(row_sets(space))
            for batch in explore(space):
                self._look(space, batch)
        proved = [self._prove(rows) for rows in self._sets]
        basis: Literal["proved", "sampled"] = "proved" if all(proved) else "sampled"
        self.coverage = Coverage(self.rule.id, basis if proved else None, self._points)

    def findings(self) -> Iterator[Finding]:
        faults = self._counterexamples.findings(self.errors_only)
        yield from faults
        if not self._has_value and not any(each.severity == "error" for each in faults):
            message = (
                f"the rule gave no value for any of {self._points} sets of inputs (sampled, not "
                "proved); look for rows or conditions of 'applies' or 'requires' that never hold"
            )
            yield finding("error", "unreachable", self.rule, self.rule.place, message)
        yield from self._steps.findings()

    def suggestions(self, tried: set[Place]) -> dict[tree.Row, dict[str, tree.InputValue]]:
        """Inputs that reach each of the innermost rows not yet tried."""
        found = {}
        for row, (space, mark, point) in self._reached.items():
            if not isinstance(row, tree.Row) or row.place in tried:
                continue
            if not isinstance(row.body, tree.Segments):
                if not is_large(space.programs[0]):
                    point = round_example(space, point, partial(_counts, mark=mark))
                found[row] = minimal_inputs(self.programs, space.inputs_at(point))
        return found

    def _look(self, space: Space, batch: Batch) -> None:
        sweep, ordinary = batch.sweeps[0], space is self._steps.space
        self._points += sweep.size
        self._has_value |= bool((sweep.codes == 0).any())
        met = [*undefined(self.rule, batch), *nulls(self.rule, batch)]
        for rows in self._sets:
            met += [*overlaps(rows, batch), *gaps(space, rows, batch)]
            if ordinary and not self.errors_only:
                self._steps.add(rows, batch)
        for key, fault, points in met:
            self._counterexamples.add(key, fault, space, points, ordinary)
        for mark in _parts(space):
            if mark.subject not in self._reached and sweep.reached[mark].any():
                merit = sweep.reached[mark] * (1 + _counts(batch, mark))
                self._reached[mark.subject] = space, mark, batch.points[:, merit.argmax()]

    def _prove(self, rows: RowSet) -> bool:
        space = self._space
        inside = (self._reached[row] for row in rows.rows if row in self._reached)
        known = next((each.inputs_at(point) for each, _, point in inside), {})
        proof = prove(space, rows, space.complete(known))
        if proof is None:
            return False
        self._never |= proof.never_chosen
        if not proof.doubtful.shape[1]:
            return True
        # A case that the scope keeps from the rows here might reach them with other inputs.
        batch = space.scattered(proof.doubtful)
        _, distinct = np.unique(rows.held(batch.sweeps[0]), axis=1, return_index=True)
        for each in (batch, *through(space, proof.doubtful[:, distinct[:20]])):
            self._look(space, each)
        return bool(batch.sweeps[0].reached[rows.select].all())

    @property
    def rows_reached(self) -> set[Place]:
        return {row.place for row in self._reached if isinstance(row, tree.Row)}

    def unreachable(self, elsewhere: set[Place]) -> Iterator[Finding]:
        """The rows of a shared value need only be reached by one of the rules that read it."""
        if not self._has_value:
            return
        sampled = (
            f"at none of {self._points} sets of inputs (sampled, not proved); "
            "correct it, or add an example that reaches it"
        )
        # A row that overlaps another is never chosen there, and is reported as the overlap.
        tangled = self._counterexamples.overlapping
        for rows in {each.rows: each for each in self._sets}.values():
            if not any(row in self._reached for row in rows.rows):
                continue
            for row in rows.rows:
                if row.place not in elsewhere and row not in tangled:
                    message = f"the row '{row.label}' is chosen "
                    never = "for no allowed input (proved); correct it or remove it"
                    message += never if row in self._never else sampled
                    spare = row.condition is None or isinstance(row.body, tree.Unspecified)
                    yield finding(
                        "note" if spare else "error", "unreachable", self.rule, row.place, message
                    )
        for adjustment in self.rule.adjustments:
            if adjustment.when and adjustment not in self._reached:
                message = f"'{adjustment.when.text}' {cited(adjustment.ref)} holds {sampled}"
                yield finding("error", "unreachable", self.rule, adjustment.when.place, message)


def _parts(space: Space) -> Iterator[p.Provenance]:
    for node in space.programs[0].nodes:
        if (
            isinstance(node, p.Provenance)
            and node.role in ("row", "adjustment")
            and not node.frame.path
        ):
            yield node


def _counts(batch: Batch, mark: p.Provenance) -> Mask:
    sweep = batch.sweeps[0]
    return sweep.reached[mark] & ~sweep.outcome(Outcome.FAULT, Outcome.INVALID)
