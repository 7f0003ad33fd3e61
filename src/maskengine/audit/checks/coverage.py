"""The findings of a rule's search: gaps, overlaps, undefined formulas, steps and idle rows."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal, assert_never

from maskengine.analysis.search.defects import Defect
from maskengine.analysis.search.survey import Counterexample, RuleSurvey
from maskengine.audit.findings import (
    Finding,
    Severity,
    difference_unit,
    finding,
    typed,
)
from maskengine.rulefile import tree
from maskengine.rulefile.bands import are_separate, bands_of, bands_text
from maskengine.rulefile.source import Place
from maskengine.text.layout import JsonResult, cited
from maskengine.text.numbers import show_result

_SAY_SO = "add a row {unspecified: the reason}"
_EXCLUDE = "rule such inputs out with 'min', 'max' or 'requires'"
_MEND = f"correct it, give that case a row of its own, or {_EXCLUDE}"
_CHECK_BANDS = "; check that the print has no other band"
_KINDS = {"hole": "gap", "no-row": "gap", "infinite": "undefined"}


@dataclass(frozen=True)
class Coverage(JsonResult):
    """How far a rule was searched, at `points` sets of inputs.

    `rows` is `proved` when every case was tried, so that there is no gap or overlap but those
    reported, and None for a rule without rows. Formulas are only ever sampled.
    """

    rule: str
    rows: Literal["proved", "sampled"] | None
    points: int


def coverage_of(survey: RuleSurvey) -> Coverage:
    basis: Literal["proved", "sampled"] = "proved" if all(survey.proofs) else "sampled"
    return Coverage(survey.rule.id, basis if survey.proofs else None, survey.points)


def defect_findings(survey: RuleSurvey, errors_only: bool) -> Iterator[Finding]:
    rule = survey.rule
    unbanded = dict(_gaps_round_bands(survey))

    def is_wanted(defect: Defect, contrived: bool) -> bool:
        is_error = _severity(defect, contrived) == "error"
        return defect not in unbanded and (is_error or not errors_only)

    found = [_finding(rule, example) for example in survey.counterexamples(is_wanted)]
    found += () if errors_only else dict.fromkeys(unbanded.values())
    yield from found
    if not survey.has_value and all(remark.severity == "note" for remark in found):
        message = (
            f"the rule gave no value for any of {survey.points} sets of inputs (sampled, not "
            "proved); look for rows or conditions of 'applies' or 'requires' that never hold"
        )
        yield finding("error", "unreachable", rule, rule.place, message)
    unit = f" {difference_unit(rule.unit)}".rstrip()
    cells = tree.cells_in(rule)
    for step, inputs, rises in () if errors_only else survey.steps():
        if step.before in cells and step.after in cells:
            continue
        size = f"{'up' if rises[0] > 0 else 'down'} of {show_result(abs(rises[0]))}{unit}"
        place, rows, _ = _words(rule, step)
        message = f"a step {size} at {typed(inputs)}, {rows}"
        if (least := show_result(min(rises))) != (most := show_result(max(rises))):
            message += f"; with other inputs it was seen from {least} to {most}{unit}"
        yield replace(finding("note", "step", rule, place, message, inputs), size=abs(rises[0]))


def _gaps_round_bands(survey: RuleSurvey) -> Iterator[tuple[Defect, Finding]]:
    """Each gap that only parts separate bands, with the one note that its table gets."""
    for rows in survey.tables:
        if not (bands := bands_of(survey.rule, tree.Segments(rows, first_match=False))):
            continue
        name = bands[rows[0]].over.name
        message = f"no row holds for a {name} outside the bands {bands_text(bands)}"
        note = finding("note", "gap", survey.rule, rows[0].place, message + _CHECK_BANDS)
        for defect in survey.defects:
            sides = [bands[row] for row in (defect.before, defect.after) if row in bands]
            if defect.kind == "gap" and sides and (len(sides) == 1 or are_separate(*sides)):
                yield defect, note


def _severity(defect: Defect, contrived: bool) -> Severity:
    if defect.kind in ("gap", "hole"):
        # Printed tables often stop short of an input's ends.
        return "error" if defect.kind == "hole" or defect.is_between_rows else "note"
    # Inputs that contradict each other may end in an error, but not quietly in no value.
    is_fault = defect.kind in ("overlap", "undefined", "infinite")
    return "error" if is_fault and not contrived else "note"


def _finding(rule: tree.Definition, example: Counterexample) -> Finding:
    defect, inputs, ranges, contrived = example
    place, problem, advice = _words(rule, defect)
    message, severity = f"{problem} at {typed(inputs)}", _severity(defect, contrived)
    if spans := [text for name, ends in ranges.items() if (text := _span(name, *ends))]:
        message += f" (seen for {' and '.join(spans)})"
    if severity != _severity(defect, False):
        message += ", but only with an input set against the formula of its default"
    kind = _KINDS.get(defect.kind, defect.kind)
    return finding(severity, kind, rule, place, f"{message}; {advice}", inputs)


def _span(name: str, low: float, high: float) -> str:
    if low == -math.inf:
        return "" if high == math.inf else f"{name} up to {high:.4g}"
    return f"{name} from {low:.4g} " + ("up" if high == math.inf else f"to {high:.4g}")


def _words(rule: tree.Definition, defect: Defect) -> tuple[Place, str, str]:
    """Where a defect stands in the file, what it is, and what to do about it."""
    before, after, formula = defect.before, defect.after, defect.formula
    place = (after or before or formula or rule).place
    one, other = (f"'{row.label}'" if row else "" for row in (before, after))
    both = f"{one} (line {before.place.line}) and {other}" if before else ""
    advice = f"if that is meant, {_SAY_SO}"
    match defect.kind:
        case "gap" | "hole":
            where = f"before {other}" if after else f"beyond {one}"
            if defect.is_between_rows:
                where = f"between two parts of {one}" if before is after else f"between {both}"
                advice = f"correct a bound, restore a missing row, or {_SAY_SO}"
            if defect.kind == "hole":
                advice = f"this one point has no value: write <= for a <, or {_SAY_SO}"
            return place, f"{where}, no row holds", advice
        case "no-row":
            return place, "no row holds", advice
        case "step":
            return place, f"from {one} to {other}", ""
        case "overlap":
            advice = f"correct a bound, add 'match: first' if the print overlaps, or {_EXCLUDE}"
            return place, f"the rows {both} both hold", advice
        case "first-match":
            return place, f"the rows {both} both hold", "'match: first' lets the earlier one win"
        case "undefined" | "infinite":
            state = "undefined (NaN)" if defect.kind == "undefined" else "infinite"
            return place, f"{_named(rule, formula) if formula else 'the result'} is {state}", _MEND
        case "null":
            return place, "the result is minus infinity", f"unless that is a perfect null, {_MEND}"
        case _:
            assert_never(defect.kind)


def _named(rule: tree.Definition, formula: tree.Formula) -> str:
    bodies = rule.body, *(value.body for value in rule.where.values())
    rows = [row for body in bodies for row in tree.rows_in(body)]
    own = [row for row in rows if formula in (row.condition, row.body)]
    return f"in the row '{own[0].label}', {formula.text}" if own else formula.text


def unreachable(survey: RuleSurvey, reached: set[Place]) -> Iterator[Finding]:
    """The rows and adjustments that never count.

    A row of a shared value need only be `reached` by one of the rules that read it.
    """
    if not survey.has_value:
        return
    rule = survey.rule
    never = "for no allowed input (proved); correct it or remove it"
    sampled = (
        f"at none of {survey.points} sets of inputs (sampled, not proved); "
        "correct it, or add an example that reaches it"
    )
    # A row that overlaps another is never chosen there, and is reported as the overlap.
    tangled = {row for d in survey.defects if d.kind == "overlap" for row in (d.before, d.after)}
    entered = (rows for rows in survey.tables if not survey.reached.isdisjoint(rows))
    for row in (row for rows in entered for row in rows):
        if row.place not in reached and row not in tangled:
            basis = never if row in survey.never_chosen else sampled
            spare = row.condition is None or isinstance(row.body, tree.Unspecified)
            message = f"the row '{row.label}' is chosen {basis}"
            yield finding("note" if spare else "error", "unreachable", rule, row.place, message)
    for adjustment in rule.adjustments:
        if adjustment.when and adjustment not in survey.reached:
            message = f"'{adjustment.when.text}' {cited(adjustment.ref)} holds {sampled}"
            yield finding("error", "unreachable", rule, adjustment.when.place, message)
