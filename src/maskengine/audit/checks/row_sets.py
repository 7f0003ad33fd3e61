"""A rule's own tables of rows as they appear in its program, and what can be proved of them."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from maskengine.analysis.search.explore import MAX_VALUES
from maskengine.analysis.search.space import Space
from maskengine.analysis.search.sweep import Floats, Mask, Program, Sweep
from maskengine.engine.program import nodes as p
from maskengine.rulefile import tree

_MOST_CASES = 300_000


@dataclass(frozen=True, eq=False)
class RowSet:
    """`subjects` are the numbers of the axes that the rows bound, and `reads` of all that count."""

    select: p.Select
    marks: tuple[p.Provenance, ...]
    rows: tuple[tree.Row, ...]
    subjects: tuple[int, ...]
    reads: tuple[int, ...]

    @property
    def conditions(self) -> tuple[p.Node, ...]:
        return self.select.operands[:-1:2]

    def held(self, sweep: Sweep) -> Mask:
        """Whether each condition holds at each point."""
        held = [sweep.holds(each) for each in self.conditions]
        return np.array(held, dtype=bool).reshape(-1, sweep.size)

    def gap(self, sweep: Sweep) -> Mask:
        halt = self.select.otherwise
        return sweep.ends_in([halt] if isinstance(halt, p.Halt) else [])

    def overlap(self, sweep: Sweep) -> Mask:
        if self.select.overlap:
            return sweep.ends_in([self.select.overlap])
        several = self.held(sweep).sum(axis=0) > 1
        return np.logical_and(several, sweep.reached[self.select] & (sweep.codes == 0))  # type: ignore[no-any-return]


def row_sets(space: Space) -> Iterator[RowSet]:
    """Those of a rule that is used by reference are left to that rule's own audit."""
    found = space.boundaries
    for node in space.programs[0].nodes:
        if not isinstance(node, p.Select):
            continue
        values = (*node.operands[1::2], node.otherwise)
        marks = tuple(
            each for each in values if isinstance(each, p.Provenance) and each.role == "row"
        )
        if marks and not marks[0].frame.path:
            conditions = node.operands[:-1:2]
            reads = {name for each in conditions for name in found.reads[each]}
            bounded = {name for each in _tests(conditions) for name in found.subjects(each)}
            yield RowSet(
                node,
                marks,
                tuple(mark.subject for mark in marks if isinstance(mark.subject, tree.Row)),
                tuple(n for n, name in enumerate(space.names) if name in (bounded or reads)),
                tuple(n for n, name in enumerate(space.names) if name in reads),
            )


def _tests(conditions: tuple[p.Node, ...]) -> Iterator[p.Compare]:
    """The comparisons that conditions are made of, without those inside the things compared."""
    pending, seen = list(conditions), set()
    while pending:
        if (node := pending.pop()) not in seen:
            seen.add(node)
            if isinstance(node, p.Compare):
                yield node
            else:
                pending += node.children


@dataclass(frozen=True)
class Proof:
    """`doubtful` are the cases, as points, in which no row holds or two do."""

    never_chosen: frozenset[tree.Row]
    doubtful: Floats


def prove(space: Space, rows: RowSet, base: Floats) -> Proof | None:
    """Try every case, where the conditions compare inputs with fixed numbers only.

    Those numbers cut each input into points and intervals inside which no condition changes, and
    an axis holds a value from each. The other inputs are taken from `base`.
    """
    values = [space.axes[n].values for n in rows.reads]
    count = math.prod(each.size for each in values)
    if count > _MOST_CASES or not all(map(space.boundaries.is_solved, _tests(rows.conditions))):
        return None
    program = Program(*rows.conditions or [p.Const(True)])
    if count * len(program.nodes) > MAX_VALUES:
        return None
    points = np.repeat(base[:, None], count, axis=1)
    for index, grid in zip(rows.reads, np.meshgrid(*values), strict=True):
        points[index] = grid.ravel()
    held = rows.held(space.sweep(program, points))
    holding = held.sum(axis=0)
    first = np.vstack([held, holding == 0]).argmax(axis=0)
    never = [
        row
        for n, row in enumerate(rows.rows)
        if not (held[n] if rows.select.overlap and n < len(held) else first == n).any()
    ]
    doubtful = (holding == 0) & isinstance(rows.select.otherwise, p.Halt)
    doubtful |= (holding > 1) & bool(rows.select.overlap)
    return Proof(frozenset(never), points[:, doubtful])
