"""The figures of a tolerance, which must stand together in one paragraph or short clause."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby

from maskengine.audit.source.conditions import find_limit, limit_in, stated
from maskengine.audit.source.encoded import Limit, shape_of_node
from maskengine.audit.source.evidence import MISSING, Evidence, Search, best
from maskengine.audit.source.prose import is_printed_as
from maskengine.audit.source.text import Entry
from maskengine.rulefile import tree

_SHORT_CLAUSE = 40

Figure = tuple[str, float]


def find_tolerance(
    search: Search, tolerance: tree.Tolerance, rule: tree.Definition
) -> list[Evidence]:
    """The evidence for its figures, and for each limit of its condition."""
    wanted = list(_figures(tolerance, _ends(search, rule)))
    # That 10 % may exceed is often printed as that 90 % must not. So a printed 90 % is never
    # taken for the share that may exceed, which would let a slip from 10 to 90 through.
    forms = [wanted, [(unit, 100 - v if unit == "%" else v) for unit, v in wanted]]
    if any(unit == "%" and value > 50 for unit, value in wanted):
        forms = []

    def find(entries: Sequence[Entry]) -> Evidence:
        groups = [list(group) for _, group in groupby(entries, lambda each: each.paragraph)]
        if entries is search.text.at(tolerance.ref) and len(entries) <= _SHORT_CLAUSE:
            groups.append(list(entries))
        return best(_find_together(form, each) for each in groups for form in forms)

    def has_rival(entries: Sequence[Entry]) -> bool:
        return any(each.unit == "%" for entry in entries for each in entry.quantities)

    parts = []
    if wanted:
        found = search.look(tolerance.ref, find, len(wanted) > 1, has_rival)
        reason = search.declarations.numbers(Limit("", ()), [value for _, value in wanted])
        parts.append(
            found if found or reason is None else replace(found, status="declared", reason=reason)
        )
    beside = [search.text.entries[line] for each in parts for line in each.lines]
    for limit in search.encoded.limits(tolerance.when.node) if tolerance.when else ():
        if stated(limit):
            parts.append(
                limit_in(search, limit, beside) or find_limit(search, limit, tolerance.ref)
            )
    return parts


def _ends(search: Search, rule: tree.Definition) -> set[float]:
    """The angles at which the mask starts and ends; a range that runs to them adds nothing."""
    numbers = [
        bound.shape.number
        for formula in tree.formulas_in(rule.body)
        for limit in search.encoded.limits(formula.node)
        for bound in limit.bounds
        if limit.unit == "deg" and len(limit.bounds) == 2 and bound.shape.number is not None
    ]
    return {min(numbers), max(numbers)} if len(numbers) > 1 else set()


def _figures(tolerance: tree.Tolerance, ends: set[float]) -> Iterator[Figure]:
    for formula, unit, neutral in (
        (tolerance.share, "%", ()),
        (tolerance.excess, "dB", ()),
        (tolerance.start, "deg", (0, min(ends, default=0))),
        (tolerance.end, "deg", (180, max(ends, default=180))),
        (tolerance.spillover, "dB", ()),
    ):
        values = [term.value for term in shape_of_node(formula.node).terms] if formula else []
        if unit == "%" and len(values) == 2 and values[0] == 100:
            values = [sum(values)]
        yield from ((unit, value) for value in values if value not in neutral)


def _find_together(wanted: Sequence[Figure], entries: Sequence[Entry]) -> Evidence:
    """Each figure is printed on its own, unless a single number in dB serves for two."""
    left = [each for entry in entries for each in entry.quantities]
    one_level = sum(each.unit == "dB" for each in left) == 1
    found, absent = [], []
    for unit, value in wanted:
        measure = Limit("", (), unit)
        twins = [each for each in left if is_printed_as(measure, value, each, unit == "deg")]
        if not twins:
            absent.append(f"{value:.12g} {unit}")
            continue
        found.append(max(twins, key=lambda each: bool(each.unit)))
        if not (one_level and unit == "dB"):
            left.remove(found[-1])
    if not any(each.unit for each in found):
        return MISSING
    problem = f"the source does not have {', '.join(absent)} here" if absent else ""
    lines = tuple(each.line for each in found)
    return Evidence("missing" if absent else "matched", lines, problem, len(found))
