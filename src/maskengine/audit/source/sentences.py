"""A row whose value and range are in a sentence, or in a table of keys."""

from collections.abc import Sequence
from dataclasses import replace

from maskengine.audit.source.conditions import limit_in, stated
from maskengine.audit.source.differences import NOTHING
from maskengine.audit.source.encoded import Limit, shape_of_node
from maskengine.audit.source.evidence import Evidence, Search, best, together
from maskengine.audit.source.formulas import find_keyed, occurrences
from maskengine.audit.source.pairs import OurRow
from maskengine.audit.source.quantities import ANY_UNIT
from maskengine.audit.source.text import Entry

# How many lines from a displayed formula the sentence that gives its range may stand.
_IN_CLAUSE, _UNNUMBERED = 30, 6


def find_in_sentences(search: Search, ours: OurRow, entries: Sequence[Entry]) -> Evidence:
    """`entries` are the lines of the row's clause that are no printed row."""
    node = ours.value.node
    distinctive = shape_of_node(node).distinctive
    limits = [each for each in ours.limits if stated(each)]
    found = []
    if keys := [each for each in limits if each.equality]:
        found.append(find_keyed(search, keys, node, [e for e in entries if "\t" in e.plain]))
        entries = [each for each in entries if "\t" not in each.plain]
    for value in occurrences(search, node, entries, unit=ours.unit):
        if value.lines and (limits or distinctive or search.text.at(ours.ref)):
            near = _around(search.text.entries, value.lines[0], distinctive, limits)
            ranges = [limit_in(search, each, near) for each in limits]
            # A short number is this row's value only beside the row's range.
            if distinctive or all(each.lines for each in ranges):
                found.append(together([value, *ranges]))
    if not best(found):
        # A row that is not printed at all needs a departure for its value and for its range.
        value = search.judge(search.encoded.readings(node), NOTHING)
        ranges = [limit_in(search, each, []) for each in limits or ours.limits]
        if value.status == "declared" or all(each.status == "declared" for each in ranges):
            found.append(together([value, *ranges]))
    evidence = best(found)
    return evidence if evidence or evidence.lines else replace(evidence, reason="")


def _around(entries: list[Entry], at: int, distinctive: bool, limits: list[Limit]) -> list[Entry]:
    """The lines where the range of the value on line `at` may be: the nearest that give one."""
    entry = entries[at]
    reach = _IN_CLAUSE if entry.clause.path or entry.clause.note else _UNNUMBERED
    clause = [e for e in entries[max(0, at - reach) : at + reach] if e.clause == entry.clause]
    paragraph = [each for each in clause if each.paragraph == entry.paragraph]
    measured = [each for each in limits if each.unit != ANY_UNIT]
    for lines in ([entry], paragraph):
        units = [each.unit for line in lines for each in line.quantities if each.unit]
        given = sum(any(limit.scale(unit) for limit in measured) for unit in units)
        if given >= sum(len(stated(limit)) for limit in limits):
            return lines
    return clause if distinctive else paragraph
