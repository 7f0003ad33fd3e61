"""Adjustments and tolerances, which a text gives in the sentences of its Notes."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from maskengine.analysis.formula_samples import agree
from maskengine.audit.source.formulas import agreeing, judge_formula
from maskengine.audit.source.items import Item
from maskengine.audit.source.results import MISSING, Verdict, best, mismatch
from maskengine.audit.source.search import Search, all_declared
from maskengine.audit.source.text import within
from maskengine.audit.source.trees import numbers_in
from maskengine.expression import tree as syntax
from maskengine.rulefile import tree

_SHORT_CLAUSE = 40
_LOWERED = re.compile(r"\b(?:decreased|reduced|lowered) by", re.IGNORECASE)
_RAISED = re.compile(r"\b(?:increased|raised|exceeded) by", re.IGNORECASE)

Quantity = tuple[float, str]


def judge_amount(search: Search, item: Item, note: tree.Adjustment) -> Verdict | None:
    """A sentence gives the size, and an equation gives it with its sign, as in G - 1.7."""
    assert item.formula
    if not item.numbers:
        return None
    amount = search.samples.of(item.formula) * (-1 if note.subtract else 1)
    for statement in within(search.text.formulas, search.clause(item.ref)):
        match statement.formula:
            case syntax.Operation((syntax.Name(), term), "+" | "-" as sign) if statement.name:
                printed = [x * (-1 if sign == "-" else 1) for x, _ in search.symbols.readings(term)]
                if any(agree(amount, values) for values in printed):
                    return Verdict("matched", "formula", statements=(statement,))
                if any(agree(-amount, values) for values in printed):
                    return mismatch("the source has the other sign", (statement,))
    found = MISSING if len(item.names) == 0 else agreeing(search, item)
    found = found or judge_formula(search, item) or MISSING
    if not found and note.subtract:
        negative = replace(item, formula=syntax.Operation((item.formula,), "neg"))
        found = best(found, judge_formula(search, negative) or MISSING)
    words = " ".join(
        search.text.lines[max(at - 1, 0)] + " " + search.text.lines[at] for at in found.all_lines
    )
    lowers = note.subtract == (item.numbers[0] > 0)
    with_it, against = (_LOWERED, _RAISED) if lowers else (_RAISED, _LOWERED)
    if found.status == "matched" and against.search(words) and not with_it.search(words):
        reason = f"the source {'raises' if lowers else 'lowers'} the level by it"
        return replace(found, status="missing", evidence=None, reason=reason, differs=True)
    return found


def judge_tolerance(search: Search, item: Item, tolerance: tree.Tolerance) -> Verdict | None:
    """Its figures must stand together in one paragraph or short clause."""
    if not (wanted := list(_figures(tolerance, _ends(search)))):
        return None
    # That 10 % may exceed is often printed as that 90 % must not. So a printed 90 % is never
    # taken for the share that may exceed, which would let a slip from 10 to 90 through.
    forms = [wanted, [(100 - value if unit == "%" else value, unit) for value, unit in wanted]]
    forms *= not any(unit == "%" and value > 50 for value, unit in wanted)
    numbers, found = [value for value, _ in wanted], MISSING
    for lines in search.areas(item.ref, numbers, "%" if search.text.at(item.ref) else ""):
        groups = [*search.text.paragraphs(lines), *[lines] * (len(lines) <= _SHORT_CLAUSE)]
        found = best(found, *(_together(search, form, group) for group in groups for form in forms))
        if found or found.lines:
            break
    reasons = [search.departures.formula(syntax.Number(number), []) for number in numbers]
    return found or all_declared(reasons, found)


def _ends(search: Search) -> tuple[float, float]:
    """The angles at which the mask starts and ends; a range that runs to them adds nothing."""
    rows = (item for item in search.items if item.kind == "row" and len(item.links) == 2)
    bounds = [link.bound for row in rows for link in row.links if link.bound]
    angles = [number for subject, number, _ in bounds if search.samples.unit(subject) == "deg"]
    return min(angles, default=0), max(angles, default=180)


def _figures(tolerance: tree.Tolerance, ends: tuple[float, float]) -> Iterator[Quantity]:
    for formula, unit, neutral in (
        (tolerance.share, "%", ()),
        (tolerance.excess, "dB", ()),
        (tolerance.start, "deg", (0, ends[0])),
        (tolerance.end, "deg", (180, ends[1])),
        (tolerance.spillover, "dB", ()),
    ):
        values = numbers_in(formula.node) if formula else []
        if unit == "%" and len(values) == 2 and values[0] == 100:
            values = [sum(values)]
        yield from ((value, unit) for value in values if value not in neutral)


def _together(search: Search, wanted: Sequence[Quantity], lines: Sequence[int]) -> Verdict:
    """Each figure is printed on its own, unless a single number in dB serves for two."""
    left = search.text.figures_on(lines)
    one_level = sum(figure.unit == "dB" for figure in left) == 1
    found, absent = [], []
    for value, unit in wanted:
        twins = [f for f in left if f.equals(value, unit) and (f.unit or unit == "deg")]
        if not twins:
            absent.append(f"{value:.12g} {unit}")
            continue
        found.append(max(twins, key=lambda figure: bool(figure.unit)))
        if not (one_level and unit == "dB"):
            left.remove(found[-1])
    if not any(figure.unit for figure in found):
        return MISSING
    at = tuple(figure.line for figure in found)
    if absent:
        return mismatch(f"the source has no {', '.join(absent)} here", lines=at)
    return Verdict("matched", "numbers", lines=at)
