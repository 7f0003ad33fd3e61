"""Rows that hold a named table within limits, against a printed "if G > Gmax: G = Gmax"."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice, product

import numpy as np

from maskengine.analysis.formula_samples import Array
from maskengine.audit.source.items import Item
from maskengine.audit.source.results import Verdict
from maskengine.audit.source.search import Search, declared
from maskengine.audit.source.symbols import Fit
from maskengine.expression import tree as syntax
from maskengine.rulefile import tree
from maskengine.sources.model import Statement

_MOST_READINGS = 20


def judge_caps(search: Search, fits: Mapping[Item, Fit]) -> dict[Item, Verdict]:
    """A verdict for each row of the rule's body, if the body picks between a table and its caps.

    A row is right if it has the value that the printed caps leave, wherever it counts.
    """
    rule, samples = search.samples.rule, search.samples
    rows = [item for item in search.items if rule and item.part is rule.body and item.formula]
    if not rule or not isinstance(rule.body, tree.Segments) or len(rows) < len(rule.body.rows):
        return {}
    if any(fits[row].is_whole and fits[row].links for row in rows if row in fits):
        return {}
    parts = {row.formula for row in rows}
    parts |= {side for row in rows for link in row.links for side in (link.low, link.high)}
    for name in dict.fromkeys(item.name for item in fits if syntax.Name(item.name) in parts):
        table = [fit.statement for item, fit in fits.items() if item.name == name]
        clauses = {search.text.clauses[s.lines[0]] for s in table}
        caps = [
            cap
            for cap, printed in search.text.caps.items()
            if any((s.name, s.place.page) == (printed.name, cap.place.page) for s in table)
            and search.text.clauses[cap.lines[0]] in clauses
        ]
        ours = samples.body(rule.body)
        gaps = [
            np.nan_to_num(np.abs(ours - theirs)) * samples.in_scope
            for theirs in islice(_capped(search, samples[name], caps), _MOST_READINGS)
        ]
        if caps and gaps:
            gap = min(gaps, key=np.sum)
            return {row: _verdict(search, row, caps, (gap * row.where).max()) for row in rows}
    return {}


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
    excuses = [search.departures.link(link) for link in row.links]
    excuse = next(filter(None, excuses), None) or search.departures.mentioning("cap", "capped")
    return declared(excuse, Verdict("missing", None, reason, tuple(caps), differs=True))
