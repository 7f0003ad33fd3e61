"""Overlaps and undefined formulas, as they show in a batch of points."""

from collections.abc import Iterator

import numpy as np

from maskengine.analysis.search.space import Batch
from maskengine.analysis.search.sweep import Floats, Mask
from maskengine.audit.checks.counterexamples import Defect, Hit
from maskengine.audit.checks.row_sets import RowSet
from maskengine.engine.outcomes import Outcome
from maskengine.engine.program import nodes as p
from maskengine.rulefile import tree
from maskengine.rulefile.source import Place

_MOST_PAIRS = 20
_EXCLUDE = "rule such inputs out with 'min', 'max' or 'requires'"
_MEND = f"correct it, give that case a row of its own, or {_EXCLUDE}"


def overlaps(rows: RowSet, batch: Batch) -> Iterator[Hit]:
    def pairs(batch: Batch) -> Floats:
        """The first two rows that hold, as one number; -1 where fewer do."""
        held = rows.held(batch.sweeps[0]).cumsum(axis=0)
        both = (held == 1).argmax(axis=0) * len(held) + (held == 2).argmax(axis=0)
        return np.where(rows.overlap(batch.sweeps[0]), both, -1.0)

    if len(rows.conditions) < 2 or not rows.overlap(batch.sweeps[0]).any():
        return
    found = pairs(batch)
    extent = tuple(n for n in rows.reads if n not in rows.subjects) or rows.reads
    for pair in np.unique(found[found >= 0])[: _MOST_PAIRS if rows.select.overlap else 1]:
        one, other = (rows.rows[n] for n in divmod(int(pair), len(rows.conditions)))
        problem = f"the rows '{one.label}' (line {one.place.line}) and '{other.label}' both hold"

        def shows(batch: Batch, pair: float = pair) -> Mask:
            return np.equal(pairs(batch), pair)

        if rows.select.overlap:
            advice = f"correct a bound, add 'match: first' if the print overlaps, or {_EXCLUDE}"
            fault = Defect("error", "overlap", other.place, problem, advice, shows, extent)
            yield ("overlap", one, other), fault, batch.points[:, found == pair]
        else:
            advice = "'match: first' lets the earlier one win"
            fault = Defect(
                "note", "first-match", other.place, problem, advice, shows, needs=rows.reads
            )
            yield ("first-match", rows.rows[0]), fault, batch.points[:, found == pair]


def undefined(rule: tree.Definition, batch: Batch) -> Iterator[Hit]:
    sweep = batch.sweeps[0]
    counts = np.bincount(sweep.codes, minlength=len(sweep.program.codes) + 1)
    for halt, code in sweep.program.codes.items():
        if not counts[code] or halt.frame.path:
            continue
        if halt.message.kind == "infinite":
            yield from _infinite(rule, halt, batch)
        elif isinstance(formula := halt.subject, tree.Formula) and halt.outcome is Outcome.FAULT:
            place, row = Place(formula.place.file, formula.place.line, 1), halt.message.condition
            problem = f"in the row '{row}', " * bool(row) + f"{formula.text} is undefined (NaN)"

            def shows(batch: Batch, halt: p.Halt = halt) -> Mask:
                return batch.sweeps[0].ends_in([halt])

            fault = Defect("error", "undefined", place, problem, _MEND, shows, by_rounding=True)
            yield ("undefined", place, problem), fault, batch.points[:, shows(batch)]


def nulls(rule: tree.Definition, batch: Batch) -> Iterator[Hit]:
    """Minus infinity is a value, but it is meant only as a pattern's perfect null."""

    def shows(batch: Batch) -> Mask:
        return np.isneginf(batch.sweeps[0].result)

    if (found := shows(batch)).any():
        advice = f"unless that is a perfect null, {_MEND}"
        problem = "the result is minus infinity"
        fault = Defect("note", "null", rule.place, problem, advice, shows, by_rounding=True)
        yield ("null",), fault, batch.points[:, found]


def _infinite(rule: tree.Definition, halt: p.Halt, batch: Batch) -> Iterator[Hit]:
    """The engine refuses an infinite result as a whole; this finds the part that made it so."""
    left = batch.sweeps[0].ends_in([halt])
    for node in batch.sweeps[0].program.nodes:
        if not isinstance(node, p.Provenance) or node.frame.path:
            continue
        match node.subject:
            case tree.Row(_, tree.Formula() as formula) as row:
                problem = f"in the row '{row.label}', {formula.text} is infinite"
            case (tree.Formula() as formula) | tree.Adjustment(_, _, formula):
                problem = f"{formula.text} is infinite"
            case _:
                continue

        def shows(batch: Batch, node: p.Node = node) -> Mask:
            sweep = batch.sweeps[0]
            return sweep.ends_in([halt]) & sweep.reached[node] & np.isinf(sweep.value(node))

        if (found := left & shows(batch)).any():
            left = left & ~found
            fault = Defect(
                "error", "undefined", formula.place, problem, _MEND, shows, by_rounding=True
            )
            yield ("undefined", formula), fault, batch.points[:, found]
    if left.any():
        problem = "the result is infinite"
        fault = Defect(
            "error", "undefined", rule.place, problem, _MEND, lambda b: b.sweeps[0].ends_in([halt])
        )
        yield ("undefined", rule), fault, batch.points[:, left]
