"""An audit, and a comparison of two rule files, as text."""

import math
from collections import Counter
from collections.abc import Iterator

from maskengine.audit import Audit, Change, Diff, Edit, Effect, Match
from maskengine.audit.findings import typed
from maskengine.audit.source.reviews import MODEL_CHECKED
from maskengine.text.numbers import counted, show_result

_MOST_EDITS = 50
_EFFECTS = {
    "unspecified": "no longer specified",
    "specified": "newly specified",
    "refused": "now an error",
    "accepted": "no longer an error",
}


def tally(audit: Audit) -> str:
    errors = len(audit.errors)
    unread = len(audit.unreadable)
    notes = sum(found.severity == "note" and found.kind != "unreadable" for found in audit.findings)
    parts = (counted(errors, "error"), counted(unread, "unreadable item") if unread else "")
    return ", ".join([*filter(None, parts), counted(notes, "note")])


def statements(audit: Audit) -> Iterator[tuple[str, str]]:
    """What was checked, and how surely."""
    passed = sum(run.passed for run in audit.examples)
    yield "Examples", f"{passed} of {len(audit.examples)} hold" if audit.examples else "none"
    rules = {
        basis: [c.rule.partition("/")[2] for c in audit.coverage if c.rows == basis]
        for basis in ("proved", "sampled")
    }
    if found := [f"{basis} for {', '.join(names)}" for basis, names in rules.items() if names]:
        yield "Rows", f"no unlisted gap or overlap: {'; '.join(found)}"
    points = sum(coverage.points for coverage in audit.coverage)
    yield "Formulas", f"sampled at {counted(points, 'point')}, not proved"
    if audit.source is None:
        yield "Source", "not compared"
    elif not audit.source.matches:
        yield "Source", f"nothing could be compared with {audit.source.file}"
    else:
        count: Counter[str] = Counter(match.status for match in audit.source.matches)
        states = ["matched", "declared", *["unreadable"] * bool(audit.unreadable), "missing"]
        parts = ", ".join(f"{count[key]} {key}" for key in states)
        pages = ", pages {}-{}".format(*audit.source.pages) if audit.source.pages else ""
        yield "Source", f"{parts} in {audit.source.file}{pages}"
        ways = Counter(map(evidence_words, audit.source.matches))
        if matched := [f"{count} {words}" for words, count in ways.most_common() if words]:
            yield "Matched", ", ".join(matched)


def evidence_words(match: Match) -> str:
    """How an item was matched. It is empty for one that was not."""
    if match.evidence == "eye":
        return "by a model's check" if match.reason.startswith(MODEL_CHECKED) else "by eye"
    return {"formula": "by formula", "numbers": "by numbers alone", None: ""}[match.evidence]


def audit_text(audit: Audit) -> str:
    """What `maskengine audit` prints for one document."""
    # Errors come last, next to the summary, where a long listing leaves them in view.
    ordered = sorted(audit.findings, key=lambda finding: finding.severity == "error")
    lines = [*map(str, ordered), f"{audit.document}: {tally(audit)}"]
    lines += [f"  {label:10}{text}" for label, text in statements(audit)]
    return "\n".join(lines + [f"  Caution   {caution}" for caution in audit.cautions])


def diff_text(diff: Diff) -> str:
    """What `maskengine diff` prints."""
    blocks = ["\n".join(_change_lines(change, diff.new)) for change in diff.changes]
    if diff.notes:
        blocks.append("\n".join(["Edits that change nothing computed", *_edits(diff.notes)]))
    names = diff.new if diff.old == diff.new else f"{diff.old} to {diff.new}"
    summary = [f"{names}: {counted(len(diff.changes), 'change')}"]
    if any(change.kind == "changed" and change.rule for change in diff.changes):
        summary[0] += "; the effects were found by a search of the inputs, not proved"
    blocks.append("\n".join(summary + [f"Caution, {caution}" for caution in diff.cautions]))
    return "\n\n".join(blocks)


def _change_lines(change: Change, document: str) -> Iterator[str]:
    heading = f"{change.rule or document}: {change.kind}"
    if change.direction:
        heading += f"; {'direction ' * (change.direction == 'undetermined')}{change.direction}"
    if change.max_difference:
        heading += f"; largest change {_amount(change.max_difference, change.unit)}"
    elif change.max_difference == 0 and not change.effects:
        heading += "; no difference in value was found"
    yield heading
    yield from _edits(change.edits)
    for effect in change.effects:
        yield f"  {_effect(effect, change.unit)}"
    if change.remark:
        yield f"  {change.remark}"


def _edits(edits: tuple[Edit, ...]) -> Iterator[str]:
    for edit in edits[:_MOST_EDITS]:
        yield f"  {edit.part} {edit.action}" + (f" in {edit.within}" if edit.within else "")
        yield from (f"    {sign} {x}" for sign, x in (("-", edit.old), ("+", edit.new)) if x)
    if len(edits) > _MOST_EDITS:
        yield f"  and {len(edits) - _MOST_EDITS} more, which --format json lists"


def _amount(size: float, unit: str) -> str:
    return f"{show_result(size)} {unit}".strip() if math.isfinite(size) else "infinity"


def _effect(effect: Effect, unit: str) -> str:
    old, new = ("no value" if math.isnan(x) else show_result(x) for x in (effect.old, effect.new))
    if effect.kind in _EFFECTS:
        values = "" if old == new else f" ({old} to {new})"
        return f"{_EFFECTS[effect.kind]}, as at {typed(effect.inputs)}{values}"
    text = f"{effect.kind} by up to {_amount(effect.size, unit)}, "
    text += f"at {typed(effect.inputs)} ({old} to {new})"
    if names := " and ".join(effect.cut_off):
        text += f"; the search of {names} stops there, so it may grow further"
    return text
