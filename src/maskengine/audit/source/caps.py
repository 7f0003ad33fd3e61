"""Rows that hold a named table within limits, against a printed "if G > Gmax: G = Gmax"."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice, product

import numpy as np

from maskengine.analysis.formula_samples import Array
from maskengine.audit.source.items import Item
from maskengine.audit.source.results import Verdict, mismatch, together
from maskengine.audit.source.search import Search, declared, only_named
from maskengine.audit.source.symbols import Fit
from maskengine.audit.source.trees import links_in
from maskengine.expression import tree as syntax
from maskengine.rulefile import tree
from maskengine.sources.model import Statement

_MOST_READINGS = 20


def judge_caps(
    search: Search, fits: Mapping[Item, Fit], verdicts: Mapping[Item, Verdict]
) -> dict[Item, Verdict]:
    """A verdict for each row of the rule's body, if the body picks between a table and its caps.

    A row is right if it has the value that the printed caps leave, wherever it counts. `fits`
    and `verdicts` tell where the named tables and formulas are printed.
    """
    rule, samples = search.samples.rule, search.samples
    rows = [item for item in search.items if rule and item.part is rule.body and item.formula]
    if not rule or not isinstance(rule.body, tree.Segments) or len(rows) < len(rule.body.rows):
        return {}
    if any(fits[row].is_whole and fits[row].links for row in rows if row in fits):
        return {}
    parts = {row.formula for row in rows}
    parts |= {side for row in rows for link in row.links for side in (link.low, link.high)}
    printed = [(item.name, fit.statement) for item, fit in fits.items()]
    printed += [(item.name, s) for item, found in verdicts.items() for s in found.statements[:1]]
    for name in dict.fromkeys(name for name, _ in printed if syntax.Name(name) in parts):
        table = [statement for owner, statement in printed if owner == name and statement.lines]
        clauses = {search.text.clauses[s.lines[0]] for s in table}
        caps = [c for c in search.text.caps_on(table) if search.text.clauses[c.lines[0]] in clauses]
        ours = samples.body(rule.body)
        gaps = [
            np.nan_to_num(np.abs(ours - theirs)) * samples.in_scope
            for theirs in islice(_capped(search, samples[name], caps), _MOST_READINGS)
        ]
        if caps and gaps:
            gap = min(gaps, key=np.sum)
            found = {
                row: together(
                    _verdict(search, row, caps, (gap * row.where).max()),
                    *_other_signs(search, row, name, caps),
                )
                for row in rows
            }
            covered = np.logical_or.reduce([row.where for row in rows])
            if (samples.in_scope & ~covered & np.isfinite(samples[name])).any():
                reason = f"the source has a value for every {name}, and these rows leave some out"
                found[rows[-1]] = Verdict("missing", None, reason, tuple(caps))
            return found
    return {}


def _other_signs(
    search: Search, row: Item, name: str, caps: Sequence[Statement]
) -> Iterator[Verdict]:
    """A verdict for each comparison that is a printed cap's, but has < for <= or the reverse."""
    own = syntax.Name(name)
    for cap, ours in product(caps, row.links):
        printed = search.text.caps[cap]
        assert printed.formula
        for theirs in links_in(printed.condition):
            is_ceiling = theirs.low == printed.formula
            form = ours if (ours.high == own) == is_ceiling else ours.opposite
            value, limit = (form.high, form.low) if is_ceiling else (form.low, form.high)
            is_same = value == own and search.symbols.same_side(limit, printed.formula, printed)
            if is_same and form.sign != theirs.sign:
                other = mismatch(f"the source has {theirs}", (cap,))
                yield declared(search.departures.strictness(ours), other)


def _capped(search: Search, values: Array, caps: Sequence[Statement]) -> Iterator[Array]:
    """The values after each cap in turn, for each way of reading the limits."""
    calls = [cap.formula for cap in caps if isinstance(cap.formula, syntax.Call)]
    for limits in product(*(search.symbols.readings(call.operands[1]) for call in calls)):
        result = values
        for call, (limit, _) in zip(calls, limits, strict=True):
            result = (np.minimum if call.function == "min" else np.maximum)(result, limit)
        yield result


def _verdict(search: Search, row: Item, caps: Sequence[Statement], gap: float) -> Verdict:
    if gap < 1e-6:
        return Verdict("matched", "formula", statements=tuple(caps))
    reason = (
        f"the source has {' and '.join(cap.text for cap in caps)}, "
        f"a difference of up to {gap:.3g} dB in the cases tried"
    )
    assert row.formula
    departures, other = search.departures, mismatch(reason, tuple(caps))
    if quoted := departures.quoting(row.formula):
        return declared(quoted, other)
    excuses = (*map(departures.link, row.links), departures.mentioning("cap", "capped"))
    return only_named(next(filter(None, excuses), None), other)
